/* The host side of the HIP runtime on the CPU emulator, for C and C++. */
#ifndef ACC2CUDA_EMULATOR_HIP_RUNTIME_API_H
#define ACC2CUDA_EMULATOR_HIP_RUNTIME_API_H

#define ACC2CUDA_EMULATOR_HIP_NAMES
#include "../detail/api.h"
#include "../detail/qualifiers.h"

#define HIP_VERSION_MAJOR 6
#define HIP_VERSION_MINOR 0
#define HIP_VERSION 60000000
#define HIP_SYMBOL(symbol) symbol

#define hipErrorOutOfMemory hipErrorMemoryAllocation
#define hipErrorInvalidHandle hipErrorInvalidResourceHandle
#define hipHostFree hipFreeHost

enum { hipHostMallocDefault = 0, hipHostMallocPortable = 1, hipHostMallocMapped = 2 };
enum { hipErrorDeinitialized = 4 };

typedef hipDeviceProp hipDeviceProp_t;
typedef hipPointerAttributes hipPointerAttribute_t;

typedef enum hipDeviceAttribute_t {
  hipDeviceAttributeMaxThreadsPerBlock = 1,
  hipDeviceAttributeMaxGridDimX = 5,
  hipDeviceAttributeMaxSharedMemoryPerBlock = 8,
  hipDeviceAttributeWarpSize = 10,
  hipDeviceAttributeMultiprocessorCount = 16,
  hipDeviceAttributeMaxThreadsPerMultiProcessor = 39,
  hipDeviceAttributeComputeCapabilityMajor = 75,
  hipDeviceAttributeComputeCapabilityMinor = 76,
  hipDeviceAttributeManagedMemory = 83,
  hipDeviceAttributePageableMemoryAccess = 88,
  hipDeviceAttributeConcurrentManagedAccess = 89
} hipDeviceAttribute_t;

#ifdef __cplusplus
extern "C++" template <class T>
hipError_t hipHostMalloc(T **pointer, size_t bytes, unsigned flags = 0) {
  return hipHostAlloc(pointer, bytes, flags);
}
#else
#define hipHostMalloc hipHostAlloc
#endif

__attribute__((constructor(101))) static void acc2cuda_emulator_hip_is_in_use(void) {
  acc2cuda_emulator_choose_hip();
}

#endif
