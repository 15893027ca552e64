// Character values of constant length: assignment pads or cuts, and comparison pads with blanks.
#ifndef ACC2CUDA_FORTRAN_CHARACTER_CUH
#define ACC2CUDA_FORTRAN_CHARACTER_CUH

#include "device_platform.cuh"

namespace acc2cuda::fortran {

template <int Length> struct Character {
  char letters[Length];

  Character() = default;
  template <int Size> __host__ __device__ Character(const char (&literal)[Size]) {
    for (int i = 0; i < Length; i++)
      letters[i] = i < Size - 1 ? literal[i] : ' ';
  }
  template <int Other> __host__ __device__ Character(const Character<Other> &other) {
    for (int i = 0; i < Length; i++)
      letters[i] = char(other.code(i));
  }

  __host__ __device__ int code(int i) const { return i < Length ? (unsigned char)letters[i] : ' '; }
};

template <int Size> Character(const char (&)[Size]) -> Character<(Size > 1 ? Size - 1 : 1)>;

// Below, at or above zero, as a sorts before, with or after b.
template <int A, int B>
__host__ __device__ int compare(const Character<A> &a, const Character<B> &b) {
  for (int i = 0; i < A || i < B; i++)
    if (a.code(i) != b.code(i))
      return a.code(i) - b.code(i);
  return 0;
}

__host__ __device__ inline int iachar(const Character<1> &c) { return c.code(0); }
__host__ __device__ inline Character<1> achar(int code) {
  Character<1> c;
  c.letters[0] = char(code);
  return c;
}

} // namespace acc2cuda::fortran

#endif
