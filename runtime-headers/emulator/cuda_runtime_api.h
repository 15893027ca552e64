/* The host side of the CUDA runtime on the CPU emulator, for C and C++. */
#ifndef ACC2CUDA_EMULATOR_CUDA_RUNTIME_API_H
#define ACC2CUDA_EMULATOR_CUDA_RUNTIME_API_H

#include "detail/api.h"
#include "detail/qualifiers.h"

#define CUDART_VERSION 12000

enum { cudaHostAllocDefault = 0, cudaHostAllocPortable = 1, cudaHostAllocMapped = 2 };
enum { cudaErrorCudartUnloading = 4 };

typedef enum cudaDeviceAttr {
  cudaDevAttrMaxThreadsPerBlock = 1,
  cudaDevAttrMaxGridDimX = 5,
  cudaDevAttrMaxSharedMemoryPerBlock = 8,
  cudaDevAttrWarpSize = 10,
  cudaDevAttrMultiProcessorCount = 16,
  cudaDevAttrMaxThreadsPerMultiProcessor = 39,
  cudaDevAttrComputeCapabilityMajor = 75,
  cudaDevAttrComputeCapabilityMinor = 76,
  cudaDevAttrManagedMemory = 83,
  cudaDevAttrPageableMemoryAccess = 88,
  cudaDevAttrConcurrentManagedAccess = 89
} cudaDeviceAttr;

#endif
