// What compiled kernels call in the emulator's library. One kernel runs at a time, and one of its
// threads at a time, so the running thread's coordinates are plain global variables.
#ifndef ACC2CUDA_EMULATOR_ENGINE_H
#define ACC2CUDA_EMULATOR_ENGINE_H

#include "api.h"
#include "vector_types.h"

// Reads of constants are not instrumented, and no thread sees its own coordinates change.
#ifdef ACC2CUDA_EMULATOR_CHECK
#define ACC2CUDA_EMULATOR_REGISTER extern const
#else
#define ACC2CUDA_EMULATOR_REGISTER extern
#endif

ACC2CUDA_EMULATOR_REGISTER uint3 threadIdx, blockIdx, blockDim, gridDim;

namespace acc2cuda_emulator {

/// One bit for each lane of a warp.
using Lanes = unsigned long long;

/// In place of a mask: whichever lanes arrive once no other can.
constexpr Lanes converged = 0;

/// Whether a thread of the running block has had to wait for another.
extern bool block_has_waited;

struct Shape {
  dim3 grid, block;
  size_t shared_bytes;
  CUstream_st *stream;
  Shape(dim3 blocks, dim3 threads, size_t shared = 0, CUstream_st *queue = nullptr)
      : grid(blocks), block(threads), shared_bytes(shared), stream(queue) {}
};

struct Argument {
  const void *value;
  size_t size;
};

/// A kernel bound to its arguments.
struct Closure {
  void *data;
  size_t size;
  /// Runs the threads of one row from `high` down to `low`, or up to the first that has to wait.
  void (*run)(const void *data, int high, int low);
  void (*destroy)(void *data);
};

/// `spelling` holds the arguments as written, each followed by a newline.
void launch(const char *kernel, const Shape &shape, Closure closure, const Argument *arguments,
            const char *spelling);

/// Returns the number of threads that voted true.
int barrier(bool vote, const char *file, int line);

struct Exchange {
  unsigned long long value; ///< what the source lane offered
  Lanes present, votes;     ///< who took part, and who offered other than zero
};
Exchange exchange(Lanes lanes, unsigned long long offer, unsigned source_lane);
unsigned lane();
unsigned warp_width();

void fence(bool device_wide);

/// Called when a thread may be spinning on a lock: now and then, lets the others run.
void spin();

[[noreturn]] void trap();
[[noreturn]] void exceed_launch_bounds(unsigned threads);

// The rewriter adds these calls to declarations.
bool declare_shared(const volatile void *variable, size_t bytes, const char *name);
bool declare_device(const volatile void *variable, size_t bytes, const char *name);
extern char dynamic_shared[] ACC2CUDA_EMULATOR_SYMBOL(acc2cuda_emulator_dynamic_shared);

} // namespace acc2cuda_emulator

#endif
