// Checks an access by a kernel. The common case, an aligned scalar that is usable and holds a
// value, is decided inline.
#pragma once

#include "profile.h"
#include "races.h"
#include <cstring>

namespace acc2cuda_emulator {

/// The running thread's local memory.
extern Address own_stack;
extern size_t own_stack_bytes;

/// For any size and alignment, and anything that may be wrong.
void check_device_range(Access access);

/// For an access that the compiler takes to be aligned.
void check_unusual_scalar(Access access);

template <size_t bytes>
__attribute__((always_inline)) inline void check_device_scalar(const Access access) {
  const Address address = access.address;
  if (address - own_stack < own_stack_bytes)
    return;
  Chunk *chunk = chunk_of(address);
  if (__builtin_expect(!chunk || address % bytes != 0 || bytes > 8 || is_profiling, false))
    return check_unusual_scalar(access);
  using States = std::conditional_t<bytes == 8, std::uint16_t, std::uint8_t>;
  const unsigned touched = bytes < 4 ? ((1 << bytes) - 1) << address % 4 : 0xf;
  const States written = bytes == 8 ? 0x0f0f : touched;
  States states;
  std::memcpy(&states, &chunk->state(address), sizeof states);
  const States needed = written << 4 | (access.is_write ? 0 : written);
  if (__builtin_expect((states & needed) != needed, false))
    return check_unusual_scalar(access);
  if (access.is_write) {
    states |= written;
    std::memcpy(&chunk->state(address), &states, sizeof states);
  }
  check_for_race(access, chunk->history(address), touched);
}

} // namespace acc2cuda_emulator
