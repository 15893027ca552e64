// The vocabulary of the runtime's parts: ranges, labels, lanes, and how calls fail.
#pragma once

#include "../acc2cuda.h"
#include <cstddef>
#include <cstdint>
#include <string>

namespace acc2cuda::runtime {

using Address = std::uintptr_t;
using Error = ACC2CUDA_API(Error_t);
using Event = ACC2CUDA_API(Event_t);
using Stream = acc2cuda_stream_t;

ACC2CUDA_ADDRESS_ONLY(1) inline Address address(const void *pointer) {
  return reinterpret_cast<Address>(pointer);
}
inline void *pointer(Address at) { return reinterpret_cast<void *>(at); }

struct Range {
  Address begin = 0, end = 0;

  static Range of(const void *start, size_t bytes) {
    return {address(start), address(start) + bytes};
  }
  size_t size() const { return end - begin; }
  bool empty() const { return begin == end; }
  bool contains(Address at) const { return begin <= at && at < end; }
  bool contains(Range other) const { return begin <= other.begin && other.end <= end; }
  bool overlaps(Range other) const { return begin < other.end && other.begin < end; }
  Range hull(Range other) const {
    return {begin < other.begin ? begin : other.begin, end > other.end ? end : other.end};
  }
};

// What messages say of an action. Either part may be null.
struct Label {
  const char *name = nullptr; // a variable or a kernel
  const char *site = nullptr; // "file:line", or the API routine that was called
};

// Where work goes.
struct Lane {
  int device = 0;
  int queue = ACC2CUDA_SYNC;
  Stream stream = nullptr;

  bool synchronous() const { return stream == nullptr; }
};

struct Action {
  Lane lane;
  Label label;
};

__attribute__((format(printf, 1, 2))) std::string format(const char *pattern, ...);

// Prints the site and the message, calls the program's error routine, and exits with status 1.
[[noreturn]] void fail(const char *site, const std::string &message);
void warn_once(const std::string &message);
void check(Error error, const char *call, Label label);

// 'a', or "the data" where the label has no name.
std::string quoted_name(Label label);

// The calling thread's latest launch, to which a failed wait points.
inline thread_local Label last_launch;

// While one of these lives, its thread allocates from the host's heap even with managed memory on.
// The runtime and the driver must not allocate managed memory for their own use.
struct HostHeap {
  static inline thread_local int depth = 0;

  HostHeap() { ++depth; }
  ~HostHeap() { --depth; }
  HostHeap(const HostHeap &) = delete;
};

// The process's one T. It is never destroyed, as static objects may use the device in their
// constructors and destructors.
template <class T> T &the() {
  static T &instance = (HostHeap(), *new T);
  return instance;
}

} // namespace acc2cuda::runtime

// GPU_TRY(Malloc, (&p, n)) is the error of cudaMalloc(&p, n) or hipMalloc(&p, n).
#define GPU_TRY(name, arguments) (HostHeap(), ACC2CUDA_API(name) arguments)

#define GPU_TEXT_(name) #name
#define GPU_TEXT(name) GPU_TEXT_(name)

// The same call, ending the program if it fails.
#define GPU(label, name, arguments)                                                                \
  check(GPU_TRY(name, arguments), GPU_TEXT(ACC2CUDA_API(name)), label)
