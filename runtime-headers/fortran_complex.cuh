// Fortran's complex numbers, laid out as the host's. The functions are friends, found through their
// arguments, so that they do not hide the real functions of the same names.
#ifndef ACC2CUDA_FORTRAN_COMPLEX_CUH
#define ACC2CUDA_FORTRAN_COMPLEX_CUH

#include "fortran_math.cuh"

namespace acc2cuda::fortran {

template <class R> struct Complex {
  R re, im;

  Complex() = default;
  __host__ __device__ constexpr Complex(R re, R im = 0) : re(re), im(im) {}
  template <class Other>
  __host__ __device__ constexpr explicit Complex(Complex<Other> z) : re(R(z.re)), im(R(z.im)) {}

  friend __host__ __device__ Complex operator+(Complex z) { return z; }
  friend __host__ __device__ Complex operator-(Complex z) { return {-z.re, -z.im}; }
  friend __host__ __device__ Complex operator+(Complex a, Complex b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend __host__ __device__ Complex operator-(Complex a, Complex b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend __host__ __device__ Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend __host__ __device__ Complex operator*(Complex a, R b) { return {a.re * b, a.im * b}; }
  friend __host__ __device__ Complex operator*(R a, Complex b) { return b * a; }
  friend __host__ __device__ Complex operator/(Complex a, R b) { return {a.re / b, a.im / b}; }
  // Smith's division, which does not overflow where the quotient does not.
  friend __host__ __device__ Complex operator/(Complex a, Complex b) {
    if (fabs(b.re) < fabs(b.im)) {
      const R ratio = b.re / b.im;
      return Complex(a.re * ratio + a.im, a.im * ratio - a.re) / (b.re * ratio + b.im);
    }
    const R ratio = b.im / b.re;
    return Complex(a.im * ratio + a.re, a.im - a.re * ratio) / (b.im * ratio + b.re);
  }
  friend __host__ __device__ bool operator==(Complex a, Complex b) {
    return a.re == b.re && a.im == b.im;
  }
  friend __host__ __device__ bool operator!=(Complex a, Complex b) { return !(a == b); }

  friend __host__ __device__ R abs(Complex z) { return hypot(z.re, z.im); }
  friend __host__ __device__ Complex conjg(Complex z) { return {z.re, -z.im}; }

  friend __host__ __device__ Complex sqrt(Complex z) {
    if (z == Complex(0))
      return {0, z.im};
    const R large = ::sqrt(fabs(z.re) / 2 + abs(z) / 2), small = fabs(z.im) / (2 * large);
    return z.re < 0 ? Complex(small, copysign(large, z.im)) : Complex(large, copysign(small, z.im));
  }
  friend __host__ __device__ Complex exp(Complex z) {
    return ::exp(z.re) * Complex(::cos(z.im), ::sin(z.im));
  }
  friend __host__ __device__ Complex log(Complex z) { return {::log(abs(z)), atan2(z.im, z.re)}; }
  friend __host__ __device__ Complex pow(Complex x, Complex y) {
    return x == Complex(0) ? Complex(R(y == Complex(0))) : exp(y * log(x));
  }

  friend __host__ __device__ Complex sinh(Complex z) {
    return {::sinh(z.re) * ::cos(z.im), ::cosh(z.re) * ::sin(z.im)};
  }
  friend __host__ __device__ Complex cosh(Complex z) {
    return {::cosh(z.re) * ::cos(z.im), ::sinh(z.re) * ::sin(z.im)};
  }
  friend __host__ __device__ Complex tanh(Complex z) {
    const R real = ::tanh(z.re), imaginary = ::tan(z.im);
    return Complex(real, imaginary) / Complex(1, real * imaginary);
  }
  friend __host__ __device__ Complex sin(Complex z) { return sinh(z.times_i()).over_i(); }
  friend __host__ __device__ Complex cos(Complex z) { return cosh(z.times_i()); }
  friend __host__ __device__ Complex tan(Complex z) { return tanh(z.times_i()).over_i(); }

  // Kahan's forms, which keep the branch cuts and lose no digits near zero.
  friend __host__ __device__ Complex asin(Complex z) {
    const Complex a = sqrt(Complex(1 - z.re, -z.im)), b = sqrt(Complex(1 + z.re, z.im));
    return {atan2(z.re, (a * b).re), ::asinh((conjg(a) * b).im)};
  }
  friend __host__ __device__ Complex acos(Complex z) {
    const Complex a = sqrt(Complex(1 - z.re, -z.im)), b = sqrt(Complex(1 + z.re, z.im));
    return {2 * atan2(a.re, b.re), ::asinh((conjg(b) * a).im)};
  }
  friend __host__ __device__ Complex acosh(Complex z) {
    const Complex a = sqrt(Complex(z.re - 1, z.im)), b = sqrt(Complex(z.re + 1, z.im));
    return {::asinh((conjg(a) * b).re), 2 * atan2(a.im, b.re)};
  }
  friend __host__ __device__ Complex atanh(Complex z) {
    const R rest = 1 - z.re, square = z.im * z.im;
    return {log1p(4 * z.re / (rest * rest + square)) / 4,
            atan2(2 * z.im, rest * (1 + z.re) - square) / 2};
  }
  friend __host__ __device__ Complex asinh(Complex z) { return asin(z.times_i()).over_i(); }
  friend __host__ __device__ Complex atan(Complex z) { return atanh(z.times_i()).over_i(); }

  __host__ __device__ Complex times_i() const { return {-im, re}; }
  __host__ __device__ Complex over_i() const { return {im, -re}; }
};

} // namespace acc2cuda::fortran

#endif
