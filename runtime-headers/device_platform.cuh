// What every header of device code starts from: the kernel language of CUDA or HIP.
#ifndef ACC2CUDA_DEVICE_PLATFORM_CUH
#define ACC2CUDA_DEVICE_PLATFORM_CUH

#include "platform.h"

#ifdef ACC2CUDA_HIP
#include <hip/hip_runtime.h>
#else
#include <cuda_runtime.h>
#endif

// Defined while a GPU compiler reads the file for the device. The emulator runs host code.
#if (defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)) && !defined(ACC2CUDA_EMULATOR)
#define ACC2CUDA_ON_GPU 1
#endif

#define ACC2CUDA_INLINE __host__ __device__ __forceinline__

#endif
