// Atomic functions, for the types that the hardware has them for. Nothing else runs between a
// thread's load and its store; both are marked atomic only so that the checker knows them.
#ifndef ACC2CUDA_EMULATOR_ATOMICS_H
#define ACC2CUDA_EMULATOR_ATOMICS_H

#include "engine.h"

#define ACC2CUDA_EMULATOR_ATOMIC(name, T, result)                                                  \
  inline T name(T *address, T value) {                                                             \
    T old;                                                                                         \
    __atomic_load(address, &old, __ATOMIC_RELAXED);                                                \
    T updated = result;                                                                            \
    __atomic_store(address, &updated, __ATOMIC_RELAXED);                                           \
    return old;                                                                                    \
  }

#define ACC2CUDA_EMULATOR_COMPARE_AND_SWAP(T)                                                      \
  inline T atomicCAS(T *address, T expected, T value) {                                            \
    const T old = __atomic_load_n(address, __ATOMIC_RELAXED);                                      \
    if (old == expected)                                                                           \
      __atomic_store_n(address, value, __ATOMIC_RELAXED);                                          \
    else                                                                                           \
      acc2cuda_emulator::spin();                                                                   \
    return old;                                                                                    \
  }

#define ACC2CUDA_EMULATOR_ORDERED_ATOMICS(T)                                                       \
  ACC2CUDA_EMULATOR_ATOMIC(atomicMin, T, value < old ? value : old)                                \
  ACC2CUDA_EMULATOR_ATOMIC(atomicMax, T, value > old ? value : old)

#define ACC2CUDA_EMULATOR_INTEGER_ATOMICS(T)                                                       \
  ACC2CUDA_EMULATOR_ATOMIC(atomicAdd, T, (T)(0ull + old + value))                                  \
  ACC2CUDA_EMULATOR_ATOMIC(atomicExch, T, value)                                                   \
  ACC2CUDA_EMULATOR_ATOMIC(atomicAnd, T, (old & value))                                            \
  ACC2CUDA_EMULATOR_ATOMIC(atomicOr, T, old | value)                                               \
  ACC2CUDA_EMULATOR_ATOMIC(atomicXor, T, old ^ value)                                              \
  ACC2CUDA_EMULATOR_ORDERED_ATOMICS(T)                                                             \
  ACC2CUDA_EMULATOR_COMPARE_AND_SWAP(T)

ACC2CUDA_EMULATOR_INTEGER_ATOMICS(int)
ACC2CUDA_EMULATOR_INTEGER_ATOMICS(unsigned)
ACC2CUDA_EMULATOR_INTEGER_ATOMICS(unsigned long long)
ACC2CUDA_EMULATOR_ORDERED_ATOMICS(long long)
ACC2CUDA_EMULATOR_COMPARE_AND_SWAP(unsigned short)
ACC2CUDA_EMULATOR_ATOMIC(atomicSub, int, int(0u + old - value))
ACC2CUDA_EMULATOR_ATOMIC(atomicSub, unsigned, old - value)
ACC2CUDA_EMULATOR_ATOMIC(atomicInc, unsigned, old >= value ? 0 : old + 1)
ACC2CUDA_EMULATOR_ATOMIC(atomicDec, unsigned, old == 0 || old > value ? value : old - 1)
ACC2CUDA_EMULATOR_ATOMIC(atomicAdd, float, old + value)
ACC2CUDA_EMULATOR_ATOMIC(atomicAdd, double, old + value)
ACC2CUDA_EMULATOR_ATOMIC(atomicExch, float, value)

#ifdef __HIPCC__
ACC2CUDA_EMULATOR_ORDERED_ATOMICS(float)
ACC2CUDA_EMULATOR_ORDERED_ATOMICS(double)
ACC2CUDA_EMULATOR_ATOMIC(atomicExch, double, value)
#endif

#endif
