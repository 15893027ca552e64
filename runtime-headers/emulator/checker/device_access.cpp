#include "device_access.h"
#include "../library/blocks.h"
#include "../library/observer.h"

namespace acc2cuda_emulator {

Address own_stack;
size_t own_stack_bytes;

static std::string verb(const Access &access) { return access.is_write ? "writes " : "reads "; }

/// Finds the stored pointer that leads to the access, if it is closer than `least`.
static void find_holder(const Access &access, Address least, Subject &subject) {
  for (const auto &[start, allocation] : allocations()) {
    if (!allocation.is_mapped || !allocation.is_on_device() ||
        allocation.device != running_kernel->device)
      continue;
    const Address *words = reinterpret_cast<const Address *>(start);
    for (size_t index = 0; index < allocation.label->bytes / sizeof *words; index++) {
      if (access.address - words[index] < least) {
        least = access.address - words[index];
        subject = {};
        subject.holder = allocation.label->name;
        subject.element = least / access.bytes;
      }
    }
  }
}

/// The mapped variable that the host address belongs to, else the pointer that leads to it.
static Subject host_subject(const Access &access) {
  for (const auto &[start, allocation] : allocations()) {
    const Label &label = *allocation.label;
    if (allocation.is_mapped && label.host && access.address - label.host < label.bytes)
      return subject_in(label, access.address - label.host, access.bytes);
  }
  const SharedVariable *shared = shared_variable_near(access.address);
  Subject subject;
  Address least = shared ? std::labs(long(access.address - shared->start)) : Address(1) << 32;
  for (const PassedWord &word : running_kernel->words) {
    if (access.address - word.value < least && !allocation_around(word.value)) {
      least = access.address - word.value;
      subject.variable = running_kernel->argument_text(word.argument);
      subject.element = least / access.bytes;
    }
  }
  find_holder(access, least, subject);
  return subject;
}

static Finding out_of_bounds(const Access &access, const char *where) {
  const Subject subject = subject_at(access.address, access.bytes);
  return {"out-of-bounds", "a kernel " + verb(access) + subject.describe("memory") + where,
          subject};
}

static Finding describe_unusable(const Access &access) {
  const Allocation *allocation = allocation_around(access.address);
  if (allocation && allocation->space != Space::registered)
    return out_of_bounds(access, allocation->is_mapped ? ", outside what is on the device"
                                                       : ", which is no longer on the device");
  if (device_holding(access.address) >= 0)
    return out_of_bounds(access, " that was never allocated");
  if (is_on_a_thread_stack(access.address))
    return {"invalid-access", "a thread " + verb(access) + "a local variable of another thread"};
  Subject subject = host_subject(access);
  if (!subject.element && subject.variable.empty() && shared_variable_near(access.address))
    return out_of_bounds(access, ", outside the shared array");
  subject.memory = "host";
  return {"host-pointer",
          "a kernel " + verb(access) + subject.describe("data") + " through a host address",
          subject};
}

static bool is_shared_host_memory(Address address) {
  if (!settings().host_memory_is_shared || device_holding(address) >= 0)
    return false;
  const Allocation *allocation = allocation_around(address);
  return (!allocation || allocation->space == Space::registered) && !is_on_a_thread_stack(address);
}

/// Whether the access may go ahead although nothing made its bytes usable.
static bool excuse(const Access &access) {
  const Closure &arguments = running_kernel->closure;
  if (access.address - address_of(arguments.data) < arguments.size)
    return true;
  if (access.address < 4096 || access.address >> 48)
    return true; // it is about to fault, and is reported then
  if (!access.is_write && is_constant(access.address)) {
    admit(access.address, access.bytes);
    return true;
  }
  return false;
}

struct Coverage {
  bool is_usable = true, has_value = false;
};

static Coverage coverage_of(const Access &access) {
  Coverage coverage;
  const Address end = access.address + access.bytes;
  for (Address word = access.address & -4; word < end && coverage.is_usable; word += 4) {
    const unsigned touched = bytes_within(word, access.address, end);
    const unsigned state = chunk_of(word) ? chunk_of(word)->state(word) : 0;
    coverage.is_usable = (state >> 4 & touched) == touched;
    coverage.has_value |= state & touched;
  }
  return coverage;
}

static void handle_unusable(const Access &access) {
  if (excuse(access) || !is_news("unusable", access))
    return;
  report_access(describe_unusable(access), access);
  is_first("illegal-address", 0); // if it faults too, that is nothing new
}

static void report_uninitialized(const Access &access) {
  // Libraries are not instrumented, and sincos or MPI_Recv may have written it.
  const char *value = bytes_at(access.address);
  if (!std::all_of(value, value + access.bytes, [](char byte) { return byte == char(poison); }))
    return mark_written(access.address, access.bytes);
  if (!is_news("uninitialized-read", access))
    return;
  const Subject subject = subject_at(access.address, access.bytes);
  report_access({"uninitialized-read",
                 "a kernel reads " + subject.describe("memory") + ", which nothing has written",
                 subject},
                access);
}

void check_device_range(const Access &access) {
  if (access.address - own_stack < own_stack_bytes || access.bytes == 0)
    return;
  const Unwatched unwatched;
  Coverage coverage = coverage_of(access);
  if (!coverage.is_usable && access.address >= 4096 && is_shared_host_memory(access.address)) {
    admit(access.address & -4096, (access.address % 4096 + access.bytes + 4095) & -4096);
    mark_global(access.address, access.bytes, false);
    coverage = {true, true};
  }
  if (!coverage.is_usable)
    return handle_unusable(access);
  // A record's padding never holds a value, so one byte that does is enough.
  if (!access.is_write && !coverage.has_value)
    report_uninitialized(access);
  if (is_profiling && chunk_of(access.address)->is_global_memory)
    profile_access(access);
  const Address end = access.address + access.bytes;
  for (Address word = access.address & -4; word < end; word += 4) {
    const unsigned touched = bytes_within(word, access.address, end);
    Chunk &chunk = *chunk_of(word);
    if (access.is_write)
      chunk.state(word) |= touched;
    if (access.bytes != 8 || access.address % 8 != 0 || word == access.address)
      check_for_race(access, chunk.history(word), touched);
  }
}

void check_device_scalar(const Access &access) {
  if (access.address % std::min<size_t>(access.bytes, 8) != 0 && !(access.address >> 48) &&
      access.address - own_stack >= own_stack_bytes) {
    const Unwatched unwatched;
    if (is_news("misaligned", access))
      report_access({"invalid-access", "a kernel " + verb(access) + "a misaligned address",
                     subject_at(access.address, access.bytes)},
                    access);
  }
  check_device_range(access);
  if (access.is_atomic && access.is_write)
    ordering.publish();
}

} // namespace acc2cuda_emulator
