/* CUDA on the CPU emulator: the runtime API and, in kernel files, the device language. */
#ifndef ACC2CUDA_EMULATOR_CUDA_RUNTIME_H
#define ACC2CUDA_EMULATOR_CUDA_RUNTIME_H

#include "cuda_runtime_api.h"
#include "detail/vector_types.h"

#ifdef __CUDACC__
#include "detail/device.h"

constexpr int warpSize = 32;
#endif

#endif
