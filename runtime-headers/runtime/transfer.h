// Copies between host and device. On the synchronous lane, the host memory is free for use on
// return.
#pragma once

#include "section.h"

namespace acc2cuda::runtime {

enum class Direction { to_device, to_host };

// `device` is where the plane starts on the device, which has the host's layout. `holder` is the
// allocation that keeps the host memory's pins, or null for a copy that stands alone.
void transfer(Direction direction, Plane host, Address device, const void *holder,
              const Action &action);

// Takes the bytes now, whatever the lane.
void upload_now(void *device, const void *host, size_t bytes, const Action &action);

// Waits for the bytes, whatever the lane.
void download_now(void *host, const void *device, size_t bytes, const Action &action);

void copy_on_device(void *to, const void *from, size_t bytes, const Action &action);
void fill(void *device, int value, size_t bytes, const Action &action);

} // namespace acc2cuda::runtime
