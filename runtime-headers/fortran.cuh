// What kernels translated from Fortran build on: array views and the intrinsic procedures. A kernel
// file that needs complex numbers, characters or allocatable components includes their headers too.
//
// Kernel files put their code in a namespace inside acc2cuda::fortran, where abs, min and the other
// intrinsics hide the C functions of the same names.
#ifndef ACC2CUDA_FORTRAN_CUH
#define ACC2CUDA_FORTRAN_CUH

#include "fortran_array.cuh"
#include "fortran_bits.cuh"
#include "fortran_math.cuh"

namespace acc2cuda::fortran {

// A logical is an integer of its kind's size, 1 for true and 0 for false.
using logical1 = int8_t;
using logical2 = int16_t;
using logical = int;
using logical8 = int64_t;

// A `do` loop whose body changes what its limits were computed from: they count as on entry.
template <class Index> class Do {
  Index &index;
  const Index last, step;

public:
  __host__ __device__ Do(Index &index, int64_t first, int64_t last, int64_t step = 1)
      : index(index), last(Index(last)), step(Index(step)) {
    index = Index(first);
  }
  __host__ __device__ bool more() const { return step > 0 ? index <= last : index >= last; }
  __host__ __device__ void next() { index += step; }
};

// An expression as the actual argument of a dummy that takes a reference. It lasts for the call.
template <class T> __host__ __device__ T &temporary(T &&value) { return value; }

} // namespace acc2cuda::fortran

#endif
