// Allocatable and pointer components, read in place. The device holds a byte copy of the host's
// derived type, with the base address of each attached component replaced, so these types mirror
// the Fortran compiler's own descriptors: gfortran's (8 and later), or flang's under
// -DACC2CUDA_FLANG.
#ifndef ACC2CUDA_FORTRAN_COMPONENT_CUH
#define ACC2CUDA_FORTRAN_COMPONENT_CUH

#include "fortran_array.cuh"

// Of the module acc2cuda: which compiler built it.
extern "C" int acc2cuda_fortran_compiler(void);

namespace acc2cuda::fortran {

template <class R> struct Complex;
template <int Length> struct Character;

template <class T> constexpr bool is_derived = std::is_class_v<T>;
template <class R> constexpr bool is_derived<Complex<R>> = false;
template <int Length> constexpr bool is_derived<Character<Length>> = false;

enum class Compiler { gfortran = 1, flang = 2 };

#ifdef ACC2CUDA_FLANG

constexpr Compiler descriptors_of = Compiler::flang;

template <class T, int Rank> struct Descriptor {
  T *base;
  // The element's length; version, rank and type; lower bound, extent and byte stride of each
  // dimension; and for a derived type, its description and one length parameter.
  int64_t words[2 + 3 * Rank + (is_derived<T> ? 2 : 0)];

  __host__ __device__ int64_t lower(int d) const { return words[2 + 3 * d]; }
  __host__ __device__ int64_t extent(int d) const { return words[3 + 3 * d]; }
  __host__ __device__ int64_t bytes(int d, bool) const { return words[4 + 3 * d]; }
};

// A class(t) component, which only takes up its room.
template <int Rank> struct Polymorphic {
  int64_t words[5 + 3 * Rank];
};

#else

constexpr Compiler descriptors_of = Compiler::gfortran;

template <class T, int Rank> struct Descriptor {
  T *base;
  int64_t offset, type[2], span;
  struct {
    int64_t stride, lower, upper;
  } dims[Rank];

  __host__ __device__ int64_t lower(int d) const { return dims[d].lower; }
  __host__ __device__ int64_t extent(int d) const { return dims[d].upper - dims[d].lower + 1; }
  __host__ __device__ int64_t bytes(int d, bool packed) const {
    return dims[d].stride * (packed ? int64_t(sizeof(T)) : span);
  }
};

template <class T> struct Descriptor<T, 0> {
  T *base;
};

template <int Rank> struct Polymorphic {
  int64_t words[Rank == 0 ? 2 : 6 + 3 * Rank];
};

#endif

template <class T, int Rank, bool Packed> struct Component : Inquiries<Component<T, Rank, Packed>> {
  using Element = T;
  static constexpr int rank = Rank;
  static constexpr bool contiguous = Packed;

  Descriptor<T, Rank> descriptor;

  template <class... Index> __host__ __device__ T &operator()(Index... index) const {
    static_assert(sizeof...(Index) == Rank);
    int64_t bytes = 0;
    int d = 0;
    ((bytes += (index - descriptor.lower(d)) * stride(d + 1), d++), ...);
    return *moved(descriptor.base, bytes);
  }
  __host__ __device__ T &operator*() const { return *descriptor.base; }

  __host__ __device__ int64_t lbound(int dim) const {
    return descriptor.extent(dim - 1) > 0 ? descriptor.lower(dim - 1) : 1;
  }
  __host__ __device__ int64_t ubound(int dim) const {
    const int64_t extent = descriptor.extent(dim - 1);
    return extent > 0 ? descriptor.lower(dim - 1) + extent - 1 : 0;
  }
  __host__ __device__ int64_t stride(int dim) const {
    return Packed && dim == 1 ? int64_t(sizeof(T)) : descriptor.bytes(dim - 1, Packed);
  }
  __host__ __device__ bool exists() const { return descriptor.base != nullptr; }
  __host__ __device__ T *first() const { return descriptor.base; }
};

template <class T, int Rank = 0> using Allocatable = Component<T, Rank, true>;
template <class T, int Rank = 0> using Pointer = Component<T, Rank, false>;

// For a launcher whose kernels read descriptors.
inline void check_descriptors(const char *name, const char *site) {
  static const int host = acc2cuda_fortran_compiler();
  if (host != int(descriptors_of))
    reject(
        name, site,
        "has allocatable or pointer components, which kernels read as gfortran lays them out, or "
        "as flang does with -DACC2CUDA_FLANG: the Fortran compiler is another");
}

} // namespace acc2cuda::fortran

#endif
