// C's complex numbers for device code: `double _Complex` becomes acc2cuda::complex<double>, with
// the same layout, and <complex.h>'s names work on it.
//
// Multiplication and division do not recover infinities from NaNs, as C's Annex G would.
#ifndef ACC2CUDA_C_COMPLEX_CUH
#define ACC2CUDA_C_COMPLEX_CUH

#include "device_platform.cuh"
#include "long_double.cuh"
#include <math.h>
#include <type_traits>

namespace acc2cuda {
namespace complex_detail {

template <class T>
constexpr bool is_real =
    std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_same_v<T, long_double>;

// The type in which C computes with a complex A and a real B. It does not exist for another B.
template <class A, class B> using Common = decltype(A() + std::enable_if_t<is_real<B>, B>());

} // namespace complex_detail

template <class T> struct complex {
  T re, im;

  complex() = default;
  ACC2CUDA_INLINE constexpr complex(T re, T im) : re(re), im(im) {}
  template <class U, class = complex_detail::Common<T, U>>
  ACC2CUDA_INLINE constexpr complex(U real) : re(T(real)), im(0) {}
  template <class U> ACC2CUDA_INLINE constexpr complex(complex<U> z) : re(T(z.re)), im(T(z.im)) {}

  ACC2CUDA_INLINE constexpr explicit operator bool() const { return re != 0 || im != 0; }
  template <class U, class = complex_detail::Common<T, U>>
  ACC2CUDA_INLINE constexpr explicit operator U() const {
    return U(re);
  }

  template <class U> ACC2CUDA_INLINE complex &operator+=(U other) { return *this = *this + other; }
  template <class U> ACC2CUDA_INLINE complex &operator-=(U other) { return *this = *this - other; }
  template <class U> ACC2CUDA_INLINE complex &operator*=(U other) { return *this = *this * other; }
  template <class U> ACC2CUDA_INLINE complex &operator/=(U other) { return *this = *this / other; }

  ACC2CUDA_INLINE constexpr complex operator+() const { return *this; }
  ACC2CUDA_INLINE constexpr complex operator-() const { return {-re, -im}; }
  ACC2CUDA_INLINE constexpr complex operator~() const { return {re, -im}; }
};

// A real operand stays real, so that it costs no extra arithmetic and keeps the signs of zeros.
#define ACC2CUDA_MIXED                                                                             \
  template <class A, class B, class R = complex_detail::Common<A, B>> ACC2CUDA_INLINE constexpr

ACC2CUDA_MIXED complex<R> operator+(complex<A> a, complex<B> b) {
  return {a.re + b.re, a.im + b.im};
}
ACC2CUDA_MIXED complex<R> operator+(complex<A> a, B b) { return {a.re + b, R(a.im)}; }
ACC2CUDA_MIXED complex<R> operator+(B b, complex<A> a) { return a + b; }

ACC2CUDA_MIXED complex<R> operator-(complex<A> a, complex<B> b) {
  return {a.re - b.re, a.im - b.im};
}
ACC2CUDA_MIXED complex<R> operator-(complex<A> a, B b) { return {a.re - b, R(a.im)}; }
ACC2CUDA_MIXED complex<R> operator-(B b, complex<A> a) { return -a + b; }

ACC2CUDA_MIXED complex<R> operator*(complex<A> a, complex<B> b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
ACC2CUDA_MIXED complex<R> operator*(complex<A> a, B b) { return {a.re * b, a.im * b}; }
ACC2CUDA_MIXED complex<R> operator*(B b, complex<A> a) { return a * b; }

// Smith's method, which does not overflow where the result is in range.
ACC2CUDA_MIXED complex<R> operator/(complex<A> a, complex<B> b) {
  R c = b.re, d = b.im;
  if ((c < 0 ? -c : c) >= (d < 0 ? -d : d)) {
    R ratio = d == 0 ? 0 : d / c, scale = c + d * ratio;
    return {(a.re + a.im * ratio) / scale, (a.im - a.re * ratio) / scale};
  }
  R ratio = c / d, scale = c * ratio + d;
  return {(a.re * ratio + a.im) / scale, (a.im * ratio - a.re) / scale};
}
ACC2CUDA_MIXED complex<R> operator/(complex<A> a, B b) { return {a.re / b, a.im / b}; }
ACC2CUDA_MIXED complex<R> operator/(B b, complex<A> a) { return complex<R>(b) / a; }

ACC2CUDA_MIXED bool operator==(complex<A> a, complex<B> b) { return a.re == b.re && a.im == b.im; }
ACC2CUDA_MIXED bool operator==(complex<A> a, B b) { return a.re == b && a.im == 0; }
ACC2CUDA_MIXED bool operator==(B b, complex<A> a) { return a.re == b && a.im == 0; }
ACC2CUDA_MIXED bool operator!=(complex<A> a, complex<B> b) { return !(a == b); }
ACC2CUDA_MIXED bool operator!=(complex<A> a, B b) { return !(a == b); }
ACC2CUDA_MIXED bool operator!=(B b, complex<A> a) { return !(a == b); }

#undef ACC2CUDA_MIXED

// The functions, for T of float and double.
namespace complex_math {

template <class T> ACC2CUDA_INLINE complex<T> times_i(complex<T> z) { return {-z.im, z.re}; }
template <class T> ACC2CUDA_INLINE complex<T> over_i(complex<T> z) { return {z.im, -z.re}; }

template <class T> ACC2CUDA_INLINE T creal(complex<T> z) { return z.re; }
template <class T> ACC2CUDA_INLINE T cimag(complex<T> z) { return z.im; }
template <class T> ACC2CUDA_INLINE T cabs(complex<T> z) { return hypot(z.re, z.im); }
template <class T> ACC2CUDA_INLINE T carg(complex<T> z) { return atan2(z.im, z.re); }
template <class T> ACC2CUDA_INLINE complex<T> conj(complex<T> z) { return ~z; }

template <class T> ACC2CUDA_INLINE complex<T> cproj(complex<T> z) {
  return isinf(z.re) || isinf(z.im) ? complex<T>(INFINITY, copysign(T(0), z.im)) : z;
}

template <class T> ACC2CUDA_INLINE complex<T> cexp(complex<T> z) {
  T size = exp(z.re);
  return {size * cos(z.im), z.im == 0 ? z.im : size * sin(z.im)};
}

template <class T> ACC2CUDA_INLINE complex<T> clog(complex<T> z) { return {log(cabs(z)), carg(z)}; }

// The larger part comes from a sum of positive terms, and the smaller from a division by it.
template <class T> ACC2CUDA_INLINE complex<T> csqrt(complex<T> z) {
  if (!z)
    return {0, z.im};
  T large = sqrt(fabs(z.re) / 2 + cabs(z) / 2), small = fabs(z.im) / (2 * large);
  return {z.re < 0 ? small : large, copysign(z.re < 0 ? large : small, z.im)};
}

template <class T> ACC2CUDA_INLINE complex<T> cpow(complex<T> z, complex<T> power) {
  return z ? cexp(power * clog(z)) : complex<T>(!power);
}

template <class T> ACC2CUDA_INLINE complex<T> csinh(complex<T> z) {
  return {sinh(z.re) * cos(z.im), cosh(z.re) * sin(z.im)};
}
template <class T> ACC2CUDA_INLINE complex<T> ccosh(complex<T> z) {
  return {cosh(z.re) * cos(z.im), sinh(z.re) * sin(z.im)};
}

// By the addition rule, as sinh over cosh would overflow.
template <class T> ACC2CUDA_INLINE complex<T> ctanh(complex<T> z) {
  T along = tanh(z.re), across = tan(z.im);
  return complex<T>(along, across) / complex<T>(1, along * across);
}

template <class T> ACC2CUDA_INLINE complex<T> csin(complex<T> z) {
  return over_i(csinh(times_i(z)));
}
template <class T> ACC2CUDA_INLINE complex<T> ccos(complex<T> z) { return ccosh(times_i(z)); }
template <class T> ACC2CUDA_INLINE complex<T> ctan(complex<T> z) {
  return over_i(ctanh(times_i(z)));
}

// The inverses use Kahan's forms, which put each branch cut where C has it.
template <class T> ACC2CUDA_INLINE complex<T> casin(complex<T> z) {
  complex<T> below = csqrt(1 - z), above = csqrt(1 + z);
  return {atan2(z.re, (below * above).re), asinh((~below * above).im)};
}

template <class T> ACC2CUDA_INLINE complex<T> cacos(complex<T> z) {
  complex<T> below = csqrt(1 - z), above = csqrt(1 + z);
  return {2 * atan2(below.re, above.re), asinh((~above * below).im)};
}

template <class T> ACC2CUDA_INLINE complex<T> cacosh(complex<T> z) {
  complex<T> below = csqrt(z - 1), above = csqrt(z + 1);
  return {asinh((~below * above).re), 2 * atan2(below.im, above.re)};
}

template <class T> ACC2CUDA_INLINE complex<T> catanh(complex<T> z) {
  T size = fabs(z.re), gap = 1 - size, square = z.im * z.im;
  return {copysign(log1p(4 * size / (gap * gap + square)) / 4, z.re),
          atan2(2 * z.im, gap * (1 + size) - square) / 2};
}

template <class T> ACC2CUDA_INLINE complex<T> casinh(complex<T> z) {
  return over_i(casin(times_i(z)));
}
template <class T> ACC2CUDA_INLINE complex<T> catan(complex<T> z) {
  return over_i(catanh(times_i(z)));
}

} // namespace complex_math
} // namespace acc2cuda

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
