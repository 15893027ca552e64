/* The OpenACC 3.3 runtime API, its older spellings, and vendors' extensions. */
#ifndef ACC2CUDA_OPENACC_H
#define ACC2CUDA_OPENACC_H

#include "openacc_version.h"
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum acc_device_t {
  acc_device_current = -1,
  acc_device_none = 0,
  acc_device_default = 1,
  acc_device_host = 2,
  acc_device_multicore = 3,
  acc_device_not_host = 4,
  acc_device_nvidia = 5, /* in a HIP build it also names the GPU, so that old calls keep working */
  acc_device_radeon = 8
} acc_device_t;

typedef enum acc_device_property_t {
  acc_property_memory = 1,
  acc_property_free_memory = 2,
  acc_property_shared_memory_support = 3,
  acc_property_name = 0x10001,
  acc_property_vendor = 0x10002,
  acc_property_driver = 0x10003
} acc_device_property_t;

enum { acc_async_noval = -1, acc_async_sync = -2, acc_async_default = -3 };

/* Devices */
int acc_get_num_devices(acc_device_t type);
void acc_set_device_type(acc_device_t type);
acc_device_t acc_get_device_type(void);
void acc_set_device_num(int number, acc_device_t type);
int acc_get_device_num(acc_device_t type);
size_t acc_get_property(int number, acc_device_t type, acc_device_property_t property);
const char *acc_get_property_string(int number, acc_device_t type, acc_device_property_t property);
void acc_init(acc_device_t type);
void acc_init_device(int number, acc_device_t type);
void acc_shutdown(acc_device_t type);
void acc_shutdown_device(int number, acc_device_t type);
int acc_on_device(acc_device_t type);

/* Queues */
int acc_async_test(int on);
int acc_async_test_device(int on, int number);
int acc_async_test_all(void);
int acc_async_test_all_device(int number);
void acc_wait(int on);
void acc_wait_device(int on, int number);
void acc_wait_async(int on, int queue);
void acc_wait_device_async(int on, int queue, int number);
void acc_wait_all(void);
void acc_wait_all_device(int number);
void acc_wait_all_async(int queue);
void acc_wait_all_device_async(int queue, int number);
int acc_wait_any(int count, int queues[]);
int acc_wait_any_device(int count, int queues[], int number);
int acc_get_default_async(void);
void acc_set_default_async(int queue);

/* Data */
void *acc_malloc(size_t bytes);
void acc_free(void *device);
void *acc_copyin(const void *host, size_t bytes);
void acc_copyin_async(const void *host, size_t bytes, int queue);
void *acc_create(void *host, size_t bytes);
void acc_create_async(void *host, size_t bytes, int queue);
void acc_copyout(void *host, size_t bytes);
void acc_copyout_async(void *host, size_t bytes, int queue);
void acc_copyout_finalize(void *host, size_t bytes);
void acc_copyout_finalize_async(void *host, size_t bytes, int queue);
void acc_delete(const void *host, size_t bytes);
void acc_delete_async(const void *host, size_t bytes, int queue);
void acc_delete_finalize(const void *host, size_t bytes);
void acc_delete_finalize_async(const void *host, size_t bytes, int queue);
void acc_update_device(const void *host, size_t bytes);
void acc_update_device_async(const void *host, size_t bytes, int queue);
void acc_update_self(void *host, size_t bytes);
void acc_update_self_async(void *host, size_t bytes, int queue);
void acc_map_data(void *host, void *device, size_t bytes);
void acc_unmap_data(void *host);
void *acc_deviceptr(const void *host);
void *acc_hostptr(const void *device);
int acc_is_present(const void *host, size_t bytes);
void acc_memcpy_to_device(void *device, const void *host, size_t bytes);
void acc_memcpy_to_device_async(void *device, const void *host, size_t bytes, int queue);
void acc_memcpy_from_device(void *host, const void *device, size_t bytes);
void acc_memcpy_from_device_async(void *host, const void *device, size_t bytes, int queue);
void acc_memcpy_device(void *to, const void *from, size_t bytes);
void acc_memcpy_device_async(void *to, const void *from, size_t bytes, int queue);
void acc_memcpy_d2d(void *to, const void *from, size_t bytes, int to_number, int from_number);
void acc_memcpy_d2d_async(void *to, const void *from, size_t bytes, int to_number, int from_number,
                          int from_queue);

