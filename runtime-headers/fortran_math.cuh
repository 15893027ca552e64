// Fortran's numeric intrinsics, where C has none of that name and meaning. Generated code converts
// the arguments of one call to one type.
#ifndef ACC2CUDA_FORTRAN_MATH_CUH
#define ACC2CUDA_FORTRAN_MATH_CUH

#include "fortran_error.cuh"
#include <float.h>
#include <math.h>
#include <string.h>
#include <type_traits>

namespace acc2cuda::fortran {

template <class T> constexpr bool is_real = std::is_floating_point_v<T>;
template <class T> constexpr bool is_single = std::is_same_v<T, float>;

template <class T> __host__ __device__ constexpr T huge() {
  if constexpr (is_real<T>)
    return T(is_single<T> ? FLT_MAX : DBL_MAX);
  else
    return T(UINT64_MAX >> (65 - 8 * sizeof(T)));
}
template <class T> __host__ __device__ constexpr T tiny() {
  return T(is_single<T> ? FLT_MIN : DBL_MIN);
}
template <class T> __host__ __device__ constexpr T epsilon() {
  return T(is_single<T> ? FLT_EPSILON : DBL_EPSILON);
}
template <class T> constexpr int digits = is_single<T> ? FLT_MANT_DIG : DBL_MANT_DIG;

// x ** n. Constant exponents unroll into multiplications.
template <class T, class Integer> __host__ __device__ constexpr T power(T x, Integer n) {
  if constexpr (std::is_integral_v<T>) {
    if (n < 0)
      return x == 1 || x == -1 ? (n % 2 == 0 ? T(1) : x) : T(0);
  }
  std::make_unsigned_t<Integer> bits = n < 0 ? -n : n;
  T result = bits % 2 ? x : T(1);
  while (bits /= 2) {
    x = x * x;
    if (bits % 2)
      result = result * x;
  }
  return n < 0 ? T(T(1) / result) : result;
}

template <class T> __host__ __device__ std::enable_if_t<std::is_arithmetic_v<T>, T> abs(T a) {
  if constexpr (is_real<T>)
    return fabs(a);
  else
    return a < 0 ? -a : a;
}

template <class A, class B, class... Rest> __host__ __device__ auto max(A a, B b, Rest... rest) {
  using T = std::common_type_t<A, B>;
  if constexpr (sizeof...(Rest) > 0)
    return max(max(a, b), rest...);
  else if constexpr (is_real<T>)
    return T(fmax(T(a), T(b)));
  else
    return T(a) < T(b) ? T(b) : T(a);
}

template <class A, class B, class... Rest> __host__ __device__ auto min(A a, B b, Rest... rest) {
  using T = std::common_type_t<A, B>;
  if constexpr (sizeof...(Rest) > 0)
    return min(min(a, b), rest...);
  else if constexpr (is_real<T>)
    return T(fmin(T(a), T(b)));
  else
    return T(b) < T(a) ? T(b) : T(a);
}

// The remainder with the sign of a.
template <class T> __host__ __device__ T mod(T a, T p) {
  if constexpr (is_real<T>)
    return fmod(a, p);
  else
    return a % p;
}

// The remainder with the sign of p.
template <class T> __host__ __device__ T modulo(T a, T p) {
  const T rest = mod(a, p);
  if constexpr (is_real<T>) {
    if (rest == 0)
      return copysign(T(0), p);
  }
  return rest != 0 && (rest < 0) != (p < 0) ? T(rest + p) : rest;
}

template <class T> __host__ __device__ T sign(T a, T b) {
  if constexpr (is_real<T>)
    return copysign(a, b);
  else
    return b < 0 ? T(-abs(a)) : abs(a);
}

template <class T> __host__ __device__ T dim(T x, T y) { return x > y ? T(x - y) : T(0); }

template <class T> __host__ __device__ T aint(T a) { return trunc(a); }
template <class T> __host__ __device__ T anint(T a) { return round(a); }
template <class Result = int, class T> __host__ __device__ Result nint(T a) {
  return Result(round(a));
}
template <class Result = int, class T> __host__ __device__ Result floor(T a) {
  return Result(::floor(a));
}
template <class Result = int, class T> __host__ __device__ Result ceiling(T a) {
  return Result(ceil(a));
}

template <class T> constexpr T radians_per_degree = T(0.017453292519943295);

template <class T> __host__ __device__ T sind(T x) {
  // Exact steps bring the angle into [-90, 90], so that multiples of 90 give exact results.
  T angle = remainder(x, T(360));
  if (fabs(angle) > 90)
    angle = copysign(T(180), angle) - angle;
  return sin(angle * radians_per_degree<T>);
}
template <class T> __host__ __device__ T cosd(T x) { return sind(90 - fabs(remainder(x, T(360)))); }
template <class T> __host__ __device__ T tand(T x) { return sind(x) / cosd(x); }
template <class T> __host__ __device__ T asind(T x) { return asin(x) / radians_per_degree<T>; }
template <class T> __host__ __device__ T acosd(T x) { return acos(x) / radians_per_degree<T>; }
template <class T> __host__ __device__ T atand(T x) { return atan(x) / radians_per_degree<T>; }

template <class T> __host__ __device__ T erfc_scaled(T x) {
  const double y = x;
  if (y < 25)
    return T(exp(y * y) * erfc(y));
  // Here erfc underflows, and its asymptotic series converges within eight terms.
  double sum = 1, term = 1;
  for (int k = 1; k <= 8; k++)
    sum += term *= (1 - 2 * k) / (2 * y * y);
  return T(sum / (y * 1.772453850905516));
}

template <class T> __host__ __device__ T bessel_j0(T x) { return T(j0(double(x))); }
template <class T> __host__ __device__ T bessel_j1(T x) { return T(j1(double(x))); }
template <class T> __host__ __device__ T bessel_jn(int n, T x) { return T(jn(n, double(x))); }
template <class T> __host__ __device__ T bessel_y0(T x) { return T(y0(double(x))); }
template <class T> __host__ __device__ T bessel_y1(T x) { return T(y1(double(x))); }
template <class T> __host__ __device__ T bessel_yn(int n, T x) { return T(yn(n, double(x))); }

template <class T> __host__ __device__ bool ieee_is_nan(T x) { return x != x; }
template <class T> __host__ __device__ bool ieee_is_finite(T x) { return fabs(x) <= huge<T>(); }

template <class T> __host__ __device__ int exponent(T x) {
  int found;
  frexp(x, &found);
  return ieee_is_finite(x) ? found : huge<int>();
}
template <class T> __host__ __device__ T fraction(T x) {
  int ignored;
  return frexp(x, &ignored);
}
template <class T> __host__ __device__ T scale(T x, int i) { return ldexp(x, i); }
template <class T> __host__ __device__ T set_exponent(T x, int i) { return scale(fraction(x), i); }
template <class T> __host__ __device__ T rrspacing(T x) {
  return scale(fabs(fraction(x)), digits<T>);
}
template <class T> __host__ __device__ T spacing(T x) {
  return x == 0 ? tiny<T>() : max(scale(T(1), exponent(x) - digits<T>), tiny<T>());
}
template <class T, class S> __host__ __device__ T nearest(T x, S s) {
  return nextafter(x, T(s < 0 ? -INFINITY : INFINITY));
}

template <class Result, class T> __host__ __device__ Result transfer(T source) {
  Result result{};
  memcpy(&result, &source, sizeof source < sizeof result ? sizeof source : sizeof result);
  return result;
}

} // namespace acc2cuda::fortran

#endif
