// ACC2CUDA_TIME and ACC2CUDA_TRACE. Work is timed by events in its own stream, which are read in
// batches, so that timing does not stop queues from overlapping.
#pragma once

#include "profile.h"

namespace acc2cuda::runtime {

void start_timing(Interval &interval);
void stop_timing(Interval &interval);

// "sync", or the queue's number.
std::string queue_name(Lane lane);

} // namespace acc2cuda::runtime
