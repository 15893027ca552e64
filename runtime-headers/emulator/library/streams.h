// Work is queued, and runs only when something waits for it or the queues are full. Where the order
// is free the newest stream goes first, so that a missing wait changes the result.
#pragma once

#include "devices.h"
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <vector>

namespace acc2cuda_emulator {

struct Stream;

/// All of a stream's work up to a serial number.
struct Mark {
  std::shared_ptr<Stream> stream;
  std::uint64_t serial = 0;
};

struct Work {
  std::uint64_t serial;
  std::vector<Mark> after;
  std::function<void()> action;
};

struct Stream : std::enable_shared_from_this<Stream> {
  int device = 0;
  bool is_null = false;
  bool is_blocking = true; ///< it takes turns with the null stream
  std::list<Work> queue;
  std::uint64_t polled = 0; ///< the work that a query last found unfinished
};

Stream &create_stream(int device, bool is_blocking);

/// Work that is queued in it still runs.
void destroy_stream(Stream &stream);

/// Null stands for the current device's null stream. Yields null for a handle that is not valid.
Stream *stream_for(cudaStream_t handle);

Mark enqueue(Stream &stream, std::function<void()> action, std::vector<Mark> after = {});

/// What new work in the stream would have to wait for.
std::vector<Mark> predecessors(Stream &stream);

bool is_done(const Mark &mark);
inline bool is_idle(Stream &stream) { return predecessors(stream).empty(); }

void finish(std::vector<Mark> marks);
void finish_device(int device);

/// The first query after new work says "not ready", and the next one finishes it.
cudaError_t poll(const std::vector<Mark> &marks);

template <class Body> cudaError_t stream_call(cudaStream_t handle, Body body) {
  return api_call([&] {
    Stream *stream = stream_for(handle);
    return stream ? body(*stream) : cudaErrorInvalidResourceHandle;
  });
}

} // namespace acc2cuda_emulator
