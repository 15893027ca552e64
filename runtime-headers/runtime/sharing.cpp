#include "sharing.h"

namespace acc2cuda::runtime {

bool is_device_memory(const void *memory) {
#ifdef ACC2CUDA_HIP
  hipPointerAttribute_t attributes{};
#else
  cudaPointerAttributes attributes{};
#endif
  if (GPU_TRY(PointerGetAttributes, (&attributes, memory)) != ACC2CUDA_API(Success)) {
    (void)GPU_TRY(GetLastError, ());
    return false;
  }
  // The other fields differ between CUDA and the versions of HIP.
  return attributes.devicePointer == memory;
}

} // namespace acc2cuda::runtime
