/* CUDA's declaration specifiers. In a kernel file, those that need more than a macro stay in the
 * preprocessed text for the rewriter. In host files they mean nothing. */
#ifndef ACC2CUDA_EMULATOR_QUALIFIERS_H
#define ACC2CUDA_EMULATOR_QUALIFIERS_H

#define __host__
#define __global__
#define __grid_constant__
#define __forceinline__ inline __attribute__((always_inline))
#define __align__(bytes) __attribute__((aligned(bytes)))
#define CUDART_CB

#if defined(__CUDACC__) || defined(__HIPCC__)
#define __device__ __device__
#define __constant__ __constant__
#define __managed__ __managed__
#define __shared__ __shared__
#else
#define __device__
#define __constant__
#define __managed__
#define __shared__
#define __launch_bounds__(...)
#endif

#endif
