// C++'s <complex> for device code, where std::complex<T> is acc2cuda::complex<T>. The two convert
// to each other. Call the functions without std::, and their argument finds them.
#ifndef ACC2CUDA_STD_COMPLEX_CUH
#define ACC2CUDA_STD_COMPLEX_CUH

#include "acc2cuda.h"
#include "complex.cuh"
#include <complex>

#include "hide_macros.h"

namespace acc2cuda {

template <class T> struct complex_detail::IsStandard<std::complex<T>> : std::true_type {};

// The same elements, as either type.
template <class Standard, class Own> struct complex_pointer {
  Standard *elements;

  operator Standard *() const { return elements; }
  operator Own *() const { return reinterpret_cast<Own *>(elements); }
};

template <class T>
complex_pointer<std::complex<T>, complex<T>> device(std::complex<T> *host, const char *name) {
  return {static_cast<std::complex<T> *>(acc2cuda_device(host, name))};
}

template <class T>
complex_pointer<const std::complex<T>, const complex<T>> device(const std::complex<T> *host,
                                                                const char *name) {
  return {static_cast<const std::complex<T> *>(acc2cuda_device(host, name))};
}

// Only an argument finds these, so that they hide no real function from the rest of acc2cuda.
namespace complex_functions {

#define ACC2CUDA_UNARY(name, function)                                                             \
  template <class T> ACC2CUDA_INLINE auto name(complex<T> z) { return complex_math::function(z); }

ACC2CUDA_UNARY(real, creal)
ACC2CUDA_UNARY(imag, cimag)
ACC2CUDA_UNARY(abs, cabs)
ACC2CUDA_UNARY(arg, carg)
ACC2CUDA_UNARY(conj, conj)
ACC2CUDA_UNARY(proj, cproj)
ACC2CUDA_UNARY(exp, cexp)
ACC2CUDA_UNARY(log, clog)
ACC2CUDA_UNARY(sqrt, csqrt)
ACC2CUDA_UNARY(sin, csin)
ACC2CUDA_UNARY(cos, ccos)
ACC2CUDA_UNARY(tan, ctan)
ACC2CUDA_UNARY(sinh, csinh)
ACC2CUDA_UNARY(cosh, ccosh)
ACC2CUDA_UNARY(tanh, ctanh)
ACC2CUDA_UNARY(asin, casin)
ACC2CUDA_UNARY(acos, cacos)
ACC2CUDA_UNARY(atan, catan)
ACC2CUDA_UNARY(asinh, casinh)
ACC2CUDA_UNARY(acosh, cacosh)
ACC2CUDA_UNARY(atanh, catanh)

#undef ACC2CUDA_UNARY

template <class T> ACC2CUDA_INLINE T norm(complex<T> z) { return z.re * z.re + z.im * z.im; }

template <class T> ACC2CUDA_INLINE complex<T> log10(complex<T> z) { return log(z) / ::log(T(10)); }

template <class A, class B, class R = complex_detail::Common<A, B>>
ACC2CUDA_INLINE complex<R> pow(complex<A> z, complex<B> power) {
  return complex_math::cpow<R>(z, power);
}

template <class A, class B, class R = complex_detail::Common<A, B>>
ACC2CUDA_INLINE complex<R> pow(B base, complex<A> power) {
  return complex_math::cpow<R>(base, power);
}

// A whole power is multiplied out, so that the square of i is exactly -1.
template <class A, class B, class R = complex_detail::Common<A, B>>
ACC2CUDA_INLINE complex<R> pow(complex<A> z, B power) {
  if constexpr (std::is_integral_v<B>) {
    complex<R> product = 1;
    for (B left = power; left != 0; left /= 2, z *= z)
      if (left % 2 != 0)
        product *= z;
    return power > 0 ? product : 1 / product;
  } else {
    return complex_math::cpow<R>(z, power);
  }
}

} // namespace complex_functions

// Its arguments are real, so it needs its qualifier: acc2cuda::polar.
template <class T> ACC2CUDA_INLINE complex<T> polar(T size, T angle = 0) {
  return {size * ::cos(angle), size * ::sin(angle)};
}

} // namespace acc2cuda

#include "restore_macros.h"

#endif
