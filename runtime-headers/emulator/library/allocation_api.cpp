// The API that allocates, frees and describes memory, and the hooks that name it.
#include "../detail/engine.h"
#include "devices.h"
#include "memory.h"
#include "observer.h"
#include "statistics.h"
#include "streams.h"
#include <cstring>

namespace acc2cuda_emulator {

static cudaError_t allocate_for_host(Space space, void **pointer, size_t bytes) {
  return api_call([&] {
    if (!pointer)
      return cudaErrorInvalidValue;
    *pointer = nullptr;
    if (bytes == 0)
      return cudaSuccess;
    Allocation *allocation = allocate(space, current_device(), bytes);
    if (!allocation)
      return cudaErrorMemoryAllocation;
    allocation->label->name = current_name();
    allocation->label->site = current_site();
    statistics().allocations++;
    *pointer = bytes_at(allocation->start);
    return cudaSuccess;
  });
}

static Allocation *allocation_at(const void *pointer) {
  const auto found = allocations().find(address_of(pointer));
  return found == allocations().end() ? nullptr : &found->second;
}

static bool is_from_malloc(const Allocation *allocation) {
  return allocation && (allocation->space == Space::device || allocation->space == Space::managed);
}

/// Work that is still queued may use the memory, so freeing waits for it.
static cudaError_t finish_and_release(const void *pointer) {
  finish_device(current_device());
  if (const Allocation *allocation = allocation_at(pointer))
    finish_device(allocation->device);
  Allocation *allocation = allocation_at(pointer);
  if (!allocation)
    return cudaErrorInvalidValue; // a queued cudaFreeAsync came first
  release(*allocation);
  return cudaSuccess;
}

/// With no label, unmaps.
static void relabel(Allocation &allocation, const std::shared_ptr<Label> &label) {
  if (observer)
    observer->unmapped(allocation);
  allocation.is_mapped = label != nullptr;
  if (!label)
    return;
  allocation.label = label;
  if (allocation.is_on_device()) {
    note_operation(std::hash<std::string>()(label->site + label->name));
    open_memory_at(allocation.start);
    std::memset(bytes_at(allocation.start), poison, allocation.bytes);
  }
  if (observer)
    observer->mapped(allocation);
}

static void relabel_in_order(Allocation &allocation, const std::shared_ptr<Label> &label,
                             Stream &stream) {
  // A block that nothing uses is mapped at once: any stream may go on to use it, as on a GPU.
  if (allocation.queued_changes == 0 && (label || is_idle(stream)))
    return relabel(allocation, label);
  allocation.queued_changes++;
  enqueue(stream, [start = allocation.start, label] {
    if (Allocation *allocation = allocation_at(bytes_at(start))) {
      allocation->queued_changes--;
      relabel(*allocation, label);
    }
  });
}

bool declare_device(const volatile void *variable, size_t bytes, const char *name) {
  const Exclusive exclusive;
  const Unwatched unwatched;
  if (!allocation_holding(address_of(variable))) {
    Allocation &allocation = adopt(Space::symbol, address_of(variable), bytes);
    allocation.label->name = name;
    if (observer)
      observer->mapped(allocation);
  }
  return true;
}

} // namespace acc2cuda_emulator

using namespace acc2cuda_emulator;

cudaError_t cudaMalloc(void **pointer, size_t bytes) {
  return allocate_for_host(Space::device, pointer, bytes);
}

cudaError_t cudaMallocPitch(void **pointer, size_t *pitch, size_t width, size_t height) {
  *pitch = (width + 511) / 512 * 512;
  return cudaMalloc(pointer, *pitch * height);
}

cudaError_t cudaMallocManaged(void **pointer, size_t bytes, unsigned) {
  return allocate_for_host(Space::managed, pointer, bytes);
}

cudaError_t cudaMallocAsync(void **pointer, size_t bytes, cudaStream_t handle) {
  return stream_call(handle, [&](Stream &) { return cudaMalloc(pointer, bytes); });
}

cudaError_t cudaMallocHost(void **pointer, size_t bytes) {
  return allocate_for_host(Space::pinned, pointer, bytes);
}

cudaError_t cudaHostAlloc(void **pointer, size_t bytes, unsigned) {
  return cudaMallocHost(pointer, bytes);
}

cudaError_t cudaFree(void *pointer) {
  return api_call([&] {
    if (!pointer)
      return cudaSuccess;
    return is_from_malloc(allocation_at(pointer)) ? finish_and_release(pointer)
                                                  : cudaErrorInvalidValue;
  });
}

