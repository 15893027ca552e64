// The routines of the module openacc that take Fortran data, over those of openacc.h.
#include "../launch_support.h"
#include "../openacc.h"
#include "descriptor.h"
#include <algorithm>

using namespace acc2cuda::fortran;

namespace {

// An array stands for all of its bytes, unless a length is given.
Hull range_of(Descriptor x, Descriptor bytes, const char *routine) {
  if (bytes)
    return {address_of(x), static_cast<size_t>(integer_of(bytes))};
  if (is_assumed_size(x))
    acc2cuda_fail(routine, "an assumed-size array needs a length in bytes");
  if (has_gaps(x))
    acc2cuda_fail(routine, "the array section is not contiguous");
  return hull_of(x);
}

} // namespace

// Defines NAME(x [, bytes]) and NAME_async(x [, bytes], queue).
#define DATA_ROUTINE(name)                                                                         \
  void acc2cuda_f_##name(Descriptor x, Descriptor bytes) {                                         \
    Hull range = range_of(x, bytes, #name);                                                        \
    name(range.begin, range.bytes);                                                                \
  }                                                                                                \
  void acc2cuda_f_##name##_async(Descriptor x, Descriptor second, Descriptor third) {              \
    Hull range = range_of(x, third ? second : nullptr, #name "_async");                            \
    name##_async(range.begin, range.bytes, queue_of(third ? third : second));                      \
  }

extern "C" {

DATA_ROUTINE(acc_copyin)
DATA_ROUTINE(acc_create)
DATA_ROUTINE(acc_copyout)
DATA_ROUTINE(acc_copyout_finalize)
DATA_ROUTINE(acc_delete)
DATA_ROUTINE(acc_delete_finalize)
DATA_ROUTINE(acc_update_device)
DATA_ROUTINE(acc_update_self)

bool acc2cuda_f_acc_is_present(Descriptor x, Descriptor bytes) {
  Hull range = bytes ? range_of(x, bytes, "acc_is_present") : hull_of(x);
  return acc_is_present(range.begin, range.bytes);
}

void *acc2cuda_f_acc_malloc(Descriptor bytes) { return acc_malloc(integer_of(bytes)); }

void *acc2cuda_f_acc_deviceptr(Descriptor x) { return acc_deviceptr(address_of(x)); }

void acc2cuda_f_acc_map_data(Descriptor x, void *device, Descriptor bytes) {
  acc_map_data(address_of(x), device, range_of(x, bytes, "acc_map_data").bytes);
}

void acc2cuda_f_acc_unmap_data(Descriptor x) { acc_unmap_data(address_of(x)); }

void acc2cuda_f_acc_memcpy_to_device(void *to, Descriptor from, Descriptor bytes,
                                     Descriptor queue) {
  acc_memcpy_to_device_async(to, address_of(from), integer_of(bytes), queue_of(queue));
}

void acc2cuda_f_acc_memcpy_from_device(Descriptor to, void *from, Descriptor bytes,
                                       Descriptor queue) {
  acc_memcpy_from_device_async(address_of(to), from, integer_of(bytes), queue_of(queue));
}

void acc2cuda_f_acc_memcpy_device(void *to, void *from, Descriptor bytes, Descriptor queue) {
  acc_memcpy_device_async(to, from, integer_of(bytes), queue_of(queue));
}

void acc2cuda_f_acc_memcpy_d2d(Descriptor to, Descriptor from, Descriptor bytes, int to_number,
                               int from_number, Descriptor queue) {
  acc_memcpy_d2d_async(address_of(to), address_of(from), integer_of(bytes), to_number, from_number,
                       queue_of(queue));
}

void acc2cuda_f_acc_get_property_string(int number, acc_device_t type,
                                        acc_device_property_t property, Descriptor string) {
  const char *text = acc_get_property_string(number, type, property);
  std::memset(address_of(string), ' ', string->elem_len);
  if (text)
    std::memcpy(address_of(string), text, std::min(std::strlen(text), string->elem_len));
}

// For programs that declare these as external procedures of their own accord.
int acc_get_num_devices_(const acc_device_t *type) { return acc_get_num_devices(*type); }
int acc_get_device_num_(const acc_device_t *type) { return acc_get_device_num(*type); }
int acc_get_device_type_(void) { return acc_get_device_type(); }
void acc_set_device_num_(const int *number, const acc_device_t *type) {
  acc_set_device_num(*number, *type);
}
void acc_set_device_type_(const acc_device_t *type) { acc_set_device_type(*type); }
void acc_init_(const acc_device_t *type) { acc_init(*type); }
void acc_shutdown_(const acc_device_t *type) { acc_shutdown(*type); }
int acc_on_device_(const acc_device_t *type) { return acc_on_device(*type) != 0; }
int acc_async_test_(const int *on) { return acc_async_test(*on) != 0; }
int acc_async_test_all_(void) { return acc_async_test_all() != 0; }
void acc_wait_(const int *on) { acc_wait(*on); }
int acc_get_default_async_(void) { return acc_get_default_async(); }
void acc_set_default_async_(const int *queue) { acc_set_default_async(*queue); }
void acc_wait_all_(void) { acc_wait_all(); }

} // extern "C"
