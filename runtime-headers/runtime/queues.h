// OpenACC's queues on one device. The synchronous queue is the null stream, and the others are
// blocking streams: they overlap with each other, and synchronous work comes after all of them.
#pragma once

#include "common.h"
#include <map>
#include <optional>
#include <vector>

namespace acc2cuda::runtime {

constexpr int initial_default_queue = 0;

// What `async` with no argument means on this thread.
inline thread_local int default_queue = initial_default_queue;

// The owning device must be current and locked.
class Queues {
public:
  explicit Queues(int device) : device(device) {}

  // Makes the queue's stream on first use.
  Lane lane(int queue, const char *site);
  // Nothing if the queue was never used.
  std::optional<Lane> find(int queue) const;
  Lane lane_of(Stream stream) const;
  std::vector<Stream> streams() const;

  // The queue now runs on the program's own stream.
  void assign(int queue, Stream stream);
  void clear();

private:
  int device;
  std::map<int, Stream> assigned;
  std::vector<Stream> made;
};

// The caller destroys the event.
Event record_event(Stream stream, Label label);

// Reads the answer of cudaStreamQuery or cudaEventQuery.
bool is_ready(Error answer, Label label);

} // namespace acc2cuda::runtime
