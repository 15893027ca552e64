// A GPU has no long double. This stand-in has the host's layout, so that arrays and structs can be
// shared with the host, but it computes as a double: reading it rounds to 53 bits.
#ifndef ACC2CUDA_LONG_DOUBLE_CUH
#define ACC2CUDA_LONG_DOUBLE_CUH

#include "device_platform.cuh"
#include <math.h>

namespace acc2cuda {

#if defined(__x86_64__) || (defined(__aarch64__) && defined(__linux__))

class alignas(16) long_double {
public:
  long_double() = default;

  ACC2CUDA_INLINE long_double(double value) {
    Parts parts{bool(signbit(value)), 0, 0};
    if (!isfinite(value)) {
      parts.exponent = special;
      parts.significand = isnan(value) ? 3ull << 62 : 1ull << 63;
    } else if (value != 0) {
      parts.significand = Word(ldexp(frexp(fabs(value), &parts.exponent), 64));
      parts.exponent += bias - 1;
    }
    pack(parts);
  }

  ACC2CUDA_INLINE operator double() const {
    Parts parts = unpack();
    double size = ldexp(double(parts.significand), parts.exponent - bias - 63);
    if (parts.exponent == special)
      size = parts.significand << 1 ? NAN : INFINITY;
    return parts.negative ? -size : size;
  }

  ACC2CUDA_INLINE long_double &operator+=(double other) { return *this = double(*this) + other; }
  ACC2CUDA_INLINE long_double &operator-=(double other) { return *this = double(*this) - other; }
  ACC2CUDA_INLINE long_double &operator*=(double other) { return *this = double(*this) * other; }
  ACC2CUDA_INLINE long_double &operator/=(double other) { return *this = double(*this) / other; }

private:
  using Word = unsigned long long;
  static constexpr int bias = 16383, special = 0x7fff;

  struct Parts {
    bool negative;
    int exponent;     // biased
    Word significand; // its top bit is the one before the point
  };

  // x86 keeps 80 bits with the leading one written out. Arm has IEEE's 128-bit format.
  ACC2CUDA_INLINE void pack(Parts parts) {
    Word top = Word(parts.negative) << 15 | parts.exponent;
#ifdef __x86_64__
    Word words[2] = {parts.significand, top};
#else
    Word words[2] = {parts.significand << 49, top << 48 | parts.significand << 1 >> 16};
#endif
    __builtin_memcpy(&storage, words, sizeof words);
  }

  ACC2CUDA_INLINE Parts unpack() const {
    Word words[2];
    __builtin_memcpy(words, &storage, sizeof words);
#ifdef __x86_64__
    Word top = words[1], significand = words[0];
#else
    Word top = words[1] >> 48;
    Word significand = Word((top & special) != 0) << 63 | words[1] << 16 >> 1 | words[0] >> 49;
#endif
    return {bool(top >> 15 & 1), int(top & special), significand};
  }

#ifdef ACC2CUDA_ON_GPU
  Word storage[2];
#else
  long double storage; // so that C passes a long double to a launcher that takes this class
#endif
};

#else
#error "acc2cuda does not know this host's long double; use double in device code"
#endif

} // namespace acc2cuda

#endif