cudaError_t cudaFreeAsync(void *pointer, cudaStream_t handle) {
  return stream_call(handle, [&](Stream &stream) {
    if (!is_from_malloc(allocation_at(pointer)))
      return pointer ? cudaErrorInvalidValue : cudaSuccess;
    enqueue(stream, [pointer] {
      if (Allocation *allocation = allocation_at(pointer))
        release(*allocation);
    });
    return cudaSuccess;
  });
}

cudaError_t cudaFreeHost(void *pointer) {
  return api_call([&] {
    const Allocation *allocation = allocation_at(pointer);
    if (!allocation || allocation->space != Space::pinned)
      return pointer ? cudaErrorInvalidValue : cudaSuccess;
    return finish_and_release(pointer);
  });
}

cudaError_t cudaHostRegister(void *pointer, size_t bytes, unsigned flags) {
  return api_call([&] {
    const Address start = address_of(pointer);
    if (!pointer || bytes == 0 || device_holding(start) >= 0)
      return cudaErrorInvalidValue;
    const auto next = allocations().lower_bound(start);
    if (allocation_holding(start) || (next != allocations().end() && next->first < start + bytes))
      return cudaErrorHostMemoryAlreadyRegistered;
    Allocation &allocation = adopt(Space::registered, start, bytes);
    allocation.is_mapped = false;
    if (flags & cudaHostRegisterMapped)
      relabel(allocation, allocation.label);
    return cudaSuccess;
  });
}

cudaError_t cudaHostUnregister(void *pointer) {
  return api_call([&] {
    const Allocation *allocation = allocation_at(pointer);
    if (!allocation || allocation->space != Space::registered)
      return cudaErrorHostMemoryNotRegistered;
    return finish_and_release(pointer);
  });
}

cudaError_t cudaHostGetDevicePointer(void **pointer, void *host, unsigned) {
  return api_call([&] {
    Allocation *allocation = allocation_holding(address_of(host));
    if (!allocation || allocation->is_on_device())
      return cudaErrorInvalidValue;
    if (!allocation->is_mapped)
      relabel(*allocation, allocation->label);
    *pointer = host;
    return cudaSuccess;
  });
}

cudaError_t cudaMemGetInfo(size_t *available, size_t *total) {
  return api_call([&] {
    *total = settings().device_memory;
    *available = *total - bytes_in_use(current_device(), Space::device);
    return cudaSuccess;
  });
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes *attributes, const void *pointer) {
  return api_call([&] {
    const Allocation *allocation = allocation_holding(address_of(pointer));
    const cudaMemoryType type = !allocation                           ? cudaMemoryTypeUnregistered
                                : allocation->space == Space::managed ? cudaMemoryTypeManaged
                                : allocation->is_on_device() || allocation->space == Space::symbol
                                    ? cudaMemoryTypeDevice
                                    : cudaMemoryTypeHost;
    void *same = const_cast<void *>(pointer);
    *attributes = {type,
                   allocation ? allocation->device : -2,
                   allocation ? same : nullptr,
                   type == cudaMemoryTypeDevice ? nullptr : same,
                   type,
                   type == cudaMemoryTypeManaged};
    return cudaSuccess;
  });
}

cudaError_t cudaGetSymbolAddress(void **pointer, const void *symbol) {
  return api_call([&] {
    const Allocation *allocation = allocation_at(symbol);
    if (!allocation || allocation->space != Space::symbol)
      return cudaErrorInvalidSymbol;
    *pointer = const_cast<void *>(symbol);
    return cudaSuccess;
  });
}

void acc2cuda_emulator_mapped(const void *pointer, const void *host, size_t bytes, const char *name,
                              const char *site, void *handle) {
  stream_call(cudaStream_t(handle), [&](Stream &stream) {
    if (Allocation *allocation = allocation_at(pointer)) {
      allocation->newest_label =
          std::make_shared<Label>(Label{name ? name : "", site ? site : "",
                                        std::min(bytes, allocation->bytes), address_of(host)});
      relabel_in_order(*allocation, allocation->newest_label, stream);
    }
    return cudaSuccess;
  });
}

void acc2cuda_emulator_unmapped(const void *pointer, void *handle) {
  stream_call(cudaStream_t(handle), [&](Stream &stream) {
    if (Allocation *allocation = allocation_at(pointer))
      relabel_in_order(*allocation, nullptr, stream);
    return cudaSuccess;
  });
}

void acc2cuda_emulator_elements(const void *pointer, size_t element_size, ptrdiff_t first) {
  const Exclusive exclusive;
  if (Allocation *allocation = allocation_at(pointer)) {
    allocation->newest_label->element_size = element_size;
    allocation->newest_label->first_element = first;
  }
}
