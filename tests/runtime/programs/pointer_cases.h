// Attached pointers, and arrays of rows.
#include "cases.h"

struct Vector {
  int size;
  int *values;
};

CASE(a_struct_comes_back_with_its_host_pointers) {
  for (bool struct_first : {true, false}) {
    int values[3] = {1, 2, 3};
    Vector v{3, values};
    {
      Region region;
      if (struct_first)
        acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_OBJECT(v));
      acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_TARGET(v.values, 1, 2));
      if (!struct_first)
        acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_OBJECT(v));
      poke(peek(on_device(&v)).values + 2, 30);
      poke(&on_device(&v)->size, 4);
    }
    EXPECT(v.values == values && v.size == 4 && values[2] == 30);
  }
}

CASE(update_keeps_each_side_of_an_attached_pointer) {
  int values[1] = {1};
  Vector v{1, values};
  acc_copyin(&v, sizeof v);
  acc2cuda_enter(ACC2CUDA_COPYIN, ACC2CUDA_TARGET(v.values, 0, 1), site, now);
  v.size = 2;
  acc_update_device(&v, sizeof v);
  EXPECT(peek(on_device(&v)).size == 2 && peek(on_device(&v)).values == acc_deviceptr(values));
  v.size = 0;
  acc_update_self(&v, sizeof v);
  EXPECT(v.size == 2 && v.values == values);
}

CASE(attachments_are_counted) {
  int values[1] = {1};
  Vector v{1, values};
  acc_copyin(&v, sizeof v);
  acc_attach(&v.values); // its target is absent
  EXPECT(peek(on_device(&v)).values == values);
  void *device = acc_copyin(values, sizeof values);
  for (int count = 0; count < 3; ++count)
    acc_attach(&v.values);
  acc_detach(&v.values);
  EXPECT(peek(on_device(&v)).values == device);
  acc_detach_finalize(&v.values);
  EXPECT(peek(on_device(&v)).values == values);
}

CASE(a_pointer_follows_its_target_into_a_merged_block) {
  int values[4] = {1, 2, 3, 4}, *tail = values + 1;
  Vector v{2, values};
  Region region;
  acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_OBJECT(v));
  acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_TARGET(v.values, 0, 2));
  acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_SECTION(tail, 0, 3));
  EXPECT(peek(on_device(&v)).values + 1 == on_device(tail));
}

CASE(attaching_a_descriptor_brings_its_bounds) {
  int values[2] = {};
  struct {
    int *address;
    long extent;
  } descriptor{nullptr, 0};
  acc_copyin(&descriptor, sizeof descriptor);
  descriptor = {values, 2};
  void *device = acc_copyin(values, sizeof values);
  acc2cuda_enter(ACC2CUDA_ATTACH, ACC2CUDA_OBJECT(descriptor), site, now);
  EXPECT(peek(on_device(&descriptor)).address == device &&
         peek(on_device(&descriptor)).extent == 2);
}

CASE(rows_are_reached_through_their_table) {
  int first[3] = {1, 2, 3}, second[3] = {4, 5, 6};
  int *a[4] = {nullptr, first, nullptr, second};
  {
    Region region;
    acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_ROWS(ACC2CUDA_SECTION(a, 1, 3), a[0], 1, 2));
    EXPECT(peek(peek(on_device(a) + 1) + 1) == 2 && !peek(on_device(a) + 2));
    poke(peek(on_device(a) + 3) + 2, 60);
  }
  EXPECT(a[1] == first && a[3] == second && second[2] == 60 && acc_bytesalloc() == 0);
}

CASE(rows_enter_update_and_exit) {
  int cells[50][2] = {}, *a[50];
  for (int row = 0; row < 50; ++row)
    a[row] = cells[row];
  acc2cuda_item item = ACC2CUDA_ROWS(ACC2CUDA_SECTION(a, 0, 50), a[0], 0, 2);
  acc2cuda_enter(ACC2CUDA_CREATE, item, site, now);
  EXPECT(acc_copyins() == 2); // the table, then all of its device pointers at once
  cells[49][1] = 7;
  acc2cuda_update(ACC2CUDA_TO_DEVICE, item, site, now);
  cells[49][1] = 0;
  acc2cuda_exit(ACC2CUDA_COPYOUT, item, site, now);
  EXPECT(cells[49][1] == 7 && a[49] == cells[49] && acc_bytesalloc() == 0);
}

CASE(a_deep_update_moves_all_that_the_item_reaches) {
  int values[4] = {1, 2, 3, 4};
  Vector v{4, values}, *p = &v;
  acc_copyin(&v, sizeof v);
  acc2cuda_enter(ACC2CUDA_COPYIN, ACC2CUDA_TARGET(v.values, 0, 4), site, now);
  v.size = values[3] = 0;
  acc2cuda_update(ACC2CUDA_TO_HOST | ACC2CUDA_IMPLICIT | ACC2CUDA_DEEP, ACC2CUDA_SECTION(p, 0, 0), site, now);
  EXPECT(v.size == 4 && v.values == values && values[3] == 4);
}

CASE(a_bare_pointer_stands_for_its_block) {
  int values[4] = {1, 2, 3, 4};
  Vector v{4, values}, *p = &v;
  acc_copyin(&v, sizeof v);
  acc2cuda_enter(ACC2CUDA_COPYIN, ACC2CUDA_TARGET(v.values, 1, 3), site, now);
  v.size = values[3] = 0;
  acc2cuda_update(ACC2CUDA_TO_HOST | ACC2CUDA_IMPLICIT, ACC2CUDA_SECTION(p, 0, 0), site, now);
  EXPECT(v.size == 4 && values[3] == 0);
  acc2cuda_exit(ACC2CUDA_COPYOUT | ACC2CUDA_IMPLICIT, ACC2CUDA_TARGET(v.values, 0, 0), site, now);
  EXPECT(values[3] == 4 && !acc_is_present(values + 1, 1) && peek(on_device(p)).values == values);
}
