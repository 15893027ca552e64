/* What launchers ask of the runtime. Streams belong to the calling thread's device. */
#ifndef ACC2CUDA_LAUNCH_SUPPORT_H
#define ACC2CUDA_LAUNCH_SUPPORT_H

#include "platform.h"
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These two stand around each <<<...>>>. They report it, time it and check it. */
void acc2cuda_launching(const char *kernel, const char *site, const unsigned grid[3],
                        const unsigned block[3], acc2cuda_stream_t stream);
void acc2cuda_launched(void);

/* Pooled device memory. It may be released as soon as the work that uses it is in the stream. */
void *acc2cuda_scratch(size_t bytes, acc2cuda_stream_t stream);
void acc2cuda_release(void *scratch, acc2cuda_stream_t stream);

/* The stream's own counter in device memory. It is zero, and each kernel must leave it so. */
unsigned *acc2cuda_ticket(acc2cuda_stream_t stream);

/* On return from either, the caller is free to use `host`. */
void acc2cuda_upload(void *device, const void *host, size_t bytes, acc2cuda_stream_t stream);
void acc2cuda_download(void *host, const void *device, size_t bytes, acc2cuda_stream_t stream);

int acc2cuda_warp_size(void);

/* How many threads the device holds at once. */
unsigned acc2cuda_resident_threads(void);

/* Prints the site and the message, and ends the program. */
__attribute__((noreturn)) void acc2cuda_fail(const char *site, const char *message);

#ifdef __cplusplus
}
#endif

#endif
