/* Chooses CUDA or HIP. The two APIs differ mostly by prefix, so ACC2CUDA_API(Malloc) spells a name
 * of either. The emulator supplies headers of the same names. */
#ifndef ACC2CUDA_PLATFORM_H
#define ACC2CUDA_PLATFORM_H

#if !defined(ACC2CUDA_HIP) && (defined(__HIPCC__) || defined(__HIP__))
#define ACC2CUDA_HIP 1
#endif

#ifdef ACC2CUDA_HIP
/* hipcc defines the platform; the C compiler that builds host code does not. */
#if !defined(__HIP_PLATFORM_AMD__) && !defined(__HIP_PLATFORM_NVIDIA__)
#define __HIP_PLATFORM_AMD__ 1
#endif
#include <hip/hip_runtime_api.h>
#define ACC2CUDA_API(name) hip##name
#else
#include <cuda_runtime_api.h>
#define ACC2CUDA_API(name) cuda##name
#endif

typedef ACC2CUDA_API(Stream_t) acc2cuda_stream_t;

/* Tells GCC that a function uses only the address in an argument, so that passing an array that
 * holds no values yet draws no warning. */
#if defined(__GNUC__) && __GNUC__ >= 11 && !defined(__clang__) && !defined(__NVCOMPILER)
#define ACC2CUDA_ADDRESS_ONLY(argument) __attribute__((access(none, argument)))
#else
#define ACC2CUDA_ADDRESS_ONLY(argument)
#endif

#endif
