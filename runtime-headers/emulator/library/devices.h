// The devices, each host thread's view of them, and the frame around every call of the API.
#pragma once

#include "../cuda_runtime_api.h"
#include "settings.h"
#include <string>

namespace acc2cuda_emulator {

struct Device {
  cudaError_t failure = cudaSuccess; ///< once a kernel has failed, every call returns this
  unsigned peers = 0;                ///< one bit for each device whose memory its kernels may use
  size_t limits[3] = {1024, 1 << 20, 8 << 20}; ///< by cudaLimit
};

Device &device(int number);
int current_device();
inline bool is_device(int number) { return number >= 0 && number < settings().devices; }

/// What acc2cuda_emulator_site last said on this thread.
const char *current_name();
const char *current_site();

/// Holds the one lock that guards the emulator. Device memory may close when the last is released.
struct Exclusive {
  Exclusive();
  ~Exclusive();
  Exclusive(const Exclusive &) = delete;
};

/// Whether this thread holds that lock.
bool is_inside_emulator();

/// Makes `error` the thread's last error, if it is one.
cudaError_t remember(cudaError_t error);

/// Why the current device cannot be used, if so.
cudaError_t device_failure();

/// Runs the body of a function that uses the current device.
template <class Body> cudaError_t api_call(Body body) {
  const Exclusive exclusive;
  if (const cudaError_t failure = device_failure())
    return remember(failure);
  const cudaError_t result = body();
  return remember(device_failure() ? device_failure() : result);
}

} // namespace acc2cuda_emulator
