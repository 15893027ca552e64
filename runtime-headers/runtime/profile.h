// Every launch, transfer, wait, allocation and region is announced here. With profiling off, that
// costs two counters and a test.
#pragma once

#include "common.h"
#include <atomic>

namespace acc2cuda::runtime {

enum class Kind { launch, upload, download, copy, enter, exit, wait, allocate, free };
constexpr int kind_count = static_cast<int>(Kind::free) + 1;

const char *name_of(Kind kind);

// Since the program began, over all devices.
struct Tally {
  std::atomic<unsigned long> count{0}, bytes{0};
};
Tally &tally(Kind kind);

// Of the calling thread's latest action.
inline thread_local const char *latest_site = nullptr;

// Counts an action, prints its ACC2CUDA_NOTIFY line, and names it to the emulator.
void announce(Kind kind, const Action &action, size_t bytes = 0, const char *details = "");
bool is_notified(Kind kind);

// Work in a stream, between two events where it is timed.
struct Interval {
  Kind kind;
  Action action;
  size_t bytes;
  Event start, stop;
};

// These two stand around the calls that put a launch or a transfer in its stream.
Interval begin_work(Kind kind, const Action &action, size_t bytes, const char *details = "");
void end_work(Interval interval);

// An NVTX range, in a build with ACC2CUDA_NVTX.
void push_range(const char *name);
void pop_range();

} // namespace acc2cuda::runtime
