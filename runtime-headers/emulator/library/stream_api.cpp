// The API of streams and events.
#include "memory.h"
#include "streams.h"
#include <chrono>

namespace acc2cuda_emulator {

struct Event {
  using Clock = std::chrono::steady_clock;
  int device;
  bool is_timed;
  Mark recorded;
  std::shared_ptr<Clock::time_point> reached;
};

using Events = std::map<const void *, std::unique_ptr<Event>>;

template <class Body> static cudaError_t event_call(cudaEvent_t handle, Body body) {
  return api_call([&] {
    const auto found = lasting<Events>().find(handle);
    return found == lasting<Events>().end() ? cudaErrorInvalidResourceHandle : body(*found->second);
  });
}

/// Waiting for an empty stream waits for nothing, unless it is the null stream.
static std::vector<Mark> awaited_with(Stream &stream) {
  if (stream.is_null)
    return predecessors(stream);
  return {{stream.shared_from_this(), stream.queue.empty() ? 0 : stream.queue.back().serial}};
}

static cudaError_t elapsed_time(float *milliseconds, const Event &start, const Event &end) {
  if (!start.reached || !end.reached || !start.is_timed || !end.is_timed)
    return cudaErrorInvalidResourceHandle;
  if (const cudaError_t pending = poll({start.recorded, end.recorded}))
    return pending;
  *milliseconds = std::chrono::duration<float, std::milli>(*end.reached - *start.reached).count();
  return cudaSuccess;
}

} // namespace acc2cuda_emulator

using namespace acc2cuda_emulator;

cudaError_t cudaStreamCreate(cudaStream_t *handle) {
  return cudaStreamCreateWithFlags(handle, cudaStreamDefault);
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *handle, unsigned flags) {
  return api_call([&] {
    *handle = cudaStream_t(&create_stream(current_device(), !(flags & cudaStreamNonBlocking)));
    return cudaSuccess;
  });
}

cudaError_t cudaStreamGetFlags(cudaStream_t handle, unsigned *flags) {
  return stream_call(handle, [&](Stream &stream) {
    *flags = stream.is_blocking ? cudaStreamDefault : cudaStreamNonBlocking;
    return cudaSuccess;
  });
}

cudaError_t cudaStreamDestroy(cudaStream_t handle) {
  return stream_call(handle, [](Stream &stream) {
    if (stream.is_null)
      return cudaErrorInvalidResourceHandle;
    destroy_stream(stream);
    return cudaSuccess;
  });
}

cudaError_t cudaStreamSynchronize(cudaStream_t handle) {
  return stream_call(handle, [](Stream &stream) {
    finish(awaited_with(stream));
    return device(stream.device).failure;
  });
}

cudaError_t cudaStreamQuery(cudaStream_t handle) {
  return stream_call(handle, [](Stream &stream) { return poll(awaited_with(stream)); });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t handle, cudaEvent_t awaited, unsigned) {
  return stream_call(handle, [&](Stream &stream) {
    return event_call(awaited, [&](Event &event) {
      enqueue(stream, nullptr, {event.recorded});
      return cudaSuccess;
    });
  });
}

cudaError_t cudaLaunchHostFunc(cudaStream_t handle, cudaHostFn_t function, void *data) {
  return stream_call(handle, [&](Stream &stream) {
    enqueue(stream, [=] {
      close_device_memory_if_due();
      function(data);
    });
    return cudaSuccess;
  });
}

cudaError_t cudaEventCreate(cudaEvent_t *handle) {
  return cudaEventCreateWithFlags(handle, cudaEventDefault);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *handle, unsigned flags) {
  return api_call([&] {
    Event *event = new Event{current_device(), !(flags & cudaEventDisableTiming), {}, nullptr};
    lasting<Events>()[event].reset(event);
    *handle = cudaEvent_t(event);
    return cudaSuccess;
  });
}

cudaError_t cudaEventDestroy(cudaEvent_t handle) {
  return event_call(handle, [&](Event &) {
    lasting<Events>().erase(handle);
    return cudaSuccess;
  });
}

cudaError_t cudaEventRecord(cudaEvent_t handle, cudaStream_t queue) {
  return stream_call(queue, [&](Stream &stream) {
    return event_call(handle, [&](Event &event) {
      if (event.device != stream.device)
        return cudaErrorInvalidResourceHandle;
      event.reached = std::make_shared<Event::Clock::time_point>();
      event.recorded = enqueue(stream, [time = event.reached] { *time = Event::Clock::now(); });
      return cudaSuccess;
    });
  });
}

cudaError_t cudaEventSynchronize(cudaEvent_t handle) {
  return event_call(handle, [](Event &event) {
    finish({event.recorded});
    return device(event.device).failure;
  });
}

cudaError_t cudaEventQuery(cudaEvent_t handle) {
  return event_call(handle, [](Event &event) { return poll({event.recorded}); });
}

cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t first, cudaEvent_t last) {
  return event_call(first, [&](Event &start) {
    return event_call(last, [&](Event &end) { return elapsed_time(milliseconds, start, end); });
  });
}
