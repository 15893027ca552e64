// The device language. Like a GPU compiler, it brings the C library's math, printf and malloc
// along.
#ifndef ACC2CUDA_EMULATOR_DEVICE_H
#define ACC2CUDA_EMULATOR_DEVICE_H

#include "api.h"

// These do something else inside a kernel, so kernel files link them to the emulator's versions.
#ifdef __linux__
extern "C" {
void *malloc(size_t) noexcept ACC2CUDA_EMULATOR_SYMBOL(acc2cuda_emulator_malloc);
void free(void *) noexcept ACC2CUDA_EMULATOR_SYMBOL(acc2cuda_emulator_free);
void __assert_fail(const char *, const char *, unsigned, const char *) noexcept
    ACC2CUDA_EMULATOR_SYMBOL(acc2cuda_emulator_assert_fail);
#ifdef ACC2CUDA_EMULATOR_CHECK
void *memcpy(void *, const void *, size_t) noexcept ACC2CUDA_EMULATOR_SYMBOL(__tsan_memcpy);
void *memset(void *, int, size_t) noexcept ACC2CUDA_EMULATOR_SYMBOL(__tsan_memset);
#endif
}
#endif

#include "arithmetic.h"
#include "atomics.h"
#include "cooperation.h"
#include "launch.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

[[noreturn]] inline void __trap() { acc2cuda_emulator::trap(); }

#endif
