// Older spellings of OpenACC's routines, and those that NVIDIA, PGI and Cray add.
#include "../openacc.h"
#include "profile.h"
#include "settings.h"
#include "waits.h"
#include <cstdio>
#include <cstring>

namespace acc2cuda::runtime {
namespace {

void dump_present(Device &device) {
  Locked locked(device);
  std::fprintf(stderr, "present on device %d: %zu blocks\n", device.number,
               device.table.all().size());
  for (const auto &[end, block] : device.table.all())
    std::fprintf(stderr, "  %s host=%p device=%p bytes=%zu structured=%ld dynamic=%ld site=%s\n",
                 quoted_name(block.label).c_str(), pointer(block.host.begin), pointer(block.device),
                 block.host.size(), block.structured, block.dynamic, block.label.site);
}

} // namespace
} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

void *acc_get_cuda_stream(int queue) { return acc2cuda_stream(queue); }

int acc_set_cuda_stream(int queue, void *stream) {
  Device &device = current_device(__func__);
  if (queue == acc_async_sync || (queue == acc_async_noval && default_queue == acc_async_sync)) {
    if (stream)
      warn_once("acc_set_cuda_stream leaves the synchronous queue on the null stream, which keeps "
                "its order with a blocking stream, but not with a non-blocking one");
    return 0;
  }
  wait_for_queues(device, queue, acc_async_sync, __func__); // the queue keeps its order
  Locked(device)->queues.assign(queue, static_cast<Stream>(stream));
  return 1;
}

void acc_present_dump(void) { dump_present(current_device(__func__)); }

void acc_present_dump_all(void) {
  for (int number = 0; number < device_count(); ++number)
    dump_present(device_numbered(number, __func__));
}

void acc_clear_freelists(void) { Locked(current_device(__func__))->pool.trim(); }

size_t acc_get_memory(void) { return acc_get_property(0, acc_device_current, acc_property_memory); }

size_t acc_get_free_memory(void) {
  return acc_get_property(0, acc_device_current, acc_property_free_memory);
}

unsigned long acc_bytesalloc(void) { return Locked(current_device(__func__))->pool.live_bytes(); }

unsigned long acc_allocs(void) { return tally(Kind::allocate).count; }
unsigned long acc_frees(void) { return tally(Kind::free).count; }
unsigned long acc_copyins(void) { return tally(Kind::upload).count; }
unsigned long acc_copyouts(void) { return tally(Kind::download).count; }
unsigned long acc_bytesin(void) { return tally(Kind::upload).bytes; }
unsigned long acc_bytesout(void) { return tally(Kind::download).bytes; }
unsigned long acc_kernels(void) { return tally(Kind::launch).count; }
unsigned long acc_regions(void) { return tally(Kind::enter).count; }

int cray_acc_get_async_info(int queue, void *stream) {
  Stream found = acc2cuda_stream(queue);
  std::memcpy(stream, &found, sizeof found);
  return 1;
}

int cray_acc_get_debug_global_level(void) { return the<Settings>().debug_level; }

void cray_acc_set_debug_global_level(int level) { the<Settings>().set_debug_level(level); }

// The rest are other names for standard routines.

void *acc_pcopyin(const void *host, size_t bytes) { return acc_copyin(host, bytes); }
void *acc_present_or_copyin(const void *host, size_t bytes) { return acc_copyin(host, bytes); }
void *acc_pcreate(void *host, size_t bytes) { return acc_create(host, bytes); }
void *acc_present_or_create(void *host, size_t bytes) { return acc_create(host, bytes); }
void acc_async_wait(int on) { acc_wait(on); }
void acc_async_wait_all(void) { acc_wait_all(); }
acc_device_t acc_get_device(void) { return acc_get_device_type(); }
void acc_set_device(acc_device_t type) { acc_set_device_type(type); }
void acc_update_host(void *host, size_t bytes) { acc_update_self(host, bytes); }
void acc_update_host_async(void *host, size_t bytes, int queue) {
  acc_update_self_async(host, bytes, queue);
}
void acc_updatein(const void *host, size_t bytes) { acc_update_device(host, bytes); }
void acc_updatein_async(const void *host, size_t bytes, int queue) {
  acc_update_device_async(host, bytes, queue);
}
void acc_updateout(void *host, size_t bytes) { acc_update_self(host, bytes); }
void acc_updateout_async(void *host, size_t bytes, int queue) {
  acc_update_self_async(host, bytes, queue);
}
void *cray_acc_malloc(size_t bytes) { return acc_malloc(bytes); }
void cray_acc_free(void *device) { acc_free(device); }
void *cray_acc_create(void *host, size_t bytes) { return acc_create(host, bytes); }
void *cray_acc_copyin(const void *host, size_t bytes) { return acc_copyin(host, bytes); }
void cray_acc_copyout(void *host, size_t bytes) { acc_copyout(host, bytes); }
void cray_acc_delete(const void *host, size_t bytes) { acc_delete(host, bytes); }
void cray_acc_update_device(const void *host, size_t bytes) { acc_update_device(host, bytes); }
void cray_acc_update_host(void *host, size_t bytes) { acc_update_self(host, bytes); }
void cray_acc_map_data(void *host, void *device, size_t bytes) {
  acc_map_data(host, device, bytes);
}
void cray_acc_unmap_data(void *host) { acc_unmap_data(host); }
void *cray_acc_deviceptr(const void *host) { return acc_deviceptr(host); }
void *cray_acc_hostptr(const void *device) { return acc_hostptr(device); }
int cray_acc_is_present(const void *host, size_t bytes) { return acc_is_present(host, bytes); }
void cray_acc_memcpy_to_device(void *device, const void *host, size_t bytes) {
  acc_memcpy_to_device(device, host, bytes);
}
void cray_acc_memcpy_to_host(void *host, const void *device, size_t bytes) {
  acc_memcpy_from_device(host, device, bytes);
}
void cray_acc_update_device_async(const void *host, size_t bytes, int queue) {
  acc_update_device_async(host, bytes, queue);
}
void cray_acc_update_host_async(void *host, size_t bytes, int queue) {
  acc_update_self_async(host, bytes, queue);
}
void cray_acc_memcpy_to_device_async(void *device, const void *host, size_t bytes, int queue) {
  acc_memcpy_to_device_async(device, host, bytes, queue);
}
void cray_acc_memcpy_to_host_async(void *host, const void *device, size_t bytes, int queue) {
  acc_memcpy_from_device_async(host, device, bytes, queue);
}
