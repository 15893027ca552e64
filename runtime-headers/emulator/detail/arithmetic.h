// The math functions and bit intrinsics that CUDA and HIP add to the C library's. The fast
// approximations are computed at full precision.
#ifndef ACC2CUDA_EMULATOR_ARITHMETIC_H
#define ACC2CUDA_EMULATOR_ARITHMETIC_H

#include <math.h>

#define ACC2CUDA_EMULATOR_MIN_MAX(Result, A, B)                                                    \
  inline Result min(A a, B b) { return (Result)b < (Result)a ? b : a; }                            \
  inline Result max(A a, B b) { return (Result)b > (Result)a ? b : a; }

#define ACC2CUDA_EMULATOR_INTEGER_MIN_MAX(T)                                                       \
  ACC2CUDA_EMULATOR_MIN_MAX(T, T, T)                                                               \
  ACC2CUDA_EMULATOR_MIN_MAX(unsigned T, unsigned T, unsigned T)                                    \
  ACC2CUDA_EMULATOR_MIN_MAX(unsigned T, unsigned T, T)                                             \
  ACC2CUDA_EMULATOR_MIN_MAX(unsigned T, T, unsigned T)

#define ACC2CUDA_EMULATOR_REAL_MIN_MAX(A, B)                                                       \
  inline auto min(A a, B b) { return fmin(a, b); }                                                 \
  inline auto max(A a, B b) { return fmax(a, b); }

ACC2CUDA_EMULATOR_INTEGER_MIN_MAX(int)
ACC2CUDA_EMULATOR_INTEGER_MIN_MAX(long)
ACC2CUDA_EMULATOR_INTEGER_MIN_MAX(long long)
ACC2CUDA_EMULATOR_REAL_MIN_MAX(float, float)
ACC2CUDA_EMULATOR_REAL_MIN_MAX(float, double)
ACC2CUDA_EMULATOR_REAL_MIN_MAX(double, float)
ACC2CUDA_EMULATOR_REAL_MIN_MAX(double, double)

// Newer C libraries declare some of these themselves; theirs win over a template.
template <class = void> double rsqrt(double x) { return 1 / sqrt(x); }
template <class = void> float rsqrtf(float x) { return 1 / sqrtf(x); }
template <class = void> double rcbrt(double x) { return 1 / cbrt(x); }
template <class = void> float rcbrtf(float x) { return 1 / cbrtf(x); }
template <class = void> double sinpi(double x) { return sin(M_PI * remainder(x, 2)); }
template <class = void> double cospi(double x) { return cos(M_PI * remainder(x, 2)); }
template <class = void> float sinpif(float x) { return sinpi(double(x)); }
template <class = void> float cospif(float x) { return cospi(double(x)); }
template <class = void> double normcdf(double x) { return erfc(-x * M_SQRT1_2) / 2; }
template <class = void> float normcdff(float x) { return normcdf(double(x)); }

// glibc declares these names but does not export them.
#define __sinf(x) sinf(x)
#define __cosf(x) cosf(x)
#define __tanf(x) tanf(x)
#define __expf(x) expf(x)
#define __logf(x) logf(x)
#define __log2f(x) log2f(x)
#define __log10f(x) log10f(x)
#define __powf(x, y) powf(x, y)
#define __sincosf(x, sine, cosine) sincosf(x, sine, cosine)

inline float __fdividef(float x, float y) { return x / y; }
inline float __saturatef(float x) { return fminf(fmaxf(x, 0), 1); }
inline float __fadd_rn(float x, float y) { return x + y; }
inline float __fmul_rn(float x, float y) { return x * y; }
inline float __fmaf_rn(float x, float y, float z) { return fmaf(x, y, z); }
inline double __dadd_rn(double x, double y) { return x + y; }
inline double __dmul_rn(double x, double y) { return x * y; }
inline double __fma_rn(double x, double y, double z) { return fma(x, y, z); }

inline int __float_as_int(float x) { return __builtin_bit_cast(int, x); }
inline unsigned __float_as_uint(float x) { return __builtin_bit_cast(unsigned, x); }
inline float __int_as_float(int x) { return __builtin_bit_cast(float, x); }
inline float __uint_as_float(unsigned x) { return __builtin_bit_cast(float, x); }
inline long long __double_as_longlong(double x) { return __builtin_bit_cast(long long, x); }
inline double __longlong_as_double(long long x) { return __builtin_bit_cast(double, x); }
inline int __double2hiint(double x) { return int(__double_as_longlong(x) >> 32); }
inline int __double2loint(double x) { return int(__double_as_longlong(x)); }
inline double __hiloint2double(int high, int low) {
  return __longlong_as_double((unsigned long long)high << 32 | unsigned(low));
}

inline int __popc(unsigned x) { return __builtin_popcount(x); }
inline int __popcll(unsigned long long x) { return __builtin_popcountll(x); }
inline int __ffs(int x) { return __builtin_ffs(x); }
inline int __ffsll(long long x) { return __builtin_ffsll(x); }
inline int __clz(int x) { return x ? __builtin_clz(x) : 32; }
inline int __clzll(long long x) { return x ? __builtin_clzll(x) : 64; }
inline int __mulhi(int x, int y) { return int((long long)x * y >> 32); }
inline unsigned __umulhi(unsigned x, unsigned y) { return (unsigned long long)x * y >> 32; }
inline unsigned __brev(unsigned x) {
  unsigned reversed = 0;
  for (int bit = 0; bit < 32; bit++)
    reversed = reversed << 1 | (x >> bit & 1);
  return reversed;
}

template <class T> T __ldg(const T *address) { return *address; }

#endif
