/* A Fortran array as a launcher receives it. The module acc2cuda declares the same type. */
#ifndef ACC2CUDA_FORTRAN_ARRAY_H
#define ACC2CUDA_FORTRAN_ARRAY_H

#include <stddef.h>

typedef struct acc2cuda_array {
  void *data; /* the first element; null if the array is absent, unallocated or disassociated */
  size_t element_size;
  ptrdiff_t lower[7];
  ptrdiff_t extent[7]; /* the last of an assumed-size array is -1 */
  ptrdiff_t stride[7]; /* in bytes */
} acc2cuda_array;

#endif
