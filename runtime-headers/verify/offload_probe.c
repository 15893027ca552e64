/* Linked into an OpenMP program with --wrap, to count its regions for `verify`. Each adds a line to
 * ACC2CUDA_PROBE_FILE: "device" if it is known to have run on one, and else "region". */
#include "probe_file.h"
#include <stdint.h>

#define WEAK __attribute__((weak))

WEAK void __real_GOMP_target_ext(int, void (*)(void *), size_t, void **, size_t *, unsigned short *,
                                 unsigned, void **, void **);
void __wrap_GOMP_target_ext(int device, void (*body)(void *), size_t count, void **addresses,
                            size_t *sizes, unsigned short *kinds, unsigned flags, void **depend,
                            void **arguments) {
  note("region\n");
  __real_GOMP_target_ext(device, body, count, addresses, sizes, kinds, flags, depend, arguments);
}

WEAK int __real___tgt_target_kernel(void *, int64_t, int32_t, int32_t, void *, void *);
int __wrap___tgt_target_kernel(void *place, int64_t device, int32_t teams, int32_t threads,
                               void *body, void *arguments) {
  int failed = __real___tgt_target_kernel(place, device, teams, threads, body, arguments);
  note(failed ? "region\n" : "device\n");
  return failed;
}

/* Where nothing is offloaded: libgomp's parallel regions, and the loops of LLVM's runtime. */

WEAK void __real_GOMP_parallel(void (*)(void *), void *, unsigned, unsigned);
void __wrap_GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) {
  note("region\n");
  __real_GOMP_parallel(body, data, threads, flags);
}

WEAK void __real___kmpc_for_static_fini(void *, int32_t);
void __wrap___kmpc_for_static_fini(void *place, int32_t thread) {
  if (thread == 0)
    note("region\n");
  __real___kmpc_for_static_fini(place, thread);
}
