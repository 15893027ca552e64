// malloc, free and assert as kernel files see them: the device's in a kernel, else the host's.
#include "faults.h"
#include "observer.h"
#include <cstdio>
#include <cstdlib>

using namespace acc2cuda_emulator;

extern "C" void *acc2cuda_emulator_malloc(size_t bytes) {
  if (!in_kernel)
    return std::malloc(bytes);
  const Unwatched unwatched;
  const Allocation *allocation = allocate(Space::heap, running_kernel->device, bytes);
  return allocation ? bytes_at(allocation->start) : nullptr;
}

extern "C" void acc2cuda_emulator_free(void *pointer) {
  if (!in_kernel || !pointer)
    return std::free(pointer);
  const Unwatched unwatched;
  const auto found = allocations().find(address_of(pointer));
  if (found == allocations().end() || found->second.space != Space::heap)
    fail_kernel(cudaErrorLaunchFailure, "free of memory that no kernel's malloc returned");
  release(found->second);
}

extern "C" void acc2cuda_emulator_assert_fail(const char *condition, const char *file,
                                              unsigned line, const char *function) {
  char message[2048];
  std::snprintf(message, sizeof message, "%s:%u: %s: Assertion `%s' failed.", file, line, function,
                condition);
  if (in_kernel)
    fail_kernel(cudaErrorAssert, message);
  std::fprintf(stderr, "%s\n", message);
  std::abort();
}
