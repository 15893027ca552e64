// Stacks that take turns on one host thread. x86-64 has a switch of its own, since swapcontext
// makes a system call each time; -DACC2CUDA_EMULATOR_UCONTEXT chooses the portable one there too.
#pragma once

#include "memory.h"

#if !defined(__x86_64__) || !defined(__ELF__)
#define ACC2CUDA_EMULATOR_UCONTEXT
#endif

#ifdef ACC2CUDA_EMULATOR_UCONTEXT
#include <ucontext.h>
#endif

namespace acc2cuda_emulator {

/// A thread on a GPU may have 512 KB of local memory.
constexpr size_t fiber_stack_bytes = 1 << 20;

struct Fiber {
  Address stack = 0; ///< its lowest address; 0 for a host thread's own
#ifdef ACC2CUDA_EMULATOR_UCONTEXT
  ucontext_t context;
#else
  void *context;
#endif
};

/// Makes the fiber start at `entry`, which never returns, when it is next switched to.
void start_fiber(Fiber &fiber, void (*entry)());

void switch_fiber(Fiber &from, Fiber &to);

} // namespace acc2cuda_emulator
