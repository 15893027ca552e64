// What the library tells the checker, when that is linked in.
#pragma once

#include "../detail/engine.h"
#include "copies.h"
#include "kernels.h"

namespace acc2cuda_emulator {

class Observer {
public:
  /// Kernels may use the bytes of the allocation's label from now on, or no longer.
  virtual void mapped(const Allocation &) = 0;
  virtual void unmapped(const Allocation &) = 0;

  /// `source` is where the bytes are, which differs from `copy.from` once they are staged.
  virtual void copying(const Copy &copy, const Rows &source) = 0;
  virtual void filled(Address start, size_t bytes) = 0;
  virtual void copies_in_flight_changed() = 0;

  virtual void kernel_begins() = 0;
  virtual void kernel_ends() = 0;
  virtual void block_begins() = 0;
  virtual void block_ends() = 0;
  virtual void shared_declared(const SharedVariable &) = 0;

  /// Threads are numbered within their block. `stack` is all the local memory of this one.
  virtual void thread_runs(unsigned thread, Address stack, size_t stack_bytes) = 0;
  virtual void barrier_opens() = 0;
  virtual void warp_meets(unsigned first_thread, Lanes lanes) = 0;
  virtual void fence(bool device_wide) = 0;

protected:
  ~Observer() = default;
};

extern Observer *observer;

/// Whether this host thread is running a kernel's own code.
extern __thread bool in_kernel __attribute__((tls_model("initial-exec")));

/// Marks the emulator's own work within a kernel. It shares instances of the standard library's
/// templates with the program, and the linker may keep the instrumented copy.
class Unwatched {
public:
  Unwatched() { in_kernel = false; }
  ~Unwatched() { in_kernel = was_in_kernel; }
  Unwatched(const Unwatched &) = delete;

private:
  const bool was_in_kernel = in_kernel;
};

} // namespace acc2cuda_emulator
