/* What a program may tell the emulator beyond the runtime API, so that findings and counts carry
 * the names of the original source. All are optional. A `site` is "file:line"; strings are copied.
 */
#ifndef ACC2CUDA_EMULATOR_HOOKS_H
#define ACC2CUDA_EMULATOR_HOOKS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Labels the calling thread's next allocations, copies and launches. Either may be null. */
void acc2cuda_emulator_site(const char *name, const char *site);

/* From this point of `stream`, the first `bytes` of the allocation at `device` stand for a variable
 * and hold no values yet; the rest is out of bounds. `host` may be null. */
void acc2cuda_emulator_mapped(const void *device, const void *host, size_t bytes, const char *name,
                              const char *site, void *stream);

/* From this point of `stream`, all of the allocation is out of bounds. */
void acc2cuda_emulator_unmapped(const void *device, void *stream);

/* The variable last mapped at `device` is an array, of which `first` is the first element there. */
void acc2cuda_emulator_elements(const void *device, size_t element_size, ptrdiff_t first);

/* Lets kernels use any host memory, as on a system with unified memory. */
void acc2cuda_emulator_share_host_memory(void);

int acc2cuda_emulator_in_kernel(void);

/* Gives the devices the limits and the warp width of HIP. Its header calls this before main. */
void acc2cuda_emulator_choose_hip(void);

#ifdef __cplusplus
}
#endif

#endif
