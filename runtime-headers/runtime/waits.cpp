#include "waits.h"
#include "pins.h"
#include "profile.h"

namespace acc2cuda::runtime {
namespace {

std::vector<Stream> streams_of(Device &device, std::optional<int> on) {
  Locked locked(device);
  if (!on)
    return device.queues.streams();
  std::optional<Lane> lane = device.queues.find(*on);
  return lane ? std::vector<Stream>{lane->stream} : std::vector<Stream>{};
}

void settle(Device &device, Stream stream, unsigned long mark) {
  Locked(device)->pool.settle(stream, mark);
  the<Pins>().sweep(stream);
}

Event record_event_on(Device &device, Stream stream, Label label) {
  Visit visit(device);
  return record_event(stream, label);
}

} // namespace

void wait_for_stream(Device &device, Stream stream, const char *site) {
  Visit visit(device);
  Action action{Locked(device)->queues.lane_of(stream), {nullptr, site}};
  unsigned long mark = Locked(device)->pool.mark();
  announce(Kind::wait, action);
  GPU(action.label, StreamSynchronize, (stream));
  if (!stream)
    launched_synchronously = false;
  settle(device, stream, mark);
}

void wait_for_device(Device &device, const char *site) {
  Visit visit(device);
  Action action{{device.number}, {nullptr, site}};
  unsigned long mark = Locked(device)->pool.mark();
  announce(Kind::wait, action, 0, " on=all");
  GPU(action.label, DeviceSynchronize, ());
  launched_synchronously = false;
  Locked(device)->pool.settle_all(mark);
  the<Pins>().sweep_all();
}

void wait_for_queues(Device &device, std::optional<int> on, int queue, const char *site) {
  Action action{Locked(current_device(site))->queues.lane(queue, site), {nullptr, site}};
  if (action.lane.synchronous() && !on)
    return wait_for_device(device, site);
  for (Stream stream : streams_of(device, on)) {
    if (action.lane.synchronous()) {
      wait_for_stream(device, stream, site);
    } else if (stream != action.lane.stream) {
      announce(Kind::wait, action, 0, on ? format(" on=%d", *on).c_str() : " on=all");
      Event event = record_event_on(device, stream, action.label);
      GPU(action.label, StreamWaitEvent, (action.lane.stream, event, 0));
      GPU(action.label, EventDestroy, (event));
    }
  }
}

bool have_finished(Device &device, std::optional<int> on, const char *site) {
  Visit visit(device);
  unsigned long mark = Locked(device)->pool.mark();
  for (Stream stream : streams_of(device, on)) {
    if (!is_ready(GPU_TRY(StreamQuery, (stream)), {nullptr, site}))
      return false;
    settle(device, stream, mark);
  }
  return true;
}

} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

void acc2cuda_wait(int on, const char *site, int queue) {
  wait_for_queues(current_device(site), on, queue, site);
}

void acc2cuda_wait_all(const char *site, int queue) {
  wait_for_queues(current_device(site), {}, queue, site);
}

void acc2cuda_wait_device(int device, int on, const char *site, int queue) {
  wait_for_queues(device_numbered(device, site), on, queue, site);
}

void acc2cuda_wait_all_device(int device, const char *site, int queue) {
  wait_for_queues(device_numbered(device, site), {}, queue, site);
}

acc2cuda_stream_t acc2cuda_stream(int queue) {
  return Locked(current_device(nullptr))->queues.lane(queue, nullptr).stream;
}
