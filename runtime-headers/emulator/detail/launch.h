// What `kernel<<<shape>>>(arguments)` becomes: `launcher(call, probe, names..., Shape(shape))`,
// called with the arguments. `call` is a generic lambda that names the kernel, so overloads and
// template arguments resolve as usual and the kernel is inlined into the loop over threads. `probe`
// yields the kernel's type if it has just one; the arguments are then converted at the launch.
#ifndef ACC2CUDA_EMULATOR_LAUNCH_H
#define ACC2CUDA_EMULATOR_LAUNCH_H

#include "engine.h"

#define ACC2CUDA_EMULATOR_UNWATCHED __attribute__((no_sanitize("thread")))

namespace acc2cuda_emulator {

#ifdef ACC2CUDA_EMULATOR_CHECK
/// The checker follows each thread, so it asks for one at a time and sets threadIdx itself.
template <class Body> ACC2CUDA_EMULATOR_UNWATCHED void run_row(const void *body, int, int) {
  (*static_cast<const Body *>(body))();
}
#else
template <class Body> void run_row(const void *__restrict__ body, int high, int low) {
  for (int x = high; x >= low; x--) {
    threadIdx.x = x;
    (*static_cast<const Body *>(body))();
    if (block_has_waited)
      return;
  }
}
#endif

template <class Body> void destroy(void *body) { delete static_cast<Body *>(body); }

template <class Call> struct Launcher {
  Call call;
  const char *kernel, *spelling;
  Shape shape;

  template <class... Values> void operator()(Values... values) const {
    auto body = [call = call, values...]() ACC2CUDA_EMULATOR_UNWATCHED { call(values...); };
    using Body = decltype(body);
    const Argument arguments[] = {{(const void *)__builtin_addressof(values), sizeof values}...,
                                  {nullptr, 0}};
    launch(kernel, shape, {new Body(body), sizeof body, run_row<Body>, destroy<Body>}, arguments,
           spelling);
  }
};

template <class Call, class... Parameters> struct TypedLauncher {
  Launcher<Call> untyped;

  void operator()(Parameters... values) const { untyped(values...); }

  /// With fewer arguments, the kernel's defaults apply.
  template <class... Values, char (*)[sizeof...(Values) < sizeof...(Parameters)] = nullptr>
  void operator()(Values... values) const {
    untyped(values...);
  }
};

struct TypeOf {
  template <class Function> Function *operator()(Function *) const;
};

template <class Probe> auto kernel_type(Probe probe, int) -> decltype(probe(TypeOf{})) {
  return nullptr;
}
template <class Probe> void *kernel_type(Probe, long) { return nullptr; }

template <class Call, class... Parameters>
TypedLauncher<Call, Parameters...> with_type(Launcher<Call> untyped, void (*)(Parameters...)) {
  return {untyped};
}
template <class Call> Launcher<Call> with_type(Launcher<Call> untyped, void *) { return untyped; }

template <class Call, class Probe>
auto launcher(Call call, Probe probe, const char *kernel, const char *spelling, Shape shape) {
  return with_type(Launcher<Call>{call, kernel, spelling, shape}, kernel_type(probe, 0));
}

/// What the rewriter puts first in a kernel that has __launch_bounds__.
inline void launch_bounds(unsigned threads, unsigned = 0, unsigned = 0) {
  if (blockDim.x * blockDim.y * blockDim.z > threads)
    exceed_launch_bounds(threads);
}

} // namespace acc2cuda_emulator

#endif
