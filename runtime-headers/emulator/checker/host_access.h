// Checks an access by the host: against copies that are still queued, and for values that a copy
// brought back from device memory that nothing had written.
#pragma once

#include "../library/copies.h"
#include "access.h"
#include <atomic>
#include <cstring>

namespace acc2cuda_emulator {

/// A range around all the host memory of some copies. Host threads read it without the lock.
struct Hull {
  std::atomic<Address> start, bytes;

  bool touches(const Access &access) const {
    const Address size = bytes.load(std::memory_order_relaxed);
    const Address last = access.address + access.bytes - 1;
    return size && last - start.load(std::memory_order_relaxed) < size + access.bytes - 1;
  }
};

extern Hull in_flight_hull, garbage_hull;

void check_against_copies(Access access);
void check_for_garbage(Access access);

void update_in_flight_hull();

/// Some of what this download brings holds no value.
void note_garbage(const Copy &copy);

/// Only for the sizes of scalars at which no real value is likely to look like poison.
inline bool reads_poison(const Access &access) {
  const std::uint64_t pattern = ~0ull / 255 * poison;
  return !access.is_write && (access.bytes == 4 || access.bytes == 8) &&
         std::memcmp(bytes_at(access.address), &pattern, access.bytes) == 0;
}

__attribute__((always_inline)) inline void check_host_access(const Access access) {
  if (in_flight_hull.touches(access))
    check_against_copies(access);
  if (garbage_hull.touches(access) && reads_poison(access))
    check_for_garbage(access);
}

} // namespace acc2cuda_emulator
