// Atomic additions to the bins of a histogram. Each block adds up its own in shared memory, and
// hands them on once. Bins past the first `Bins` are added to directly, so any size of array is
// right.
#ifndef ACC2CUDA_TALLY_CUH
#define ACC2CUDA_TALLY_CUH

#include "atomics.cuh"
#include "teams.cuh"

namespace acc2cuda {

// Declare it __shared__. Every thread of the block calls open() first and close() last.
template <class T, unsigned Bins> struct tally {
  T own[Bins];

  ACC2CUDA_DEVICE void open() {
    ACC2CUDA_ROLLED
    for (unsigned bin = block::rank(); bin < Bins; bin += block::size())
      own[bin] = 0;
    __syncthreads();
  }

  // As atomic_add(target, amount), where `target` is in the array that starts at `bins`.
  template <class V> ACC2CUDA_DEVICE void add(const T *bins, T *target, V amount) {
    const size_t offset = size_t(target) - size_t(bins);
    if (offset < sizeof own)
      atomic_add(&own[offset / sizeof(T)], amount);
    else
      atomic_add(target, amount);
  }

  ACC2CUDA_DEVICE void close(T *bins) {
    __syncthreads();
    ACC2CUDA_ROLLED
    for (unsigned bin = block::rank(); bin < Bins; bin += block::size())
      if (own[bin] != 0)
        atomic_add(&bins[bin], own[bin]);
  }
};

} // namespace acc2cuda

#endif
