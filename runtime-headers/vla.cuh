// C's pointer to an array whose extents are known only at run time, which C++ lacks.
//
// `double a[n][m][k]` becomes `acc2cuda::vla<double, 3> a(elements, m, k)`, and a[i][j][l] means
// what it did. As with the pointer, the outermost extent is not part of it.
#ifndef ACC2CUDA_VLA_CUH
#define ACC2CUDA_VLA_CUH

#include "device_platform.cuh"

#include "hide_macros.h"

namespace acc2cuda {

template <class T, int Rank> class vla {
  static_assert(Rank >= 2, "an array of one dimension is a plain pointer");

public:
  vla() = default;

  template <class... Extents>
  ACC2CUDA_INLINE vla(T *elements, Extents... inner)
      : elements(elements), extents{ptrdiff_t(inner)...} {
    static_assert(sizeof...(Extents) == Rank - 1, "give every extent but the first");
  }

  // Adds const.
  template <class U>
  ACC2CUDA_INLINE vla(const vla<U, Rank> &other) : vla(other.elements, other.extents, Copy()) {}

  // A view of one rank less, or at last a T *.
  ACC2CUDA_INLINE auto operator[](ptrdiff_t index) const {
    T *row = elements + index * row_size();
    if constexpr (Rank == 2)
      return row;
    else
      return vla<T, Rank - 1>(row, extents + 1, typename vla<T, Rank - 1>::Copy());
  }
  ACC2CUDA_INLINE auto operator*() const { return (*this)[0]; }

  ACC2CUDA_INLINE vla operator+(ptrdiff_t rows) const { return over(elements + rows * row_size()); }
  ACC2CUDA_INLINE vla operator-(ptrdiff_t rows) const { return *this + -rows; }
  ACC2CUDA_INLINE ptrdiff_t operator-(const vla &other) const {
    return (elements - other.elements) / row_size();
  }
  ACC2CUDA_INLINE vla &operator+=(ptrdiff_t rows) { return *this = *this + rows; }
  ACC2CUDA_INLINE vla &operator-=(ptrdiff_t rows) { return *this = *this - rows; }
  ACC2CUDA_INLINE vla &operator++() { return *this += 1; }
  ACC2CUDA_INLINE vla &operator--() { return *this -= 1; }
  ACC2CUDA_INLINE vla operator++(int) { return (*this += 1) - 1; }
  ACC2CUDA_INLINE vla operator--(int) { return (*this -= 1) + 1; }

  ACC2CUDA_INLINE explicit operator bool() const { return elements != nullptr; }
  template <class U> ACC2CUDA_INLINE explicit operator U *() const { return (U *)elements; }
  ACC2CUDA_INLINE bool operator==(const vla &other) const { return elements == other.elements; }
  ACC2CUDA_INLINE bool operator!=(const vla &other) const { return elements != other.elements; }
  ACC2CUDA_INLINE bool operator<(const vla &other) const { return elements < other.elements; }

  ACC2CUDA_INLINE T *data() const { return elements; }

  // `dimension` counts from 0, and is at least 1.
  ACC2CUDA_INLINE ptrdiff_t extent(int dimension) const { return extents[dimension - 1]; }

  // The same shape over other elements.
  template <class U> ACC2CUDA_INLINE vla<U, Rank> over(U *other) const {
    return vla<U, Rank>(other, extents, typename vla<U, Rank>::Copy());
  }

private:
  template <class, int> friend class vla;
  struct Copy {};

  ACC2CUDA_INLINE vla(T *elements, const ptrdiff_t *inner, Copy) : elements(elements) {
    for (int dimension = 0; dimension < Rank - 1; ++dimension)
      extents[dimension] = inner[dimension];
  }

  ACC2CUDA_INLINE ptrdiff_t row_size() const {
    ptrdiff_t size = 1;
    for (int dimension = 0; dimension < Rank - 1; ++dimension)
      size *= extents[dimension];
    return size;
  }

  T *elements;
  ptrdiff_t extents[Rank - 1];
};

} // namespace acc2cuda

#include "restore_macros.h"

#endif
