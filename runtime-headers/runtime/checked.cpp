// The calls behind ACC2CUDA_CHECK.
#include "pins.h"
#include "profile.h"
#include "waits.h"
#include <cstring>

namespace acc2cuda::runtime {
namespace {

thread_local Label next_call;

// The labelled call, on its device.
struct Call {
  explicit Call(Stream stream)
      : device(current_device(next_call.site)), action{device->queues.lane_of(stream), next_call} {}

  Locked device;
  Action action;
};

void store_pointer(void *at, void *value) { std::memcpy(at, &value, sizeof value); }

void copy_across(Direction direction, const void *host, const void *device, size_t bytes,
                 Stream stream) {
  Call call(stream);
  Range range = Range::of(host, bytes);
  const void *holder = call.device->pool.allocation_of(device);
  if (stream && holder)
    the<Pins>().pin(range, holder);
  transfer(direction, Plane::of(range), address(device), holder, call.action);
}

} // namespace
} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

void acc2cuda_label(const char *name, const char *site) { next_call = {name, site}; }

void acc2cuda_checked_malloc(void *address, size_t bytes) {
  Call call(nullptr);
  store_pointer(address, call.device->pool.allocate_unpooled(bytes, call.action));
}

void acc2cuda_checked_malloc_async(void *address, size_t bytes, acc2cuda_stream_t stream) {
  Call call(stream);
  store_pointer(address, call.device->pool.allocate(bytes, nullptr, call.action));
}

void acc2cuda_checked_free_async(const void *device, acc2cuda_stream_t stream) {
  Call call(stream);
  void *memory = const_cast<void *>(device);
  the<Pins>().release(memory, call.action);
  if (call.device->pool.is_pooled(memory))
    call.device->pool.release(memory, call.action);
  else
    call.device->pool.release_unpooled(memory, call.action);
}

// cudaFree waits for the device; so does this for pooled memory, and lets the pins go.
void acc2cuda_checked_free(const void *device) {
  acc2cuda_checked_free_async(device, nullptr);
  if (device)
    acc2cuda_checked_device_synchronize();
}

void acc2cuda_checked_memcpy_async(void *to, const void *from, size_t bytes, int kind,
                                   acc2cuda_stream_t stream) {
  if (kind == ACC2CUDA_API(MemcpyHostToDevice))
    return copy_across(Direction::to_device, from, to, bytes, stream);
  if (kind == ACC2CUDA_API(MemcpyDeviceToHost))
    return copy_across(Direction::to_host, to, from, bytes, stream);
  Call call(stream);
  Interval interval = begin_work(Kind::copy, call.action, bytes);
  GPU(call.action.label, MemcpyAsync,
      (to, from, bytes, static_cast<ACC2CUDA_API(MemcpyKind)>(kind), stream));
  end_work(interval);
}

void acc2cuda_checked_memcpy(void *to, const void *from, size_t bytes, int kind) {
  acc2cuda_checked_memcpy_async(to, from, bytes, kind, nullptr);
  if (kind != ACC2CUDA_API(MemcpyHostToDevice) && kind != ACC2CUDA_API(MemcpyDeviceToHost))
    acc2cuda_checked_stream_synchronize(nullptr);
}

void acc2cuda_checked_memset_async(void *device, int value, size_t bytes,
                                   acc2cuda_stream_t stream) {
  fill(device, value, bytes, Call(stream).action);
}

void acc2cuda_checked_memset(void *device, int value, size_t bytes) {
  acc2cuda_checked_memset_async(device, value, bytes, nullptr);
}

void acc2cuda_checked_stream_synchronize(acc2cuda_stream_t stream) {
  wait_for_stream(current_device(next_call.site), stream, next_call.site);
}

void acc2cuda_checked_device_synchronize(void) {
  wait_for_device(current_device(next_call.site), next_call.site);
}
