// What the hand-written versions share.
#include "bench.h"
#include <cuda_runtime.h>

inline unsigned blocks(int count, int size) { return (count + size - 1) / size; }

// Blocks of 256 threads for a strided loop: no more than the device holds at once.
inline unsigned resident_blocks(int count) {
  static const unsigned most = [] {
    cudaDeviceProp device;
    cudaGetDeviceProperties(&device, 0);
    return device.multiProcessorCount * device.maxThreadsPerMultiProcessor / 256;
  }();
  return blocks(count, 256) < most ? blocks(count, 256) : most;
}

template <class T> T *device_array(size_t count, const T *host = nullptr) {
  T *device;
  cudaMalloc((void **)&device, count * sizeof(T));
  if (host)
    cudaMemcpy(device, host, count * sizeof(T), cudaMemcpyHostToDevice);
  return device;
}

template <class T> void fetch(T *host, const T *device, size_t count) {
  cudaMemcpy(host, device, count * sizeof(T), cudaMemcpyDeviceToHost);
}

inline double seconds_since(double start) {
  if (cudaDeviceSynchronize() != cudaSuccess || cudaGetLastError() != cudaSuccess)
    abort();
  return seconds() - start;
}

// Combines a value over a block of 256 threads. Thread 0 gets the result.
template <class Combine> __device__ double reduce_block(double value, Combine combine) {
  __shared__ double of_warp[8];
  int thread = threadIdx.y * blockDim.x + threadIdx.x;
  for (int distance = 16; distance > 0; distance /= 2)
    value = combine(value, __shfl_down_sync(~0u, value, distance));
  if (thread % 32 == 0)
    of_warp[thread / 32] = value;
  __syncthreads();
  if (thread == 0)
    for (int warp = 1; warp < 8; warp++)
      value = combine(value, of_warp[warp]);
  return value;
}
