#include "positions.h"
#include "settings.h"
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <unistd.h>
#include <unwind.h>
#ifdef __linux__
#include <link.h>
#endif

namespace acc2cuda_emulator {

struct Image {
  Address bias = 0; ///< of the main program
  std::vector<std::pair<Address, size_t>> constants;

#ifdef __linux__
  Image() { dl_iterate_phdr(add_object, this); }

  static int add_object(dl_phdr_info *object, size_t, void *self) {
    Image &image = *static_cast<Image *>(self);
    if (image.constants.empty())
      image.bias = object->dlpi_addr;
    for (int index = 0; index < object->dlpi_phnum; index++) {
      const auto &segment = object->dlpi_phdr[index];
      if (segment.p_type == PT_GNU_RELRO ||
          (segment.p_type == PT_LOAD && !(segment.p_flags & PF_W)))
        image.constants.emplace_back(object->dlpi_addr + segment.p_vaddr, segment.p_memsz);
    }
    return 0;
  }
#endif
};

using KnownPositions = std::map<Address, Positions>;

bool is_constant(Address address) {
  for (const auto &[start, bytes] : lasting<Image>().constants)
    if (address - start < bytes)
      return true;
  return false;
}

/// A line of addr2line's output is "file:line", perhaps with a remark in parentheses.
static void add_position(Positions &positions, char *text) {
  char *colon = std::strrchr(text, ':');
  if (!colon || std::atoi(colon + 1) == 0 || std::strstr(text, "emulator/detail/") ||
      std::strstr(text, "emulator/hip/"))
    return;
  positions.push_back({std::string(text, colon), std::atoi(colon + 1)});
}

static void look_up(const Address *instructions, size_t count) {
  const Address bias = lasting<Image>().bias;
  char text[4096];
  std::snprintf(text, sizeof text, "addr2line -a -i -e /proc/%d/exe 2>/dev/null", int(getpid()));
  std::string command = text;
  for (size_t index = 0; index < count; index++) {
    std::snprintf(text, sizeof text, " %zx", size_t(instructions[index] - 1 - bias));
    command += text;
  }
  std::FILE *output = popen(command.c_str(), "r");
  if (!output)
    return;
  Address instruction = 0;
  while (std::fgets(text, sizeof text, output)) {
    if (std::strncmp(text, "0x", 2) == 0)
      instruction = std::strtoull(text, nullptr, 16) + 1 + bias;
    else
      add_position(lasting<KnownPositions>()[instruction], text);
  }
  pclose(output);
}

Positions positions_of(const std::vector<Address> &instructions) {
  constexpr size_t per_command = 4096;
  KnownPositions &known = lasting<KnownPositions>();
  std::vector<Address> unknown;
  for (const Address instruction : instructions)
    if (instruction && known.try_emplace(instruction).second)
      unknown.push_back(instruction);
  for (size_t done = 0; done < unknown.size(); done += per_command)
    look_up(&unknown[done], std::min(per_command, unknown.size() - done));
  Positions positions;
  for (const Address instruction : instructions)
    for (const Position &position : known[instruction])
      positions.push_back(position);
  return positions;
}

std::vector<Address> with_callers(Address instruction) {
  struct Walk {
    std::vector<Address> stack;
    bool has_arrived;
  } walk{{instruction}, false};
  const auto visit = [](_Unwind_Context *frame, void *state) {
    Walk &walk = *static_cast<Walk *>(state);
    if (walk.has_arrived)
      walk.stack.push_back(_Unwind_GetIP(frame));
    walk.has_arrived |= _Unwind_GetIP(frame) == walk.stack.front();
    return walk.stack.size() < 6 ? _URC_NO_REASON : _URC_END_OF_STACK;
  };
  _Unwind_Backtrace(visit, &walk);
  return walk.stack;
}

} // namespace acc2cuda_emulator
