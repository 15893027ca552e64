// Fortran's bit intrinsics. Unlike C's shifts, they fill with zeros and may shift by the whole
// width.
#ifndef ACC2CUDA_FORTRAN_BITS_CUH
#define ACC2CUDA_FORTRAN_BITS_CUH

#include "device_platform.cuh"
#include <stdint.h>
#include <type_traits>

namespace acc2cuda::fortran {

template <class T> constexpr int bit_size = 8 * sizeof(T);

template <class T> __host__ __device__ constexpr auto bits_of(T i) {
  return std::make_unsigned_t<T>(i);
}

template <class T> __host__ __device__ T shiftl(T i, int shift) {
  return shift < bit_size<T> ? T(bits_of(i) << shift) : T(0);
}
template <class T> __host__ __device__ T shiftr(T i, int shift) {
  return shift < bit_size<T> ? T(bits_of(i) >> shift) : T(0);
}
template <class T> __host__ __device__ T shifta(T i, int shift) {
  return T(i >> (shift < bit_size<T> ? shift : bit_size<T> - 1));
}
template <class T> __host__ __device__ T ishft(T i, int shift) {
  return shift < 0 ? shiftr(i, -shift) : shiftl(i, shift);
}
template <class T> __host__ __device__ T dshiftl(T i, T j, int shift) {
  return T(shiftl(i, shift) | shiftr(j, bit_size<T> - shift));
}
template <class T> __host__ __device__ T dshiftr(T i, T j, int shift) {
  return dshiftl(i, j, bit_size<T> - shift);
}

template <class T = int> __host__ __device__ T maskl(int count) {
  return shiftl(T(-1), bit_size<T> - count);
}
template <class T = int> __host__ __device__ T maskr(int count) {
  return shiftr(T(-1), bit_size<T> - count);
}
template <class T> __host__ __device__ T merge_bits(T i, T j, T mask) {
  return T((i & mask) | (j & ~mask));
}

template <class T> __host__ __device__ bool btest(T i, int pos) { return (i >> pos) & 1; }
template <class T> __host__ __device__ T ibset(T i, int pos) { return T(i | shiftl(T(1), pos)); }
template <class T> __host__ __device__ T ibclr(T i, int pos) { return T(i & ~shiftl(T(1), pos)); }
template <class T> __host__ __device__ T ibits(T i, int pos, int len) {
  return T(shiftr(i, pos) & maskr<T>(len));
}

// Rotates the rightmost `size` bits.
template <class T> __host__ __device__ T ishftc(T i, int shift, int size = bit_size<T>) {
  const int left = shift < 0 ? shift + size : shift;
  const T field = ibits(i, 0, size);
  return merge_bits(T(shiftl(field, left) | shiftr(field, size - left)), i, maskr<T>(size));
}

// What mvbits leaves in `to`.
template <class T> __host__ __device__ T mvbits(T from, int frompos, int len, T to, int topos) {
  return merge_bits(shiftl(ibits(from, frompos, len), topos), to, shiftl(maskr<T>(len), topos));
}

template <class I, class J> __host__ __device__ bool blt(I i, J j) {
  return uint64_t(bits_of(i)) < uint64_t(bits_of(j));
}
template <class I, class J> __host__ __device__ bool bgt(I i, J j) { return blt(j, i); }
template <class I, class J> __host__ __device__ bool ble(I i, J j) { return !blt(j, i); }
template <class I, class J> __host__ __device__ bool bge(I i, J j) { return !blt(i, j); }

template <class T> __host__ __device__ int popcnt(T i) {
#ifdef __CUDA_ARCH__
  return __popcll(bits_of(i));
#else
  return __builtin_popcountll(bits_of(i));
#endif
}
template <class T> __host__ __device__ int leadz(T i) {
#ifdef __CUDA_ARCH__
  return __clzll(bits_of(i)) - (64 - bit_size<T>);
#else
  return i == 0 ? bit_size<T> : __builtin_clzll(bits_of(i)) - (64 - bit_size<T>);
#endif
}
template <class T> __host__ __device__ int poppar(T i) { return popcnt(i) & 1; }
template <class T> __host__ __device__ int trailz(T i) { return popcnt(T(~i & (bits_of(i) - 1))); }

} // namespace acc2cuda::fortran

#endif
