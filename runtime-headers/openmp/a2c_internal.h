/* What the sources of the shim share. */
#ifndef ACC2CUDA_A2C_INTERNAL_H
#define ACC2CUDA_A2C_INTERNAL_H

#include "a2c.h"

/* A translation for the host's cores uses no device, even where there is one. */
static inline int device_count(void) {
#ifdef ACC2CUDA_HOST_ONLY
  return 0;
#else
  return omp_get_num_devices();
#endif
}

static inline int is_offloading(void) {
  const int number = omp_get_default_device();
  return number >= 0 && number < device_count();
}

static inline int current_device(void) {
  return is_offloading() ? omp_get_default_device() : omp_get_initial_device();
}

#endif
