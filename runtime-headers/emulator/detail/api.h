/* The runtime API that CUDA and HIP have in common, as C99. N(...) adds the prefix of the one or
 * the other, so a HIP program sees no CUDA name. Both spellings link to the same functions. */
#ifndef ACC2CUDA_EMULATOR_API_H
#define ACC2CUDA_EMULATOR_API_H

#include "hooks.h"
#include <stddef.h>

#define ACC2CUDA_EMULATOR_QUOTE_(text) #text
#define ACC2CUDA_EMULATOR_QUOTE(text) ACC2CUDA_EMULATOR_QUOTE_(text)
#define ACC2CUDA_EMULATOR_SYMBOL(name) __asm__(ACC2CUDA_EMULATOR_QUOTE(__USER_LABEL_PREFIX__) #name)

#pragma push_macro("N")
#pragma push_macro("CALL")
#pragma push_macro("OR")
#undef N
#undef CALL
#undef OR
#ifdef ACC2CUDA_EMULATOR_HIP_NAMES
#define N(name) hip##name
#else
#define N(name) cuda##name
#endif
#define CALL(name, ...) N(Error_t) N(name)(__VA_ARGS__) ACC2CUDA_EMULATOR_SYMBOL(cuda##name)
#ifdef __cplusplus
#define OR(value) = value
extern "C" {
#else
#define OR(value)
#endif

typedef enum N(Error) {
  N(Success) = 0,
  N(ErrorInvalidValue) = 1,
  N(ErrorMemoryAllocation) = 2,
  N(ErrorInvalidConfiguration) = 9,
  N(ErrorInvalidPitchValue) = 12,
  N(ErrorInvalidSymbol) = 13,
  N(ErrorInvalidMemcpyDirection) = 21,
  N(ErrorInsufficientDriver) = 35,
  N(ErrorNoDevice) = 100,
  N(ErrorInvalidDevice) = 101,
  N(ErrorInvalidResourceHandle) = 400,
  N(ErrorNotReady) = 600,
  N(ErrorIllegalAddress) = 700,
  N(ErrorPeerAccessAlreadyEnabled) = 704,
  N(ErrorAssert) = 710,
  N(ErrorHostMemoryAlreadyRegistered) = 712,
  N(ErrorHostMemoryNotRegistered) = 713,
  N(ErrorLaunchFailure) = 719,
  N(ErrorNotSupported) = 801,
  N(ErrorUnknown) = 999
} N(Error_t);

typedef enum N(MemcpyKind) {
  N(MemcpyHostToHost),
  N(MemcpyHostToDevice),
  N(MemcpyDeviceToHost),
  N(MemcpyDeviceToDevice),
  N(MemcpyDefault)
} N(MemcpyKind);

typedef enum N(MemoryType) {
  N(MemoryTypeUnregistered),
  N(MemoryTypeHost),
  N(MemoryTypeDevice),
  N(MemoryTypeManaged)
} N(MemoryType);

typedef enum N(Limit) {
  N(LimitStackSize),
  N(LimitPrintfFifoSize),
  N(LimitMallocHeapSize)
} N(Limit);

enum { N(StreamDefault) = 0, N(StreamNonBlocking) = 1 };
enum { N(EventDefault) = 0, N(EventBlockingSync) = 1, N(EventDisableTiming) = 2 };
enum { N(HostRegisterDefault) = 0, N(HostRegisterPortable) = 1, N(HostRegisterMapped) = 2 };
enum { N(MemAttachGlobal) = 1, N(MemAttachHost) = 2 };

typedef struct CUstream_st *N(Stream_t);
typedef struct CUevent_st *N(Event_t);
typedef void (*N(HostFn_t))(void *data);

typedef struct N(DeviceProp) {
  char name[256];
  size_t totalGlobalMem, sharedMemPerBlock, totalConstMem;
  int regsPerBlock, warpSize, maxThreadsPerBlock, maxThreadsDim[3], maxGridSize[3];
  int major, minor, multiProcessorCount, maxThreadsPerMultiProcessor;
  int canMapHostMemory, concurrentKernels, unifiedAddressing, managedMemory;
  int concurrentManagedAccess, pageableMemoryAccess;
} N(DeviceProp);

typedef struct N(PointerAttributes) {
  N(MemoryType) type;
  int device;
  void *devicePointer, *hostPointer;
  N(MemoryType) memoryType; /* with isManaged, what HIP had in place of `type` before version 6 */
  int isManaged;
} N(PointerAttributes);

const char *N(GetErrorString)(N(Error_t) error) ACC2CUDA_EMULATOR_SYMBOL(cudaGetErrorString);
const char *N(GetErrorName)(N(Error_t) error) ACC2CUDA_EMULATOR_SYMBOL(cudaGetErrorName);
CALL(GetLastError, void);
CALL(PeekAtLastError, void);

CALL(DriverGetVersion, int *version);
CALL(RuntimeGetVersion, int *version);
CALL(GetDeviceCount, int *count);
CALL(GetDevice, int *device);
CALL(SetDevice, int device);
CALL(GetDeviceProperties, N(DeviceProp) * properties, int device);
CALL(DeviceGetAttribute, int *value, int attribute, int device);
CALL(DeviceGetLimit, size_t *value, N(Limit) limit);
CALL(DeviceSetLimit, N(Limit) limit, size_t value);
CALL(DeviceCanAccessPeer, int *can, int device, int peer);
CALL(DeviceEnablePeerAccess, int peer, unsigned flags);
CALL(DeviceSynchronize, void);
CALL(DeviceReset, void);

CALL(Malloc, void **pointer, size_t bytes);
CALL(MallocPitch, void **pointer, size_t *pitch, size_t width, size_t height);
CALL(MallocManaged, void **pointer, size_t bytes, unsigned flags OR(1));
CALL(MallocAsync, void **pointer, size_t bytes, N(Stream_t) stream);
CALL(MallocHost, void **pointer, size_t bytes);
CALL(HostAlloc, void **pointer, size_t bytes, unsigned flags);
CALL(Free, void *pointer);
CALL(FreeAsync, void *pointer, N(Stream_t) stream);
CALL(FreeHost, void *pointer);
CALL(HostRegister, void *pointer, size_t bytes, unsigned flags);
CALL(HostUnregister, void *pointer);
CALL(HostGetDevicePointer, void **device, void *host, unsigned flags);
CALL(MemGetInfo, size_t *available, size_t *total);
CALL(PointerGetAttributes, N(PointerAttributes) * attributes, const void *pointer);
CALL(GetSymbolAddress, void **pointer, const void *symbol);

CALL(Memcpy, void *to, const void *from, size_t bytes, N(MemcpyKind) kind);
CALL(MemcpyAsync, void *to, const void *from, size_t bytes, N(MemcpyKind) kind,
     N(Stream_t) stream OR(0));
CALL(Memcpy2D, void *to, size_t to_pitch, const void *from, size_t from_pitch, size_t width,
     size_t height, N(MemcpyKind) kind);
CALL(Memcpy2DAsync, void *to, size_t to_pitch, const void *from, size_t from_pitch, size_t width,
     size_t height, N(MemcpyKind) kind, N(Stream_t) stream OR(0));
CALL(MemcpyPeer, void *to, int to_device, const void *from, int from_device, size_t bytes);
CALL(MemcpyPeerAsync, void *to, int to_device, const void *from, int from_device, size_t bytes,
     N(Stream_t) stream OR(0));
CALL(MemcpyToSymbol, const void *symbol, const void *from, size_t bytes, size_t offset OR(0),
     N(MemcpyKind) kind OR(N(MemcpyHostToDevice)));
CALL(MemcpyFromSymbol, void *to, const void *symbol, size_t bytes, size_t offset OR(0),
     N(MemcpyKind) kind OR(N(MemcpyDeviceToHost)));
CALL(Memset, void *pointer, int value, size_t bytes);
CALL(MemsetAsync, void *pointer, int value, size_t bytes, N(Stream_t) stream OR(0));

CALL(StreamCreate, N(Stream_t) * stream);
CALL(StreamCreateWithFlags, N(Stream_t) * stream, unsigned flags);
CALL(StreamGetFlags, N(Stream_t) stream, unsigned *flags);
CALL(StreamDestroy, N(Stream_t) stream);
CALL(StreamSynchronize, N(Stream_t) stream);
CALL(StreamQuery, N(Stream_t) stream);
CALL(StreamWaitEvent, N(Stream_t) stream, N(Event_t) event, unsigned flags OR(0));
CALL(LaunchHostFunc, N(Stream_t) stream, N(HostFn_t) function, void *data);

CALL(EventCreate, N(Event_t) * event);
CALL(EventCreateWithFlags, N(Event_t) * event, unsigned flags);
CALL(EventDestroy, N(Event_t) event);
CALL(EventRecord, N(Event_t) event, N(Stream_t) stream OR(0));
CALL(EventSynchronize, N(Event_t) event);
CALL(EventQuery, N(Event_t) event);
CALL(EventElapsedTime, float *milliseconds, N(Event_t) start, N(Event_t) end);

#ifdef __cplusplus
}

