// The memory modes. Host memory that the device shares needs no copy, so data clauses leave it
// alone.
#pragma once

#include "common.h"

namespace acc2cuda::runtime {

// The program's heap is shared; its stack and its static data are not.
#ifdef ACC2CUDA_MEMORY_MANAGED
constexpr bool managed_memory = true;
#else
constexpr bool managed_memory = false;
#endif

// All host memory is shared.
#ifdef ACC2CUDA_MEMORY_UNIFIED
constexpr bool unified_memory = true;
#else
constexpr bool unified_memory = false;
#endif

// Whether the address is in the managed heap. It takes no lock.
bool is_in_managed_heap(Address at);

inline bool is_shared(Address at) {
  if constexpr (managed_memory)
    return is_in_managed_heap(at);
  else
    return unified_memory && at;
}

// Whether the driver knows the address as device or managed memory: the program got it from
// cudaMalloc or cudaMallocManaged, and wrote no deviceptr clause.
bool is_device_memory(const void *memory);

} // namespace acc2cuda::runtime
