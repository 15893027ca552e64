/* HIP on the CPU emulator: the runtime API and, in kernel files, the device language. */
#ifndef ACC2CUDA_EMULATOR_HIP_RUNTIME_H
#define ACC2CUDA_EMULATOR_HIP_RUNTIME_H

#include "../detail/vector_types.h"
#include "hip_runtime_api.h"

#ifdef __HIPCC__
#include "../detail/device.h"

/* One program runs with warps of 32 or of 64, so the width is not a constant expression. */
extern const int warpSize ACC2CUDA_EMULATOR_SYMBOL(acc2cuda_emulator_warp_size);

#define HIP_KERNEL_NAME(...) __VA_ARGS__
#define HIP_DYNAMIC_SHARED(type, name) extern __shared__ type name[];
#define hipLaunchKernelGGL(kernel, grid, block, shared, stream, ...)                               \
  kernel<<<grid, block, shared, stream>>>(__VA_ARGS__)

#define __builtin_amdgcn_wave_barrier() __syncwarp(acc2cuda_emulator::converged)
#define __builtin_amdgcn_fence(order, scope) __threadfence_block()

/* AMD's warp functions take no mask: they involve the lanes that reach them together. */
template <class T> T __shfl(T value, int lane, int width = 0) {
  return __shfl_sync(acc2cuda_emulator::converged, value, lane, width);
}
template <class T> T __shfl_up(T value, unsigned delta, int width = 0) {
  return __shfl_up_sync(acc2cuda_emulator::converged, value, delta, width);
}
template <class T> T __shfl_down(T value, unsigned delta, int width = 0) {
  return __shfl_down_sync(acc2cuda_emulator::converged, value, delta, width);
}
template <class T> T __shfl_xor(T value, int bits, int width = 0) {
  return __shfl_xor_sync(acc2cuda_emulator::converged, value, bits, width);
}
inline unsigned long long __ballot(int vote) {
  return __ballot_sync(acc2cuda_emulator::converged, vote);
}
inline int __any(int vote) { return __any_sync(acc2cuda_emulator::converged, vote); }
inline int __all(int vote) { return __all_sync(acc2cuda_emulator::converged, vote); }
inline unsigned __lane_id() { return acc2cuda_emulator::lane(); }
#endif

#endif