extern "C++" {
template <class T> N(Error_t) N(Malloc)(T **pointer, size_t bytes) {
  return N(Malloc)((void **)pointer, bytes);
}
template <class T> N(Error_t) N(MallocPitch)(T **pointer, size_t *pitch, size_t x, size_t y) {
  return N(MallocPitch)((void **)pointer, pitch, x, y);
}
template <class T> N(Error_t) N(MallocManaged)(T **pointer, size_t bytes, unsigned flags = 1) {
  return N(MallocManaged)((void **)pointer, bytes, flags);
}
template <class T> N(Error_t) N(MallocAsync)(T **pointer, size_t bytes, N(Stream_t) stream) {
  return N(MallocAsync)((void **)pointer, bytes, stream);
}
template <class T> N(Error_t) N(MallocHost)(T **pointer, size_t bytes) {
  return N(MallocHost)((void **)pointer, bytes);
}
template <class T> N(Error_t) N(HostAlloc)(T **pointer, size_t bytes, unsigned flags) {
  return N(HostAlloc)((void **)pointer, bytes, flags);
}
template <class T> N(Error_t) N(HostGetDevicePointer)(T **device, void *host, unsigned flags) {
  return N(HostGetDevicePointer)((void **)device, host, flags);
}
template <class T> N(Error_t) N(GetSymbolAddress)(void **pointer, const T &symbol) {
  return N(GetSymbolAddress)(pointer, (const void *)&symbol);
}
template <class T>
N(Error_t)
N(MemcpyToSymbol)(const T &symbol, const void *from, size_t bytes, size_t offset = 0,
                  N(MemcpyKind) kind = N(MemcpyHostToDevice)) {
  return N(MemcpyToSymbol)((const void *)&symbol, from, bytes, offset, kind);
}
template <class T>
N(Error_t)
N(MemcpyFromSymbol)(void *to, const T &symbol, size_t bytes, size_t offset = 0,
                    N(MemcpyKind) kind = N(MemcpyDeviceToHost)) {
  return N(MemcpyFromSymbol)(to, (const void *)&symbol, bytes, offset, kind);
}
}
#endif

#pragma pop_macro("N")
#pragma pop_macro("CALL")
#pragma pop_macro("OR")

#endif
