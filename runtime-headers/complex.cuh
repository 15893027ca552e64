// Complex numbers for device code, with the layout of C's and C++'s. c_complex.cuh and
// std_complex.cuh give the functions each language's names.
//
// Multiplication and division do not recover infinities from NaNs, as C's Annex G would.
#ifndef ACC2CUDA_COMPLEX_CUH
#define ACC2CUDA_COMPLEX_CUH

#include "device_platform.cuh"
#include "long_double.cuh"
#include <math.h>
#include <type_traits>

#include "hide_macros.h"

namespace acc2cuda {
namespace complex_detail {

template <class T>
constexpr bool is_real =
    std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_same_v<T, long_double>;

// The type in which C computes with a complex A and a real B. It does not exist for another B.
template <class A, class B> using Common = decltype(A() + std::enable_if_t<is_real<B>, B>());

// std_complex.cuh says so of std::complex.
template <class T> struct IsStandard : std::false_type {};
template <class T> using Standard = std::enable_if_t<IsStandard<T>::value, typename T::value_type>;

} // namespace complex_detail

// As a base class, this brings the functions of std_complex.cuh into argument-dependent lookup.
namespace complex_functions {
template <class T> struct Findable {};
} // namespace complex_functions

template <class T> struct complex : complex_functions::Findable<T> {
  using value_type = T;

  T re, im;

  complex() = default;
  ACC2CUDA_INLINE constexpr complex(T re, T im) : re(re), im(im) {}
  template <class U, class = complex_detail::Common<T, U>>
  ACC2CUDA_INLINE constexpr complex(U value) : re(T(value)), im(0) {}
  template <class U> ACC2CUDA_INLINE constexpr complex(complex<U> z) : re(T(z.re)), im(T(z.im)) {}

  ACC2CUDA_INLINE constexpr explicit operator bool() const { return re != 0 || im != 0; }
  template <class U, class = complex_detail::Common<T, U>>
  ACC2CUDA_INLINE constexpr explicit operator U() const {
    return U(re);
  }

  // The members of std::complex are host code, so these go by its layout.
  template <class Z, class U = complex_detail::Standard<Z>, int = 0>
  ACC2CUDA_INLINE complex(const Z &z) : complex(__builtin_bit_cast(complex<U>, z)) {}
  template <class Z, class U = complex_detail::Standard<Z>, int = 0>
  ACC2CUDA_INLINE operator Z() const {
    return __builtin_bit_cast(Z, complex<U>(*this));
  }

  ACC2CUDA_INLINE constexpr T real() const { return re; }
  ACC2CUDA_INLINE constexpr T imag() const { return im; }
  ACC2CUDA_INLINE void real(T value) { re = value; }
  ACC2CUDA_INLINE void imag(T value) { im = value; }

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
  T size = ::exp(z.re);
  return {size * ::cos(z.im), z.im == 0 ? z.im : size * ::sin(z.im)};
}

template <class T> ACC2CUDA_INLINE complex<T> clog(complex<T> z) {
  return {::log(cabs(z)), carg(z)};
}

// The larger part comes from a sum of positive terms, and the smaller from a division by it.
template <class T> ACC2CUDA_INLINE complex<T> csqrt(complex<T> z) {
  if (!z)
    return {0, z.im};
  T large = ::sqrt(fabs(z.re) / 2 + cabs(z) / 2), small = fabs(z.im) / (2 * large);
  return {z.re < 0 ? small : large, copysign(z.re < 0 ? large : small, z.im)};
}

template <class T> ACC2CUDA_INLINE complex<T> cpow(complex<T> z, complex<T> power) {
  return z ? cexp(power * clog(z)) : complex<T>(!power);
}

template <class T> ACC2CUDA_INLINE complex<T> csinh(complex<T> z) {
  return {::sinh(z.re) * ::cos(z.im), ::cosh(z.re) * ::sin(z.im)};
}
template <class T> ACC2CUDA_INLINE complex<T> ccosh(complex<T> z) {
  return {::cosh(z.re) * ::cos(z.im), ::sinh(z.re) * ::sin(z.im)};
}

// By the addition rule, as sinh over cosh would overflow.
template <class T> ACC2CUDA_INLINE complex<T> ctanh(complex<T> z) {
  T along = ::tanh(z.re), across = ::tan(z.im);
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
  return {atan2(z.re, (below * above).re), ::asinh((~below * above).im)};
}

template <class T> ACC2CUDA_INLINE complex<T> cacos(complex<T> z) {
  complex<T> below = csqrt(1 - z), above = csqrt(1 + z);
  return {2 * atan2(below.re, above.re), ::asinh((~above * below).im)};
}

template <class T> ACC2CUDA_INLINE complex<T> cacosh(complex<T> z) {
  complex<T> below = csqrt(z - 1), above = csqrt(z + 1);
  return {::asinh((~below * above).re), 2 * atan2(below.im, above.re)};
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

#include "restore_macros.h"

#endif
