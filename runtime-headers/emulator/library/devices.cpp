#include "devices.h"
#include "memory.h"
#include "streams.h"
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <pthread.h>

namespace acc2cuda_emulator {

static Device all_devices[max_devices];
static thread_local int chosen_device;
static thread_local cudaError_t last_error;
static thread_local char name_label[256], site_label[1024];
static pthread_mutex_t emulator_lock = PTHREAD_MUTEX_INITIALIZER;
static thread_local int lock_depth;

Device &device(int number) { return all_devices[number]; }
int current_device() { return chosen_device; }
const char *current_name() { return name_label; }
const char *current_site() { return site_label; }

Exclusive::Exclusive() {
  if (lock_depth++ == 0)
    pthread_mutex_lock(&emulator_lock);
}

Exclusive::~Exclusive() {
  if (--lock_depth > 0)
    return;
  close_device_memory_if_due();
  pthread_mutex_unlock(&emulator_lock);
}

bool is_inside_emulator() { return lock_depth > 0; }

cudaError_t remember(cudaError_t error) {
  if (error != cudaSuccess && error != cudaErrorNotReady)
    last_error = error;
  return error;
}

cudaError_t device_failure() {
  return settings().devices == 0 ? cudaErrorNoDevice : device(chosen_device).failure;
}

template <size_t size> static void copy_label(char (&label)[size], const char *text) {
  const size_t length = text ? strnlen(text, size - 1) : 0;
  std::copy_n(text, length, label);
  label[length] = 0;
}

} // namespace acc2cuda_emulator

using namespace acc2cuda_emulator;

void acc2cuda_emulator_site(const char *name, const char *site) {
  copy_label(name_label, name);
  copy_label(site_label, site);
}

cudaError_t cudaPeekAtLastError() { return last_error; }

cudaError_t cudaGetLastError() {
  const Exclusive exclusive;
  const cudaError_t error = last_error;
  last_error = error ? device(chosen_device).failure : cudaSuccess;
  return error;
}

cudaError_t cudaDriverGetVersion(int *version) { return cudaRuntimeGetVersion(version); }

cudaError_t cudaRuntimeGetVersion(int *version) {
  *version = settings().hip ? 60000000 : CUDART_VERSION;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int *count) {
  *count = settings().devices;
  return remember(*count ? cudaSuccess : cudaErrorNoDevice);
}

cudaError_t cudaGetDevice(int *number) {
  *number = chosen_device;
  return remember(settings().devices ? cudaSuccess : cudaErrorNoDevice);
}

cudaError_t cudaSetDevice(int number) {
  if (!is_device(number))
    return remember(cudaErrorInvalidDevice);
  chosen_device = number;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int number) {
  if (!is_device(number))
    return remember(cudaErrorInvalidDevice);
  const bool hip = settings().hip;
  cudaDeviceProp &p = *properties = {};
  std::snprintf(p.name, sizeof p.name, "acc2cuda CPU emulator");
  p.totalGlobalMem = settings().device_memory;
  p.sharedMemPerBlock = settings().max_shared_bytes();
  p.totalConstMem = p.regsPerBlock = 65536;
  p.warpSize = acc2cuda_emulator_warp_size;
  p.maxThreadsPerBlock = p.maxThreadsDim[0] = p.maxThreadsDim[1] = max_block_threads;
  p.maxThreadsDim[2] = hip ? 1024 : 64;
  p.maxGridSize[0] = 0x7fffffff;
  p.maxGridSize[1] = p.maxGridSize[2] = 65535;
  p.major = hip ? 9 : 8;
  // Few resident threads make few fibers, and a stride that is no power of two suits the cache.
  p.multiProcessorCount = 5;
  p.maxThreadsPerMultiProcessor = 1536;
  p.canMapHostMemory = p.concurrentKernels = p.unifiedAddressing = 1;
  p.managedMemory = p.concurrentManagedAccess = 1;
  p.pageableMemoryAccess = settings().host_memory_is_shared;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int *value, int attribute, int number) {
  cudaDeviceProp p;
  if (const cudaError_t error = cudaGetDeviceProperties(&p, number))
    return error;
  const int attributes[][2] = {
      {cudaDevAttrMaxThreadsPerBlock, p.maxThreadsPerBlock},
      {cudaDevAttrMaxGridDimX, p.maxGridSize[0]},
      {cudaDevAttrMaxSharedMemoryPerBlock, int(p.sharedMemPerBlock)},
      {cudaDevAttrWarpSize, p.warpSize},
      {cudaDevAttrMultiProcessorCount, p.multiProcessorCount},
      {cudaDevAttrMaxThreadsPerMultiProcessor, p.maxThreadsPerMultiProcessor},
      {cudaDevAttrComputeCapabilityMajor, p.major},
      {cudaDevAttrComputeCapabilityMinor, p.minor},
      {cudaDevAttrManagedMemory, p.managedMemory},
      {cudaDevAttrPageableMemoryAccess, p.pageableMemoryAccess},
      {cudaDevAttrConcurrentManagedAccess, p.concurrentManagedAccess}};
  for (const auto &[known, answer] : attributes) {
    if (known == attribute) {
      *value = answer;
      return cudaSuccess;
    }
  }
  return remember(cudaErrorInvalidValue);
}

cudaError_t cudaDeviceGetLimit(size_t *value, cudaLimit limit) {
  return api_call([&] {
    *value = device(chosen_device).limits[limit];
    return cudaSuccess;
  });
}

cudaError_t cudaDeviceSetLimit(cudaLimit limit, size_t value) {
  return api_call([&] {
    device(chosen_device).limits[limit] = value;
    return cudaSuccess;
  });
}

cudaError_t cudaDeviceCanAccessPeer(int *can, int number, int peer) {
  *can = number != peer;
  return remember(is_device(number) && is_device(peer) ? cudaSuccess : cudaErrorInvalidDevice);
}

cudaError_t cudaDeviceEnablePeerAccess(int peer, unsigned) {
  return api_call([&] {
    if (!is_device(peer) || peer == chosen_device)
      return cudaErrorInvalidDevice;
    unsigned &peers = device(chosen_device).peers;
    if (peers >> peer & 1)
      return cudaErrorPeerAccessAlreadyEnabled;
    peers |= 1u << peer;
    return cudaSuccess;
  });
}

cudaError_t cudaDeviceSynchronize() {
  return api_call([] {
    finish_device(chosen_device);
    return cudaSuccess;
  });
}

cudaError_t cudaDeviceReset() {
  const Exclusive exclusive;
  finish_device(chosen_device);
  release_all(chosen_device);
  device(chosen_device) = Device();
  last_error = cudaSuccess;
  return cudaSuccess;
}
