// Reading the C descriptors that Fortran passes. A null descriptor is an absent argument.
#ifndef ACC2CUDA_FORTRAN_DESCRIPTOR_H
#define ACC2CUDA_FORTRAN_DESCRIPTOR_H

#include "../acc2cuda.h"
#include <ISO_Fortran_binding.h>
#include <cstdint>
#include <cstring>

namespace acc2cuda::fortran {

using Descriptor = const CFI_cdesc_t *;

inline char *address_of(Descriptor x) { return x ? static_cast<char *>(x->base_addr) : nullptr; }

inline bool is_assumed_size(Descriptor x) {
  return address_of(x) && x->rank > 0 && x->dim[x->rank - 1].extent == -1;
}

// The bytes from the lowest element to the end of the highest.
struct Hull {
  char *begin;
  size_t bytes;
};

inline Hull hull_of(Descriptor x) {
  if (!address_of(x))
    return {nullptr, 0};
  Hull hull{address_of(x), x->elem_len};
  for (int d = 0; d < x->rank; ++d) {
    if (x->dim[d].extent <= 0)
      return {address_of(x), 0};
    ptrdiff_t reach = (x->dim[d].extent - 1) * x->dim[d].sm;
    hull.begin += reach < 0 ? reach : 0;
    hull.bytes += reach < 0 ? -reach : reach;
  }
  return hull;
}

inline size_t bytes_of(Descriptor x) {
  size_t bytes = address_of(x) ? x->elem_len : 0;
  for (int d = 0; bytes > 0 && d < x->rank; ++d)
    bytes *= x->dim[d].extent > 0 ? x->dim[d].extent : 0;
  return bytes;
}

inline bool has_gaps(Descriptor x) { return hull_of(x).bytes != bytes_of(x); }

template <class T> T load(const void *from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

// An integer or a logical of any kind.
inline int64_t integer_of(Descriptor x, int64_t if_absent = 0) {
  if (!address_of(x))
    return if_absent;
  switch (x->elem_len) {
  case 1:
    return load<int8_t>(x->base_addr);
  case 2:
    return load<int16_t>(x->base_addr);
  case 4:
    return load<int32_t>(x->base_addr);
  default:
    return load<int64_t>(x->base_addr);
  }
}

inline int queue_of(Descriptor queue) { return static_cast<int>(integer_of(queue, ACC2CUDA_SYNC)); }

} // namespace acc2cuda::fortran

#endif
