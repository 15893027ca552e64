#include "queues.h"
#include "../openacc.h"
#include "settings.h"
#include <algorithm>

namespace acc2cuda::runtime {
namespace {

// More than any GPU runs at once. Further queues share these, which only adds order.
constexpr size_t most_streams = 128;

int resolve_queue(int queue) {
  if (the<Settings>().synchronous)
    return ACC2CUDA_SYNC;
  if (queue == acc_async_default)
    return initial_default_queue;
  return queue == ACC2CUDA_DEFAULT_QUEUE ? default_queue : queue;
}

} // namespace

Lane Queues::lane(int queue, const char *site) {
  if (std::optional<Lane> known = find(queue))
    return *known;
  queue = resolve_queue(queue);
  Stream stream = nullptr;
  GPU((Label{nullptr, site}), StreamCreate, (&stream));
  made.push_back(stream);
  assigned[queue] = stream;
  return {device, queue, stream};
}

std::optional<Lane> Queues::find(int queue) const {
  queue = resolve_queue(queue);
  if (queue == ACC2CUDA_SYNC)
    return Lane{device, queue, nullptr};
  if (auto found = assigned.find(queue); found != assigned.end())
    return Lane{device, queue, found->second};
  if (made.size() == most_streams)
    return Lane{device, queue, made[static_cast<unsigned>(queue) % most_streams]};
  return std::nullopt;
}

Lane Queues::lane_of(Stream stream) const {
  if (stream)
    for (auto [queue, candidate] : assigned)
      if (candidate == stream)
        return {device, queue, stream};
  return {device, ACC2CUDA_SYNC, stream};
}

std::vector<Stream> Queues::streams() const {
  std::vector<Stream> all = made;
  for (auto [queue, stream] : assigned)
    if (std::find(made.begin(), made.end(), stream) == made.end())
      all.push_back(stream);
  return all;
}

void Queues::assign(int queue, Stream stream) { assigned[resolve_queue(queue)] = stream; }

void Queues::clear() {
  for (Stream stream : made)
    GPU({}, StreamDestroy, (stream));
  made.clear();
  assigned.clear();
}

Event record_event(Stream stream, Label label) {
  Event event = nullptr;
  GPU(label, EventCreateWithFlags, (&event, ACC2CUDA_API(EventDisableTiming)));
  GPU(label, EventRecord, (event, stream));
  return event;
}

bool is_ready(Error answer, Label label) {
  if (answer == ACC2CUDA_API(ErrorNotReady)) {
    (void)GPU_TRY(GetLastError, ()); // some versions of HIP keep this answer as an error
    return false;
  }
  check(answer, "testing a queue", label);
  return true;
}

} // namespace acc2cuda::runtime
