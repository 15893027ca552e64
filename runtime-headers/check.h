/* ACC2CUDA_CHECK(cudaMemcpy(d_u, u, bytes, cudaMemcpyHostToDevice), "u", "heat.c:12") makes the
 * call, profiles it, and ends the program with the name and the site if it fails.
 *
 * It pastes a prefix onto the call, so that the runtime sees the arguments. Only the calls listed
 * below can be checked this way. A size of zero is valid. Memory from a checked cudaMallocAsync
 * comes from the runtime's pool, and goes back through a checked cudaFreeAsync or cudaFree. */
#ifndef ACC2CUDA_CHECK_H
#define ACC2CUDA_CHECK_H

#include "platform.h"
#include <stddef.h>

#define ACC2CUDA_CHECK(call, name, site) (acc2cuda_label(name, site), acc2cuda_##call)

#ifdef __cplusplus
extern "C" {
#endif

/* Names the calling thread's next checked call. */
void acc2cuda_label(const char *name, const char *site);

/* `address` is that of a pointer of any type; `kind` is a cudaMemcpyKind or a hipMemcpyKind. */
void acc2cuda_checked_malloc(void *address, size_t bytes);
void acc2cuda_checked_malloc_async(void *address, size_t bytes, acc2cuda_stream_t stream);
void acc2cuda_checked_free(const void *device) ACC2CUDA_ADDRESS_ONLY(1);
void acc2cuda_checked_free_async(const void *device, acc2cuda_stream_t stream)
    ACC2CUDA_ADDRESS_ONLY(1);
void acc2cuda_checked_memcpy(void *to, const void *from, size_t bytes, int kind);
void acc2cuda_checked_memcpy_async(void *to, const void *from, size_t bytes, int kind,
                                   acc2cuda_stream_t stream);
void acc2cuda_checked_memset(void *device, int value, size_t bytes);
void acc2cuda_checked_memset_async(void *device, int value, size_t bytes, acc2cuda_stream_t stream);
void acc2cuda_checked_stream_synchronize(acc2cuda_stream_t stream);
void acc2cuda_checked_device_synchronize(void);

#ifdef __cplusplus
}
#endif

#ifdef ACC2CUDA_HIP
#define acc2cuda_hipMalloc acc2cuda_checked_malloc
#define acc2cuda_hipMallocAsync acc2cuda_checked_malloc_async
#define acc2cuda_hipFree acc2cuda_checked_free
#define acc2cuda_hipFreeAsync acc2cuda_checked_free_async
#define acc2cuda_hipMemcpy acc2cuda_checked_memcpy
#define acc2cuda_hipMemcpyAsync acc2cuda_checked_memcpy_async
#define acc2cuda_hipMemset acc2cuda_checked_memset
#define acc2cuda_hipMemsetAsync acc2cuda_checked_memset_async
#define acc2cuda_hipStreamSynchronize acc2cuda_checked_stream_synchronize
#define acc2cuda_hipDeviceSynchronize acc2cuda_checked_device_synchronize
#else
#define acc2cuda_cudaMalloc acc2cuda_checked_malloc
#define acc2cuda_cudaMallocAsync acc2cuda_checked_malloc_async
#define acc2cuda_cudaFree acc2cuda_checked_free
#define acc2cuda_cudaFreeAsync acc2cuda_checked_free_async
#define acc2cuda_cudaMemcpy acc2cuda_checked_memcpy
#define acc2cuda_cudaMemcpyAsync acc2cuda_checked_memcpy_async
#define acc2cuda_cudaMemset acc2cuda_checked_memset
#define acc2cuda_cudaMemsetAsync acc2cuda_checked_memset_async
#define acc2cuda_cudaStreamSynchronize acc2cuda_checked_stream_synchronize
#define acc2cuda_cudaDeviceSynchronize acc2cuda_checked_device_synchronize
#endif

#endif