/* `pointer` is the address of a pointer. The standard says void **, but programs pass T ** too. */
void acc_attach(void *pointer);
void acc_attach_async(void *pointer, int queue);
void acc_detach(void *pointer);
void acc_detach_async(void *pointer, int queue);
void acc_detach_finalize(void *pointer);
void acc_detach_finalize_async(void *pointer, int queue);

/* Older spellings */
void *acc_pcopyin(const void *host, size_t bytes);
void *acc_present_or_copyin(const void *host, size_t bytes);
void *acc_pcreate(void *host, size_t bytes);
void *acc_present_or_create(void *host, size_t bytes);
void acc_async_wait(int on);
void acc_async_wait_all(void);

/* NVIDIA and PGI */
void *acc_get_cuda_stream(int queue);
int acc_set_cuda_stream(int queue, void *stream);
void acc_set_error_routine(void (*routine)(char *message));
void acc_present_dump(void);
void acc_present_dump_all(void);
void acc_clear_freelists(void);
acc_device_t acc_get_device(void);
void acc_set_device(acc_device_t type);
void acc_update_host(void *host, size_t bytes);
void acc_update_host_async(void *host, size_t bytes, int queue);
void acc_updatein(const void *host, size_t bytes);
void acc_updatein_async(const void *host, size_t bytes, int queue);
void acc_updateout(void *host, size_t bytes);
void acc_updateout_async(void *host, size_t bytes, int queue);
size_t acc_get_memory(void);
size_t acc_get_free_memory(void);
unsigned long acc_allocs(void);
unsigned long acc_frees(void);
unsigned long acc_bytesalloc(void);
unsigned long acc_copyins(void);
unsigned long acc_copyouts(void);
unsigned long acc_bytesin(void);
unsigned long acc_bytesout(void);
unsigned long acc_kernels(void);
unsigned long acc_regions(void);

/* Cray. cray_acc_get_async_info stores the queue's stream at `stream`. */
int cray_acc_get_async_info(int queue, void *stream);
void *cray_acc_malloc(size_t bytes);
void cray_acc_free(void *device);
void *cray_acc_create(void *host, size_t bytes);
void *cray_acc_copyin(const void *host, size_t bytes);
void cray_acc_copyout(void *host, size_t bytes);
void cray_acc_delete(const void *host, size_t bytes);
void cray_acc_update_device(const void *host, size_t bytes);
void cray_acc_update_host(void *host, size_t bytes);
void cray_acc_map_data(void *host, void *device, size_t bytes);
void cray_acc_unmap_data(void *host);
void *cray_acc_deviceptr(const void *host);
void *cray_acc_hostptr(const void *device);
int cray_acc_is_present(const void *host, size_t bytes);
void cray_acc_memcpy_to_device(void *device, const void *host, size_t bytes);
void cray_acc_memcpy_to_host(void *host, const void *device, size_t bytes);
void cray_acc_update_device_async(const void *host, size_t bytes, int queue);
void cray_acc_update_host_async(void *host, size_t bytes, int queue);
void cray_acc_memcpy_to_device_async(void *device, const void *host, size_t bytes, int queue);
void cray_acc_memcpy_to_host_async(void *host, const void *device, size_t bytes, int queue);
int cray_acc_get_debug_global_level(void);
void cray_acc_set_debug_global_level(int level);

#ifdef __cplusplus
}
#endif

/* A GPU compiler reads a file once for the host and once for the device, and so knows the answer.
 */
#if (defined(__CUDACC__) || defined(__HIP__)) && !defined(ACC2CUDA_EMULATOR)
#ifdef __HIP__
#include <hip/hip_runtime.h>
#endif
static inline __host__ __device__ int acc2cuda_on_device(int type) {
#if defined(__HIP_DEVICE_COMPILE__)
  return type != acc_device_none && type != acc_device_host && type != acc_device_multicore;
#elif defined(__CUDA_ARCH__)
  return type != acc_device_none && type != acc_device_host && type != acc_device_multicore &&
         type != acc_device_radeon;
#else
  return type == acc_device_host;
#endif
}
#define acc_on_device(type) acc2cuda_on_device(type)
#elif defined(__cplusplus)
/* Kernels that come from C may pass an int. */
#define acc_on_device(type) (acc_on_device)(static_cast<acc_device_t>(type))
#endif

#endif
