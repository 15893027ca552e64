// The calls of launch_support.h.
#include "../launch_support.h"
#include "profile.h"
#include "settings.h"
#include "waits.h"

namespace acc2cuda::runtime {
namespace {

thread_local Interval launch_in_progress;

// A launcher names its site only when it launches, so what it does before takes the latest.
Action launcher_action(Device &device, Stream stream, const char *name) {
  return {Locked(device)->queues.lane_of(stream), {name, latest_site}};
}

} // namespace
} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

void acc2cuda_launching(const char *kernel, const char *site, const unsigned grid[3],
                        const unsigned block[3], acc2cuda_stream_t stream) {
  ++HostHeap::depth; // until acc2cuda_launched
  Action action{Locked(current_device(site))->queues.lane_of(stream), {kernel, site}};
  std::string shape;
  if (is_notified(Kind::launch))
    shape = format(" grid=%ux%ux%u block=%ux%ux%u", grid[0], grid[1], grid[2], block[0], block[1],
                   block[2]);
  launch_in_progress = begin_work(Kind::launch, action, 0, shape.c_str());
}

void acc2cuda_launched(void) {
  const auto [lane, label] = launch_in_progress.action;
  last_launch = label;
  check(GPU_TRY(GetLastError, ()), "the launch", label);
  end_work(launch_in_progress);
  if (the<Settings>().synchronous)
    check(GPU_TRY(StreamSynchronize, (lane.stream)), "the kernel", label);
  launched_synchronously |= lane.synchronous();
  --HostHeap::depth;
}

void *acc2cuda_scratch(size_t bytes, acc2cuda_stream_t stream) {
  Locked device(current_device(latest_site));
  return device->pool.allocate(bytes, nullptr, launcher_action(*device, stream, "scratch"));
}

void acc2cuda_release(void *scratch, acc2cuda_stream_t stream) {
  Locked device(current_device(latest_site));
  device->pool.release(scratch, launcher_action(*device, stream, "scratch"));
}

unsigned *acc2cuda_ticket(acc2cuda_stream_t stream) {
  Locked device(current_device(latest_site));
  unsigned *&ticket = device->tickets[stream];
  if (!ticket) {
    Action action = launcher_action(*device, stream, "ticket");
    ticket = static_cast<unsigned *>(device->pool.allocate(sizeof *ticket, nullptr, action));
    fill(ticket, 0, sizeof *ticket, action);
  }
  return ticket;
}

void acc2cuda_upload(void *device, const void *host, size_t bytes, acc2cuda_stream_t stream) {
  upload_now(device, host, bytes, launcher_action(current_device(latest_site), stream, nullptr));
}

void acc2cuda_download(void *host, const void *device, size_t bytes, acc2cuda_stream_t stream) {
  HostHeap heap;
  download_now(host, device, bytes, launcher_action(current_device(latest_site), stream, nullptr));
}

int acc2cuda_warp_size(void) { return current_device(latest_site).properties.warpSize; }

unsigned acc2cuda_resident_threads(void) {
  const Properties &properties = current_device(latest_site).properties;
  return properties.multiProcessorCount * properties.maxThreadsPerMultiProcessor;
}
