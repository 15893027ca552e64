// C's <complex.h> for device code, where `double _Complex` is acc2cuda::complex<double>.
#ifndef ACC2CUDA_C_COMPLEX_CUH
#define ACC2CUDA_C_COMPLEX_CUH

#include "complex.cuh"

// As in C, the name and not the argument decides the precision.
#define ACC2CUDA_UNARY(name, suffix, T)                                                            \
  ACC2CUDA_INLINE auto name##suffix(acc2cuda::complex<T> z) {                                      \
    return acc2cuda::complex_math::name(z);                                                        \
  }
#define ACC2CUDA_BINARY(name, suffix, T)                                                           \
  ACC2CUDA_INLINE auto name##suffix(acc2cuda::complex<T> a, acc2cuda::complex<T> b) {              \
    return acc2cuda::complex_math::name(a, b);                                                     \
  }
#define ACC2CUDA_EACH(define, name)                                                                \
  define(name, , double) define(name, f, float) define(name, l, double)

ACC2CUDA_EACH(ACC2CUDA_UNARY, creal)
ACC2CUDA_EACH(ACC2CUDA_UNARY, cimag)
ACC2CUDA_EACH(ACC2CUDA_UNARY, cabs)
ACC2CUDA_EACH(ACC2CUDA_UNARY, carg)
ACC2CUDA_EACH(ACC2CUDA_UNARY, conj)
ACC2CUDA_EACH(ACC2CUDA_UNARY, cproj)
ACC2CUDA_EACH(ACC2CUDA_UNARY, cexp)
ACC2CUDA_EACH(ACC2CUDA_UNARY, clog)
ACC2CUDA_EACH(ACC2CUDA_UNARY, csqrt)
ACC2CUDA_EACH(ACC2CUDA_UNARY, csin)
ACC2CUDA_EACH(ACC2CUDA_UNARY, ccos)
ACC2CUDA_EACH(ACC2CUDA_UNARY, ctan)
ACC2CUDA_EACH(ACC2CUDA_UNARY, csinh)
ACC2CUDA_EACH(ACC2CUDA_UNARY, ccosh)
ACC2CUDA_EACH(ACC2CUDA_UNARY, ctanh)
ACC2CUDA_EACH(ACC2CUDA_UNARY, casin)
ACC2CUDA_EACH(ACC2CUDA_UNARY, cacos)
ACC2CUDA_EACH(ACC2CUDA_UNARY, catan)
ACC2CUDA_EACH(ACC2CUDA_UNARY, casinh)
ACC2CUDA_EACH(ACC2CUDA_UNARY, cacosh)
ACC2CUDA_EACH(ACC2CUDA_UNARY, catanh)
ACC2CUDA_EACH(ACC2CUDA_BINARY, cpow)

#undef ACC2CUDA_UNARY
#undef ACC2CUDA_BINARY
#undef ACC2CUDA_EACH

// A C++ file whose host code includes <complex.h> keeps that header's macros.
#ifndef _Complex_I
#define _Complex_I (acc2cuda::complex<float>(0, 1))
#define I _Complex_I
#define CMPLX(re, im) (acc2cuda::complex<double>(re, im))
#define CMPLXF(re, im) (acc2cuda::complex<float>(re, im))
#define CMPLXL CMPLX
#endif

#endif
