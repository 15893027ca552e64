// OpenACC's data routines. Most are a directive on a range of bytes; messages give the routine as
// their site.
#include "../openacc.h"
#include "data.h"
#include "pins.h"
#include "profile.h"
#include "sharing.h"
#include "waits.h"

namespace acc2cuda::runtime {
namespace {

constexpr int copyout_finalize = ACC2CUDA_COPYOUT | ACC2CUDA_FINALIZE;
constexpr int delete_finalize = ACC2CUDA_DELETE | ACC2CUDA_FINALIZE;
constexpr int detach_finalize = ACC2CUDA_DETACH | ACC2CUDA_FINALIZE;

acc2cuda_item bytes_at(const void *host, size_t bytes) {
  return acc2cuda_object(nullptr, const_cast<void *>(host), bytes);
}

acc2cuda_item pointer_at(const void *slot) { return bytes_at(slot, sizeof(void *)); }

void require_pointers(const void *to, const void *from, size_t bytes, const char *site) {
  if (bytes > 0 && (!to || !from))
    fail(site, "an address is null");
}

void copy_bytes(Direction direction, const void *host, const void *memory, size_t bytes,
                const char *site, int queue) {
  require_pointers(host, memory, bytes, site);
  if (host == memory)
    return;
  Locked device(current_device(site));
  Action action{device->queues.lane(queue, site), {nullptr, site}};
  transfer(direction, Plane::of(Range::of(host, bytes)), address(memory), nullptr, action);
}

void copy_within_device(void *to, const void *from, size_t bytes, const char *site, int queue) {
  require_pointers(to, from, bytes, site);
  Device &device = current_device(site);
  Lane lane = Locked(device)->queues.lane(queue, site);
  copy_on_device(to, from, bytes, {lane, {nullptr, site}});
  if (lane.synchronous())
    wait_for_stream(device, lane.stream, site);
}

void *present_on(int number, const void *host, size_t bytes, const char *site) {
  if (is_shared(address(host)))
    return const_cast<void *>(host);
  Locked device(device_numbered(number, site));
  map_declared(*device);
  const Block *block = device->table.holding(Range::of(host, bytes), {nullptr, site});
  if (!block)
    fail_absent(Range::of(host, bytes), {nullptr, site});
  return pointer(block->to_device(address(host)));
}

// `queue` is one of the source's.
void copy_between_devices(void *to, const void *from, size_t bytes, int to_number, int from_number,
                          const char *site, int queue) {
  require_pointers(to, from, bytes, site);
  if (bytes == 0)
    return;
  void *target = present_on(to_number, to, bytes, site);
  void *source = present_on(from_number, from, bytes, site);
  Device &device = device_numbered(from_number, site);
  Visit visit(device);
  Action action{Locked(device)->queues.lane(queue, site), {nullptr, site}};
  // The copy runs in the source's stream, which knows nothing of the target's earlier work.
  if (action.lane.synchronous())
    wait_for_device(device_numbered(to_number, site), site);
  else
    wait_for_stream(device_numbered(to_number, site), nullptr, site);
  Interval interval = begin_work(Kind::copy, action, bytes);
  GPU(action.label, MemcpyPeerAsync,
      (target, to_number, source, from_number, bytes, action.lane.stream));
  end_work(interval);
  if (action.lane.synchronous())
    wait_for_stream(device, action.lane.stream, site);
}

} // namespace
} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

void *acc_malloc(size_t bytes) {
  Locked device(current_device(__func__));
  return device->pool.try_allocate_unpooled(bytes, {{device->number}, {nullptr, __func__}});
}

void acc_free(void *memory) {
  if (!memory)
    return;
  Locked device(current_device(__func__));
  if (device->pool.is_pooled(memory))
    fail(__func__, "the memory is that of present data, not from acc_malloc\nhelp: use acc_delete "
                   "on the host address");
  device->pool.release_unpooled(memory, {{device->number}, {nullptr, __func__}});
}

void *acc_copyin(const void *host, size_t bytes) {
  acc2cuda_enter(ACC2CUDA_COPYIN, bytes_at(host, bytes), __func__, acc_async_sync);
  return acc_deviceptr(host);
}

void acc_copyin_async(const void *host, size_t bytes, int queue) {
  acc2cuda_enter(ACC2CUDA_COPYIN, bytes_at(host, bytes), __func__, queue);
}

void *acc_create(void *host, size_t bytes) {
  acc2cuda_enter(ACC2CUDA_CREATE, bytes_at(host, bytes), __func__, acc_async_sync);
  return acc_deviceptr(host);
}

void acc_create_async(void *host, size_t bytes, int queue) {
  acc2cuda_enter(ACC2CUDA_CREATE, bytes_at(host, bytes), __func__, queue);
}

void acc_copyout(void *host, size_t bytes) {
  acc2cuda_exit(ACC2CUDA_COPYOUT, bytes_at(host, bytes), __func__, acc_async_sync);
}

void acc_copyout_async(void *host, size_t bytes, int queue) {
  acc2cuda_exit(ACC2CUDA_COPYOUT, bytes_at(host, bytes), __func__, queue);
}

void acc_copyout_finalize(void *host, size_t bytes) {
  acc2cuda_exit(copyout_finalize, bytes_at(host, bytes), __func__, acc_async_sync);
}

void acc_copyout_finalize_async(void *host, size_t bytes, int queue) {
  acc2cuda_exit(copyout_finalize, bytes_at(host, bytes), __func__, queue);
}

void acc_delete(const void *host, size_t bytes) {
  acc2cuda_exit(ACC2CUDA_DELETE, bytes_at(host, bytes), __func__, acc_async_sync);
}

