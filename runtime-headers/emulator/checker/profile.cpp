#include "profile.h"
#include "../library/kernels.h"
#include "../library/statistics.h"
#include "ordering.h"
#include <string_view>

namespace acc2cuda_emulator {

bool is_profiling;

constexpr Address sector_bytes = 32;

/// One lane's part of a request.
struct Part {
  std::uint32_t request, bytes;
  Address address;
};

struct Instruction {
  Address address = 0;
  AccessCounts *counts = nullptr; ///< null while it has no parts
  std::vector<Part> parts;
  std::uint32_t executions[max_block_threads] = {};
};

struct Profile {
  std::map<Address, Instruction> instructions;
  Instruction *recent[64] = {};
  std::vector<Instruction *> with_parts;
  size_t parts = 0;
  Address last_atomic_read = 0;
  std::map<std::pair<Address, size_t>, size_t> transferred; ///< the hash of each host range
};

static Instruction &instruction_at(Address address) {
  Profile &profile = lasting<Profile>();
  Instruction *&recent = profile.recent[address % 61];
  if (!recent || recent->address != address) {
    recent = &profile.instructions[address];
    recent->address = address;
  }
  return *recent;
}

static void begin_parts(Instruction &instruction, const Access &access) {
  const auto [entry, is_new] = running_kernel->counts->accesses.try_emplace(access.instruction);
  if (is_new) {
    entry->second.variable = subject_at(access.address, access.bytes).variable;
    entry->second.is_write = access.is_write;
  }
  instruction.counts = &entry->second;
  lasting<Profile>().with_parts.push_back(&instruction);
}

void profile_access(const Access &access) {
  constexpr size_t max_parts = 1 << 24;
  Profile &profile = lasting<Profile>();
  // An atomic function comes as a read and a write, and is one request.
  const bool is_second_half =
      access.is_atomic && access.is_write && access.address == profile.last_atomic_read;
  profile.last_atomic_read = access.is_atomic && !access.is_write ? access.address : 0;
  if (is_second_half)
    return;
  Instruction &instruction = instruction_at(access.instruction);
  if (!instruction.counts)
    begin_parts(instruction, access);
  const std::uint32_t warp = ordering.thread / ordering.warp_size;
  const std::uint32_t request = warp << 27 | instruction.executions[ordering.thread]++;
  instruction.parts.push_back({request, std::uint32_t(access.bytes), access.address});
  if (++profile.parts > max_parts)
    count_requests();
}

void profile_thread(unsigned thread) {
  constexpr size_t cached_parts = 1 << 14;
  if ((thread ^ ordering.thread) >= ordering.warp_size && lasting<Profile>().parts > cached_parts)
    count_requests();
}

/// The parts are one request's, in order of address.
static void count_request(const Part *first, const Part *end, AccessCounts &counts) {
  Address covered = 0, bytes = 0;
  for (const Part *part = first; part < end; part++) {
    const Address start = std::max(part->address, covered), stop = part->address + part->bytes;
    if (stop <= start)
      continue;
    const Address first_new_sector =
        std::max(start / sector_bytes, (covered + sector_bytes - 1) / sector_bytes);
    counts.sectors += (stop + sector_bytes - 1) / sector_bytes - first_new_sector;
    bytes += stop - start;
    covered = stop;
  }
  counts.requests++;
  counts.ideal_sectors += (bytes + sector_bytes - 1) / sector_bytes;
}

static void count_instruction(Instruction &instruction) {
  std::vector<Part> &parts = instruction.parts;
  std::sort(parts.begin(), parts.end(), [](const Part &a, const Part &b) {
    return a.request != b.request ? a.request < b.request : a.address < b.address;
  });
  for (size_t first = 0, end = 0; first < parts.size(); first = end) {
    while (end < parts.size() && parts[end].request == parts[first].request)
      end++;
    count_request(parts.data() + first, parts.data() + end, *instruction.counts);
  }
  parts.clear();
  instruction.counts = nullptr;
  std::fill_n(instruction.executions, blockDim.x * blockDim.y * blockDim.z, 0);
}

void count_requests() {
  Profile &profile = lasting<Profile>();
  for (Instruction *instruction : profile.with_parts)
    count_instruction(*instruction);
  profile.with_parts.clear();
  profile.parts = 0;
}

void profile_transfer(const Copy &copy, const Rows &source) {
  size_t hash = 0;
  for (size_t index = 0; index < source.height; index++)
    hash = hash * 31 + std::hash<std::string_view>()({bytes_at(source.row(index)), source.width});
  const auto [last, is_first_transfer] =
      lasting<Profile>().transferred.try_emplace({copy.host_end().start, copy.bytes()}, hash);
  const bool is_unchanged = !is_first_transfer && last->second == hash;
  last->second = hash;
  TransferCounts &counts =
      statistics().transfers[copy.site + (copy.is_upload() ? " > " : " < ") + copy.label->name];
  if (counts.copies++ == 0) {
    counts.variable = copy.label->name;
    counts.site = copy.site;
    counts.is_upload = copy.is_upload();
  }
  counts.bytes += copy.bytes();
  counts.unchanged_copies += is_unchanged;
  counts.unchanged_bytes += is_unchanged ? copy.bytes() : 0;
}

} // namespace acc2cuda_emulator
