// Copies and fills. An async copy from pageable memory takes its source before it returns. One to
// pageable memory is deferred like any other: CUDA says only that it might be synchronous.
#include "copies.h"
#include "observer.h"
#include "statistics.h"
#include "streams.h"
#include <cstring>

namespace acc2cuda_emulator {

constexpr size_t max_staged_bytes = 256 << 20;
static size_t staged_bytes;

std::list<Copy> &copies_in_flight() { return lasting<std::list<Copy>>(); }

/// Checks an end of a copy against where the caller says that it is.
static bool locate(Rows &rows, cudaMemcpyKind kind, bool is_said_on_device) {
  const Allocation *allocation = allocation_holding(rows.start);
  if (!rows.start || (!allocation && device_holding(rows.start) >= 0))
    return false;
  if (!allocation || allocation->space == Space::registered)
    return !is_said_on_device || allocation || settings().host_memory_is_shared;
  rows.is_on_device = allocation->is_on_device() || allocation->space == Space::symbol;
  return allocation->holds(rows.start, rows.end() - rows.start) &&
         (is_said_on_device || kind == cudaMemcpyDefault || settings().is_host ||
          !rows.is_on_device);
}

static void move_rows(const Rows &to, const Rows &from) {
  for (size_t index = 0; index < to.height; index++)
    std::memmove(bytes_at(to.row(index)), bytes_at(from.row(index)), to.width);
}

/// `source` is `copy.from`, or where that was staged.
static void perform(const Copy &copy, const Rows &source) {
  note_operation(std::hash<std::string>()(copy.site) + copy.bytes() * 2 + copy.is_upload());
  open_memory_at(copy.to.start);
  open_memory_at(source.start);
  if (observer)
    observer->copying(copy, source);
  move_rows(copy.to, source);
}

static void enqueue_staged(Stream &stream, const Copy &copy) {
  // The driver may wait for the stream before it stages, and must where the stream fills the
  // source.
  bool must_wait = staged_bytes + copy.bytes() > max_staged_bytes;
  for (const Copy &other : copies_in_flight())
    must_wait |= other.to.overlaps(copy.from.start, copy.from.end() - copy.from.start);
  if (must_wait) {
    finish(predecessors(stream));
    return perform(copy, copy.from);
  }
  const std::shared_ptr<char[]> buffer(new char[copy.bytes()]);
  const Rows staged{address_of(buffer.get()), copy.to.width, copy.to.width, copy.to.height};
  move_rows(staged, copy.from);
  staged_bytes += copy.bytes();
  enqueue(stream, [copy, staged, buffer] {
    perform(copy, staged);
    staged_bytes -= copy.bytes();
  });
}

static void enqueue_in_flight(Stream &stream, const Copy &copy) {
  const auto entry = copies_in_flight().insert(copies_in_flight().end(), copy);
  if (observer)
    observer->copies_in_flight_changed();
  enqueue(stream, [entry] {
    perform(*entry, entry->from);
    copies_in_flight().erase(entry);
    if (observer)
      observer->copies_in_flight_changed();
  });
}

static Copy describe_copy(const Rows &to, const Rows &from) {
  Copy copy{to, from, nullptr, 0, current_site()};
  if (!to.is_on_device && !from.is_on_device)
    return copy;
  const Allocation &allocation = *allocation_holding(copy.device_end().start);
  copy.label = allocation.newest_label;
  copy.offset_in_label = copy.device_end().start - allocation.start;
  if (copy.is_upload() || copy.is_download()) {
    (copy.is_upload() ? statistics().bytes_to_device : statistics().bytes_to_host) += copy.bytes();
    if (!copy.label->host)
      copy.label->host = copy.host_end().start - copy.offset_in_label;
  }
  return copy;
}

static cudaError_t copy_rows(Rows to, Rows from, cudaMemcpyKind kind, cudaStream_t handle,
                             bool is_async) {
  return stream_call(handle, [&](Stream &stream) {
    if (unsigned(kind) > cudaMemcpyDefault)
      return cudaErrorInvalidMemcpyDirection;
    if (to.width > to.pitch || from.width > from.pitch)
      return cudaErrorInvalidPitchValue;
    if (to.width == 0 || to.height == 0)
      return cudaSuccess;
    const bool within_device = kind == cudaMemcpyDeviceToDevice;
    if (!locate(to, kind, within_device || kind == cudaMemcpyHostToDevice) ||
        !locate(from, kind, within_device || kind == cudaMemcpyDeviceToHost))
      return cudaErrorInvalidValue;
    const Copy copy = describe_copy(to, from);
    if (to.is_on_device && from.is_on_device) {
      enqueue(stream, [copy] { perform(copy, copy.from); });
    } else if (!is_async || !copy.label) {
      finish(predecessors(stream));
      perform(copy, from);
    } else if (copy.is_upload() && !allocation_holding(from.start)) {
      enqueue_staged(stream, copy);
    } else {
      enqueue_in_flight(stream, copy);
    }
    return cudaSuccess;
  });
}

static Rows one_row(const void *start, size_t bytes) {
  return {address_of(start), bytes, bytes, 1};
}

} // namespace acc2cuda_emulator

