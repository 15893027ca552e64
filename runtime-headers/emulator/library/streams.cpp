#include "streams.h"
#include <algorithm>
#include <map>

namespace acc2cuda_emulator {

/// A GPU's queue of launches is bounded too.
constexpr size_t max_queued_work = 1024;

struct Streams {
  std::map<const void *, std::shared_ptr<Stream>> by_handle;
  Stream *null_streams[max_devices] = {};
  std::list<std::shared_ptr<Stream>> busy; ///< those with queued work, the longest waiting first
  std::uint64_t last_serial = 0;
  size_t queued = 0;
};

Stream &create_stream(int device, bool is_blocking) {
  const auto stream = std::make_shared<Stream>();
  stream->device = device;
  stream->is_blocking = is_blocking;
  return *(lasting<Streams>().by_handle[stream.get()] = stream);
}

void destroy_stream(Stream &stream) { lasting<Streams>().by_handle.erase(&stream); }

Stream *stream_for(cudaStream_t handle) {
  Streams &streams = lasting<Streams>();
  if (handle) {
    const auto found = streams.by_handle.find(handle);
    return found == streams.by_handle.end() ? nullptr : found->second.get();
  }
  Stream *&stream = streams.null_streams[current_device()];
  if (!stream) {
    stream = &create_stream(current_device(), true);
    stream->is_null = true;
  }
  return stream;
}

template <class Filter> static std::vector<Mark> ends_of_streams(Filter wanted) {
  std::vector<Mark> marks;
  for (const auto &stream : lasting<Streams>().busy)
    if (wanted(*stream))
      marks.push_back({stream, stream->queue.back().serial});
  return marks;
}

std::vector<Mark> predecessors(Stream &stream) {
  return ends_of_streams([&](const Stream &other) {
    return &other == &stream || (other.device == stream.device && other.is_blocking &&
                                 stream.is_blocking && (other.is_null || stream.is_null));
  });
}

bool is_done(const Mark &mark) {
  return !mark.stream || mark.stream->queue.empty() ||
         mark.stream->queue.front().serial > mark.serial;
}

static void run_next(const std::shared_ptr<Stream> &stream) {
  Streams &streams = lasting<Streams>();
  finish(std::move(stream->queue.front().after));
  const std::function<void()> action = std::move(stream->queue.front().action);
  stream->queue.pop_front();
  streams.queued--;
  if (stream->queue.empty())
    streams.busy.remove(stream);
  if (action)
    action();
}

void finish(std::vector<Mark> marks) {
  while (!marks.empty()) {
    const auto newest =
        std::max_element(marks.begin(), marks.end(),
                         [](const Mark &a, const Mark &b) { return a.serial < b.serial; });
    while (!is_done(*newest))
      run_next(newest->stream);
    marks.erase(newest);
  }
}

void finish_device(int device) {
  finish(ends_of_streams([&](const Stream &stream) { return stream.device == device; }));
}

Mark enqueue(Stream &stream, std::function<void()> action, std::vector<Mark> after) {
  Streams &streams = lasting<Streams>();
  for (Mark &mark : predecessors(stream))
    after.push_back(std::move(mark));
  const Mark mark{stream.shared_from_this(), ++streams.last_serial};
  if (stream.queue.empty())
    streams.busy.push_back(mark.stream);
  stream.queue.push_back({mark.serial, std::move(after), std::move(action)});
  if (++streams.queued > (settings().is_host ? 0 : max_queued_work))
    run_next(std::shared_ptr<Stream>(streams.busy.front()));
  return mark;
}

cudaError_t poll(const std::vector<Mark> &marks) {
  bool is_news = false;
  for (const Mark &mark : marks) {
    if (!is_done(mark) && mark.stream->polled < mark.stream->queue.front().serial) {
      mark.stream->polled = mark.stream->queue.back().serial;
      is_news = true;
    }
  }
  if (is_news)
    return cudaErrorNotReady;
  finish(marks);
  return cudaSuccess;
}

} // namespace acc2cuda_emulator
