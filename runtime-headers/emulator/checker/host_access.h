// Checks an access by the host: for device memory, against copies that are still queued, and for
// values that a copy brought back from device memory that nothing had written.
#pragma once

#include "../library/copies.h"
#include "access.h"
#include "shadow.h"
#include <atomic>
#include <cstring>

namespace acc2cuda_emulator {

/// A range around all the host memory of some copies. Host threads read it without the lock.
struct Hull {
  std::atomic<Address> start, bytes;

  bool touches(Address first, size_t count) const {
    const Address size = bytes.load(std::memory_order_relaxed);
    return size && first + count - 1 - start.load(std::memory_order_relaxed) < size + count - 1;
  }
};

extern Hull in_flight_hull, garbage_hull;

void check_host_access(const Access &access);
void check_against_copies(const Access &access);

void update_in_flight_hull();

/// Some of what this download brings holds no value.
void note_garbage(const Copy &copy);

/// Only for the sizes of scalars at which no real value is likely to look like poison.
inline bool may_read_garbage(Address address, size_t bytes) {
  const std::uint64_t pattern = ~0ull / 255 * poison;
  return (bytes == 4 || bytes == 8) && garbage_hull.touches(address, bytes) &&
         std::memcmp(bytes_at(address), &pattern, bytes) == 0;
}

/// `chunks` is null while the constructors of shared libraries run.
inline bool is_device_memory(Address address) {
  return chunks && chunk_of(address) && chunk_of(address)->is_closed_to_host;
}

/// True if the access is plainly right. It calls nothing.
template <size_t bytes, bool is_write> bool pass_host_scalar(Address address) {
  return !is_device_memory(address) && !in_flight_hull.touches(address, bytes) &&
         (is_write || !may_read_garbage(address, bytes));
}

} // namespace acc2cuda_emulator
