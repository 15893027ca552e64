// The groups of threads that run a piece of a kernel together: a block is OpenACC's gang, a warp
// its worker, and one thread a vector lane. Code between partitioned loops runs on every thread of
// a team.
#ifndef ACC2CUDA_TEAMS_CUH
#define ACC2CUDA_TEAMS_CUH

#include "device_platform.cuh"
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <type_traits>

#define ACC2CUDA_DEVICE __device__ __forceinline__

// Before a loop that runs rarely or briefly, so that unrolling it would only cost registers.
#ifdef ACC2CUDA_ON_GPU
#define ACC2CUDA_ROLLED _Pragma("unroll 1")
#else
#define ACC2CUDA_ROLLED
#endif

namespace acc2cuda {

// A kernel whose workers are warps has at most this many in a block.
constexpr unsigned max_workers = 8;

// For __launch_bounds__, which tells the compiler how many registers a thread may take.
ACC2CUDA_INLINE constexpr unsigned count(dim3 threads) { return threads.x * threads.y * threads.z; }
#ifdef ACC2CUDA_HIP
constexpr unsigned widest_warp = 64;
#else
constexpr unsigned widest_warp = 32;
#endif

template <class T> struct exactly {
  using type = T;
};

ACC2CUDA_DEVICE unsigned lanes_per_warp() {
#if defined(ACC2CUDA_HIP)
  return warpSize;
#else
  return 32;
#endif
}

// The `value` of another lane, among the first `lanes` of the warp, all of which must call this.
template <class T> ACC2CUDA_DEVICE T shuffle(const T &value, unsigned lane, unsigned lanes) {
  using Word = std::conditional_t<sizeof(T) % 8 == 0, long long, int>;
  Word words[(sizeof(T) - 1) / sizeof(Word) + 1] = {};
  memcpy(words, &value, sizeof(T));
  for (Word &word : words) {
#ifdef ACC2CUDA_HIP
    (void)lanes;
    word = __shfl(word, lane);
#else
    word = __shfl_sync(lanes >= 32 ? ~0u : (1u << lanes) - 1, word, lane);
#endif
  }
  T result = value;
  memcpy(static_cast<void *>(&result), words, sizeof(T));
  return result;
}

struct block {
  static ACC2CUDA_DEVICE unsigned size() { return blockDim.x * blockDim.y * blockDim.z; }
  static ACC2CUDA_DEVICE unsigned rank() {
    return (threadIdx.z * blockDim.y + threadIdx.y) * blockDim.x + threadIdx.x;
  }
  static ACC2CUDA_DEVICE bool leader() { return rank() == 0; }
  // Which of the grid's teams this is.
  static ACC2CUDA_DEVICE unsigned number() {
    return (blockIdx.z * gridDim.y + blockIdx.y) * gridDim.x + blockIdx.x;
  }
  static ACC2CUDA_DEVICE void sync() { __syncthreads(); }
  static size_t per_block(dim3) { return 1; }

  // The leader's `value`. It is also a barrier.
  template <class T> static ACC2CUDA_DEVICE T broadcast(T value) {
    alignas(T) __shared__ char slot[sizeof(T)];
    if (leader())
      memcpy(slot, &value, sizeof(T));
    sync();
    memcpy(static_cast<void *>(&value), slot, sizeof(T));
    sync();
    return value;
  }
};

// One row of a block whose x dimension is the width of a warp.
struct warp {
  static ACC2CUDA_DEVICE unsigned size() { return lanes_per_warp(); }
  static ACC2CUDA_DEVICE unsigned rank() { return threadIdx.x; }
  static ACC2CUDA_DEVICE bool leader() { return threadIdx.x == 0; }
  static ACC2CUDA_DEVICE unsigned number() { return blockIdx.x * blockDim.y + threadIdx.y; }
  static size_t per_block(dim3 threads) { return threads.y; }

  static ACC2CUDA_DEVICE void sync() {
#if defined(ACC2CUDA_HIP) && defined(ACC2CUDA_ON_GPU) && defined(__AMDGCN__)
    __builtin_amdgcn_fence(__ATOMIC_RELEASE, "wavefront");
    __builtin_amdgcn_wave_barrier();
    __builtin_amdgcn_fence(__ATOMIC_ACQUIRE, "wavefront");
#elif !defined(ACC2CUDA_HIP) || defined(ACC2CUDA_ON_GPU) || defined(ACC2CUDA_EMULATOR)
    __syncwarp();
#endif
  }

  template <class T> static ACC2CUDA_DEVICE T broadcast(T value) {
    sync();
    return shuffle(value, 0, size());
  }
};

struct thread {
  static ACC2CUDA_DEVICE unsigned size() { return 1; }
  static ACC2CUDA_DEVICE unsigned rank() { return 0; }
  static ACC2CUDA_DEVICE bool leader() { return true; }
  static ACC2CUDA_DEVICE size_t number() {
    return size_t(block::number()) * block::size() + block::rank();
  }
  static ACC2CUDA_DEVICE void sync() {}
  static size_t per_block(dim3 threads) { return size_t(threads.x) * threads.y * threads.z; }
  template <class T> static ACC2CUDA_DEVICE T broadcast(T value) { return value; }
};

// Copies an initialiser into a variable that a team shares, which cannot be declared with one.
template <class T> ACC2CUDA_DEVICE void assign(T &to, const typename exactly<T>::type &from) {
  memcpy(static_cast<void *>(&to), &from, sizeof(T));
}

// The team copies `count` elements, and waits until all are there.
template <class Team, class T> ACC2CUDA_DEVICE void copy(T *to, const T *from, size_t count) {
  for (size_t i = Team::rank(); i < count; i += Team::size())
    to[i] = from[i];
  Team::sync();
}

// Private arrays of a size that the launcher knows: `count` elements for each team of the grid.
template <class T, class Team> struct slab {
  T *data; // null if they are in shared memory
  size_t count;
  unsigned shared_offset;

  ACC2CUDA_DEVICE T *mine() const {
    if constexpr (!std::is_same_v<Team, thread>) {
      extern __shared__ double2 launch_shared_memory[];
      char *start = reinterpret_cast<char *>(launch_shared_memory) + shared_offset;
      if (!data)
        return reinterpret_cast<T *>(start) +
               (std::is_same_v<Team, warp> ? threadIdx.y : 0) * count;
    }
    return data + Team::number() * count;
  }
};

// A private array whose size only the kernel knows, from the device's heap.
template <class T, class Team> class heap_array {
public:
  ACC2CUDA_DEVICE explicit heap_array(long long count) {
    if (Team::leader()) {
      data = static_cast<T *>(malloc((count > 0 ? count : 1) * sizeof(T)));
      if (!data) {
        printf("acc2cuda: the device heap is too small for a private array of %lld elements\n",
               count);
#ifdef ACC2CUDA_HIP
        __builtin_trap();
#else
        __trap();
#endif
      }
    }
    data = Team::broadcast(data);
  }
  heap_array(const heap_array &) = delete;
  ACC2CUDA_DEVICE ~heap_array() {
    Team::sync();
    if (Team::leader())
      free(data);
  }
  ACC2CUDA_DEVICE T *mine() const { return data; }

private:
  T *data = nullptr;
};

} // namespace acc2cuda

#endif
