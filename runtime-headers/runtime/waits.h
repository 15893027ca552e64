// Waiting for queues, and testing them. The host blocks with the device unlocked, and then lets the
// pool and the pins know what has finished.
#pragma once

#include "device.h"

namespace acc2cuda::runtime {

// This thread has launched a kernel on the synchronous lane and not yet waited for it.
inline thread_local bool launched_synchronously = false;

void wait_for_stream(Device &device, Stream stream, const char *site);
void wait_for_device(Device &device, const char *site);

// `on` is a queue of `device`, or all of them. `queue` is one of the calling thread's device.
void wait_for_queues(Device &device, std::optional<int> on, int queue, const char *site);
bool have_finished(Device &device, std::optional<int> on, const char *site);

} // namespace acc2cuda::runtime
