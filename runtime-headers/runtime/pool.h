// A device's caching allocator. cudaMalloc is slow and cudaFree waits for the whole device, so
// released memory is kept. Its own stream may reuse it at once; any other, once the host has waited
// for that stream. No queue ever waits for another on the pool's account.
#pragma once

#include "common.h"
#include <map>

namespace acc2cuda::runtime {

// The owning device must be current and locked.
class Pool {
public:
  explicit Pool(size_t device_bytes) : least_limit(device_bytes / 8) {}

  // `host` is what the memory stands for, if anything.
  void *allocate(size_t bytes, const void *host, const Action &action);
  void release(void *memory, const Action &action);

  // Straight from the driver; the cache is given up if memory is short. Null if that is not enough.
  void *try_allocate_unpooled(size_t bytes, const Action &action);
  void *allocate_unpooled(size_t bytes, const Action &action);
  void release_unpooled(void *memory, const Action &action);

  // The start of the allocation, of either kind, that holds `memory`; or null.
  void *allocation_of(const void *memory) const;
  bool is_pooled(const void *allocation) const;

  // A wait takes a mark before it blocks, and settles what was released before that mark.
  unsigned long mark() const { return releases; }
  void settle(Stream stream, unsigned long mark);
  void settle_all(unsigned long mark);

  // Returns the cache to the driver.
  void trim();
  size_t cached_bytes() const { return cached; }
  size_t live_bytes() const { return live; }

private:
  struct Allocation {
    size_t bytes, capacity; // the capacity of an unpooled one is zero
  };
  struct Chunk {
    void *memory;
    unsigned long serial;
  };
  using Shelf = std::multimap<size_t, Chunk>; // by capacity

  void *take(Shelf &shelf, size_t capacity);
  void *ask_driver(size_t bytes, const Action &action);
  [[noreturn]] void fail_out_of_memory(size_t bytes, Label label) const;
  void remember(void *memory, Allocation allocation, const Action &action);
  Allocation forget(void *memory, const Action &action);

  std::map<Address, Allocation> allocations;
  std::map<Stream, Shelf> in_flight;
  Shelf idle;
  unsigned long releases = 0;
  size_t live = 0, peak = 0, cached = 0;
  size_t least_limit;
};

} // namespace acc2cuda::runtime