using namespace acc2cuda_emulator;

cudaError_t cudaMemcpy(void *to, const void *from, size_t bytes, cudaMemcpyKind kind) {
  return copy_rows(one_row(to, bytes), one_row(from, bytes), kind, nullptr, false);
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return copy_rows(one_row(to, bytes), one_row(from, bytes), kind, stream, true);
}

cudaError_t cudaMemcpy2D(void *to, size_t to_pitch, const void *from, size_t from_pitch,
                         size_t width, size_t height, cudaMemcpyKind kind) {
  return copy_rows({address_of(to), to_pitch, width, height},
                   {address_of(from), from_pitch, width, height}, kind, nullptr, false);
}

cudaError_t cudaMemcpy2DAsync(void *to, size_t to_pitch, const void *from, size_t from_pitch,
                              size_t width, size_t height, cudaMemcpyKind kind,
                              cudaStream_t stream) {
  return copy_rows({address_of(to), to_pitch, width, height},
                   {address_of(from), from_pitch, width, height}, kind, stream, true);
}

cudaError_t cudaMemcpyPeerAsync(void *to, int to_device, const void *from, int from_device,
                                size_t bytes, cudaStream_t stream) {
  if (!is_device(to_device) || !is_device(from_device))
    return remember(cudaErrorInvalidDevice);
  return cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, stream);
}

/// It is ordered with all work on the current device and on those at either end.
cudaError_t cudaMemcpyPeer(void *to, int to_device, const void *from, int from_device,
                           size_t bytes) {
  return api_call([&] {
    for (const int number : {current_device(), to_device, from_device})
      finish_device(number);
    const cudaError_t error = cudaMemcpyPeerAsync(to, to_device, from, from_device, bytes, nullptr);
    finish_device(current_device());
    return error;
  });
}

cudaError_t cudaMemcpyToSymbol(const void *symbol, const void *from, size_t bytes, size_t offset,
                               cudaMemcpyKind kind) {
  void *to;
  const cudaError_t error = cudaGetSymbolAddress(&to, symbol);
  return error ? error : cudaMemcpy(static_cast<char *>(to) + offset, from, bytes, kind);
}

cudaError_t cudaMemcpyFromSymbol(void *to, const void *symbol, size_t bytes, size_t offset,
                                 cudaMemcpyKind kind) {
  void *from;
  const cudaError_t error = cudaGetSymbolAddress(&from, symbol);
  return error ? error : cudaMemcpy(to, static_cast<char *>(from) + offset, bytes, kind);
}

cudaError_t cudaMemsetAsync(void *pointer, int value, size_t bytes, cudaStream_t handle) {
  return stream_call(handle, [&](Stream &stream) {
    Rows target = one_row(pointer, bytes);
    if (bytes == 0)
      return cudaSuccess;
    if (!locate(target, cudaMemcpyDeviceToDevice, true))
      return cudaErrorInvalidValue;
    enqueue(stream, [=] {
      note_operation(target.start + 1);
      open_memory_at(target.start);
      if (observer)
        observer->filled(target.start, bytes);
      std::memset(pointer, value, bytes);
    });
    return cudaSuccess;
  });
}

/// It does not wait, unless the memory is pinned.
cudaError_t cudaMemset(void *pointer, int value, size_t bytes) {
  return api_call([&] {
    const cudaError_t error = cudaMemsetAsync(pointer, value, bytes, nullptr);
    const Allocation *allocation = allocation_holding(address_of(pointer));
    const bool is_pinned = allocation && (allocation->space == Space::pinned ||
                                          allocation->space == Space::registered);
    return !error && is_pinned ? cudaStreamSynchronize(nullptr) : error;
  });
}