void acc_delete_async(const void *host, size_t bytes, int queue) {
  acc2cuda_exit(ACC2CUDA_DELETE, bytes_at(host, bytes), __func__, queue);
}

void acc_delete_finalize(const void *host, size_t bytes) {
  acc2cuda_exit(delete_finalize, bytes_at(host, bytes), __func__, acc_async_sync);
}

void acc_delete_finalize_async(const void *host, size_t bytes, int queue) {
  acc2cuda_exit(delete_finalize, bytes_at(host, bytes), __func__, queue);
}

void acc_update_device(const void *host, size_t bytes) {
  acc2cuda_update(ACC2CUDA_TO_DEVICE, bytes_at(host, bytes), __func__, acc_async_sync);
}

void acc_update_device_async(const void *host, size_t bytes, int queue) {
  acc2cuda_update(ACC2CUDA_TO_DEVICE, bytes_at(host, bytes), __func__, queue);
}

void acc_update_self(void *host, size_t bytes) {
  acc2cuda_update(ACC2CUDA_TO_HOST, bytes_at(host, bytes), __func__, acc_async_sync);
}

void acc_update_self_async(void *host, size_t bytes, int queue) {
  acc2cuda_update(ACC2CUDA_TO_HOST, bytes_at(host, bytes), __func__, queue);
}

void acc_attach(void *slot) {
  acc2cuda_enter(ACC2CUDA_ATTACH, pointer_at(slot), __func__, acc_async_sync);
}

void acc_attach_async(void *slot, int queue) {
  acc2cuda_enter(ACC2CUDA_ATTACH, pointer_at(slot), __func__, queue);
}

void acc_detach(void *slot) {
  acc2cuda_exit(ACC2CUDA_DETACH, pointer_at(slot), __func__, acc_async_sync);
}

void acc_detach_async(void *slot, int queue) {
  acc2cuda_exit(ACC2CUDA_DETACH, pointer_at(slot), __func__, queue);
}

void acc_detach_finalize(void *slot) {
  acc2cuda_exit(detach_finalize, pointer_at(slot), __func__, acc_async_sync);
}

void acc_detach_finalize_async(void *slot, int queue) {
  acc2cuda_exit(detach_finalize, pointer_at(slot), __func__, queue);
}

void acc_memcpy_to_device(void *device, const void *host, size_t bytes) {
  copy_bytes(Direction::to_device, host, device, bytes, __func__, acc_async_sync);
}

void acc_memcpy_to_device_async(void *device, const void *host, size_t bytes, int queue) {
  copy_bytes(Direction::to_device, host, device, bytes, __func__, queue);
}

void acc_memcpy_from_device(void *host, const void *device, size_t bytes) {
  copy_bytes(Direction::to_host, host, device, bytes, __func__, acc_async_sync);
}

void acc_memcpy_from_device_async(void *host, const void *device, size_t bytes, int queue) {
  copy_bytes(Direction::to_host, host, device, bytes, __func__, queue);
}

void acc_memcpy_device(void *to, const void *from, size_t bytes) {
  copy_within_device(to, from, bytes, __func__, acc_async_sync);
}

void acc_memcpy_device_async(void *to, const void *from, size_t bytes, int queue) {
  copy_within_device(to, from, bytes, __func__, queue);
}

void acc_memcpy_d2d(void *to, const void *from, size_t bytes, int to_number, int from_number) {
  copy_between_devices(to, from, bytes, to_number, from_number, __func__, acc_async_sync);
}

void acc_memcpy_d2d_async(void *to, const void *from, size_t bytes, int to_number, int from_number,
                          int queue) {
  copy_between_devices(to, from, bytes, to_number, from_number, __func__, queue);
}

void acc_map_data(void *host, void *memory, size_t bytes) {
  require_pointers(host, memory, bytes, __func__);
  if (bytes == 0)
    return;
  if (is_shared(address(host)))
    fail(__func__, "the device shares this host memory, so it can have no other copy\nhelp: "
                   "translate with --memory separate");
  Locked device(current_device(__func__));
  Range range = Range::of(host, bytes);
  if (const Block *block = device->table.holding(range, {nullptr, __func__}))
    fail(__func__, format("the data is already present, from %s", block->label.site));
  device->table.adopt(range, address(memory), {nullptr, __func__}).dynamic = 1;
}

void acc_unmap_data(void *host) {
  if (!host)
    return;
  Locked device(current_device(__func__));
  Block *block = device->table.containing(address(host));
  if (!block || block->allocation || block->host.begin != address(host))
    fail(__func__, format("%p is not an address that acc_map_data mapped", host));
  if (block->structured > 0)
    fail(__func__, "a data region that is still open uses the data");
  device->table.erase(*block, {{device->number}, {nullptr, __func__}});
  the<Pins>().sweep_all();
}

void *acc_deviceptr(const void *host) {
  if (is_shared(address(host)))
    return const_cast<void *>(host);
  Locked device(current_device(__func__));
  const Block *block = device->table.containing(address(host));
  return block ? pointer(block->to_device(address(host))) : nullptr;
}

void *acc_hostptr(const void *memory) {
  if (is_shared(address(memory)))
    return const_cast<void *>(memory);
  return pointer(Locked(current_device(__func__))->table.to_host(address(memory)).value_or(0));
}

int acc_is_present(const void *host, size_t bytes) {
  if (is_shared(address(host)))
    return 1;
  Locked device(current_device(__func__));
  const Block *block = device->table.containing(address(host));
  return block && block->host.contains(Range::of(host, bytes));
}
