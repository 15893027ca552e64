// Routines that no directive stands for.
#include "cases.h"

CASE(mapped_data_stays_until_it_is_unmapped) {
  int a[2] = {1, 2};
  int *memory = static_cast<int *>(acc_malloc(4 * sizeof *a));
  acc_map_data(a, memory + 2, sizeof a);
  acc_update_device(a, sizeof a);
  acc_delete(a, sizeof a);
  EXPECT(acc_deviceptr(a + 1) == memory + 3 && acc_hostptr(memory + 3) == a + 1 &&
         !acc_hostptr(memory));
  acc_unmap_data(a);
  EXPECT(!acc_deviceptr(a) && peek(memory + 3) == 2);
  acc_free(memory);
}

CASE(acc_malloc_gives_null_when_it_cannot) {
  EXPECT(!acc_malloc(0) && !acc_malloc(acc_get_memory() + 1));
  size_t before = acc_get_free_memory();
  void *memory = acc_malloc(1000);
  EXPECT(memory && acc_get_free_memory() <= before - 1000);
  EXPECT(acc2cuda_device(memory, "memory") == memory);
}

CASE(devices_describe_themselves) {
  acc_device_t type = acc_get_device_type();
  EXPECT(type == acc_device_nvidia && acc_get_num_devices(type) >= 2 &&
         !acc_get_num_devices(acc_device_radeon));
  EXPECT(*acc_get_property_string(1, type, acc_property_name) &&
         !acc_get_property_string(99, type, acc_property_name));
  EXPECT(!acc_get_property(0, type, acc_property_shared_memory_support));
  EXPECT(acc_on_device(acc_device_host) && !acc_on_device(type));
}

CASE(a_device_starts_afresh_after_shutdown) {
  int x = 6;
  acc_init(acc_device_default);
  size_t before = acc_get_free_memory();
  acc_copyin_async(&x, sizeof x, 1);
  acc_shutdown(acc_device_default);
  EXPECT(!acc_is_present(&x, 1) && acc_get_free_memory() == before);
  acc_copyin_async(&x, sizeof x, 1);
  EXPECT(peek(on_device(&x)) == 6);
}
