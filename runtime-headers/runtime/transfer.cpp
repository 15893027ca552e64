#include "transfer.h"
#include "emulator_hooks.h"
#include "pins.h"
#include "profile.h"
#include "sharing.h"
#include <climits>

namespace acc2cuda::runtime {
namespace {

// The arguments of a copy, in the driver's order.
struct Route {
  void *to, *from;
  ACC2CUDA_API(MemcpyKind) kind;
};

Route route(Direction direction, Address host, Address device) {
  if (direction == Direction::to_device)
    return {pointer(device), pointer(host), ACC2CUDA_API(MemcpyHostToDevice)};
  return {pointer(host), pointer(device), ACC2CUDA_API(MemcpyDeviceToHost)};
}

void copy_run(Route route, size_t bytes, const Action &action) {
  if (action.lane.synchronous())
    GPU(action.label, Memcpy, (route.to, route.from, bytes, route.kind));
  else
    GPU(action.label, MemcpyAsync, (route.to, route.from, bytes, route.kind, action.lane.stream));
}

void copy_plane(Route route, Plane plane, const Action &action) {
  GPU(action.label, Memcpy2DAsync,
      (route.to, plane.pitch, route.from, plane.pitch, plane.width, plane.height, route.kind,
       action.lane.stream));
  if (action.lane.synchronous())
    GPU(action.label, StreamSynchronize, (nullptr));
}

void enqueue(Direction direction, Plane host, Address device, const void *holder,
             const Action &action) {
  Pins &pins = the<Pins>();
  bool driver_takes_plane = host.height > 1 && host.width <= host.pitch && host.pitch <= INT_MAX;
  if (driver_takes_plane && pins.split(host.range(), holder).size() == 1)
    return copy_plane(route(direction, host.start, device), host, action);
  for (size_t index = 0; index < host.height; ++index)
    for (Range part : pins.split(host.run(index), holder))
      copy_run(route(direction, part.begin, device + (part.begin - host.start)), part.size(),
               action);
}

} // namespace

void transfer(Direction direction, Plane host, Address device, const void *holder,
              const Action &action) {
  if (host.width == 0)
    return;
  Kind kind = direction == Direction::to_device ? Kind::upload : Kind::download;
  Interval interval = begin_work(kind, action, host.width * host.height);
  enqueue(direction, host, device, holder ? holder : &interval, action);
  end_work(interval);
  if (!holder)
    the<Pins>().release(&interval, action);
  if (action.lane.synchronous())
    the<Pins>().sweep_all();
}

// The driver takes pageable memory before it returns; `host` itself may be pinned or managed.
void upload_now(void *device, const void *host, size_t bytes, const Action &action) {
  if (bytes == 0)
    return;
  HostHeap heap;
  std::string pageable(static_cast<const char *>(host), bytes);
  Interval interval = begin_work(Kind::upload, action, bytes);
  GPU(action.label, MemcpyAsync,
      (device, pageable.data(), bytes, ACC2CUDA_API(MemcpyHostToDevice), action.lane.stream));
  end_work(interval);
  if (unified_memory) // where the device reads pageable memory for itself, it may do so late
    GPU(action.label, StreamSynchronize, (action.lane.stream));
}

void download_now(void *host, const void *device, size_t bytes, const Action &action) {
  transfer(Direction::to_host, Plane::of(Range::of(host, bytes)), address(device), nullptr, action);
  if (!action.lane.synchronous())
    GPU(action.label, StreamSynchronize, (action.lane.stream));
}

void copy_on_device(void *to, const void *from, size_t bytes, const Action &action) {
  if (bytes == 0 || to == from)
    return;
  Interval interval = begin_work(Kind::copy, action, bytes);
  GPU(action.label, MemcpyAsync,
      (to, from, bytes, ACC2CUDA_API(MemcpyDeviceToDevice), action.lane.stream));
  end_work(interval);
}

void fill(void *device, int value, size_t bytes, const Action &action) {
  if (bytes == 0)
    return;
  emulator_label(action.label);
  GPU(action.label, MemsetAsync, (device, value, bytes, action.lane.stream));
}

} // namespace acc2cuda::runtime
