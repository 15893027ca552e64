// Reference counts, sections and aliases.
#include "cases.h"
#include <random>

CASE(copies_only_when_a_lifetime_begins_or_ends) {
  int a[2] = {1, 2};
  {
    Region outer;
    acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_OBJECT(a));
    a[0] = 7;
    {
      Region inner;
      acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_SECTION(a, 0, 2));
      EXPECT(peek(on_device(a)) == 1);
      poke(on_device(a) + 1, 20);
    }
    EXPECT(a[1] == 2);
  }
  EXPECT(a[0] == 1 && a[1] == 20 && !acc_is_present(a, 1));
}

CASE(exit_data_leaves_the_structured_count_alone) {
  int x = 1;
  {
    Region region;
    acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_OBJECT(x));
    acc_delete(&x, sizeof x);
    acc_delete_finalize(&x, sizeof x);
    EXPECT(acc_is_present(&x, sizeof x));
    acc_create(&x, sizeof x);
    acc_create(&x, sizeof x);
    acc_create(&x, sizeof x);
  }
  poke(on_device(&x), 5);
  acc_copyout(&x, sizeof x);
  EXPECT(x == 1 && acc_is_present(&x, sizeof x));
  acc_copyout_finalize(&x, sizeof x);
  EXPECT(x == 5 && !acc_is_present(&x, sizeof x));
  acc_copyout(&x, sizeof x); // absent data is no error
}

CASE(a_section_is_found_by_its_base) {
  int all[20] = {}, *neighbour = all, *a = all + 2;
  a[10] = 3;
  acc2cuda_enter(ACC2CUDA_COPYIN, ACC2CUDA_SECTION(neighbour, 0, 5), site, now);
  acc2cuda_enter(ACC2CUDA_COPYIN, ACC2CUDA_SECTION(a, 10, 4), site, now);
  EXPECT(peek(on_device(a) + 10) == 3);
  EXPECT(on_device(a + 11) == on_device(a) + 11);
  EXPECT(on_device(a + 14) == on_device(a) + 14);
  EXPECT(acc2cuda_device_range(a + 5, 10 * sizeof *a, "a") == on_device(a) + 5);
}

CASE(copyin_and_copyout_of_one_array_are_one_block) {
  for (bool in_first : {true, false}) {
    int a[2] = {1, 2}, *x = a, *y = a;
    unsigned long allocations = acc_allocs();
    {
      Region region;
      acc2cuda_map(in_first ? ACC2CUDA_COPYIN : ACC2CUDA_COPYOUT, ACC2CUDA_SECTION(x, 0, 2));
      acc2cuda_map(in_first ? ACC2CUDA_COPYOUT : ACC2CUDA_COPYIN, ACC2CUDA_SECTION(y, 0, 2));
      poke(on_device(y), peek(on_device(x) + 1) * 10);
    }
    EXPECT(a[0] == 20 && a[1] == 2 && acc_allocs() == allocations + 1);
  }
}

CASE(an_array_passed_twice_moves_once) {
  int a[8] = {};
  {
    Region region;
    acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_OBJECT(a));
    acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_SECTION(a, 2, 4));
  }
  EXPECT(acc_bytesin() == sizeof a && acc_bytesout() == sizeof a);
}

CASE(overlapping_items_grow_one_block) {
  int a[6] = {0, 1, 2, 3, 4, 5}, *x = a, *y = a + 2;
  {
    Region region;
    acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_SECTION(x, 0, 4));
    acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_SECTION(y, 0, 4));
    EXPECT(on_device(y) == on_device(x) + 2 && peek(on_device(x) + 1) == 1);
    poke(on_device(x), -1);
    poke(on_device(y) + 3, -5);
  }
  EXPECT(a[0] == 0 && a[2] == 2 && a[5] == -5 && acc_bytesalloc() == 0);
}

CASE(two_sections_of_one_array_share_a_pointer) {
  int a[100] = {4};
  a[99] = 5;
  Region region;
  acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_SECTION(a, 0, 1));
  acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_SECTION(a, 99, 1));
  EXPECT(acc_bytesin() == 2 * sizeof *a);
  EXPECT(peek(on_device(a)) == 4 && peek(on_device(a) + 99) == 5);
}

CASE(empty_and_null_items_are_harmless) {
  int a[1], b[1], *none = nullptr;
  acc2cuda_enter(ACC2CUDA_COPYIN, ACC2CUDA_SECTION(b, 0, 0), site, now);
  Region region;
  acc2cuda_map(ACC2CUDA_PRESENT, ACC2CUDA_SECTION(a, 1, -1));
  acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_SECTION(none, 0, 5));
  acc2cuda_update(ACC2CUDA_TO_HOST, ACC2CUDA_SECTION(a, 0, 0), site, now);
  EXPECT(on_device(a) == a && on_device(b) == b && !on_device(none) && acc_allocs() == 0);
}

CASE(no_create_and_if_present_accept_absent_data) {
  int a[2] = {}, b[2] = {};
  acc_copyin(b, sizeof b);
  acc2cuda_update(ACC2CUDA_TO_HOST | ACC2CUDA_IF_PRESENT, ACC2CUDA_OBJECT(a), site, now);
  EXPECT(acc2cuda::use_device(a, 1, "a", site) == a);
  Region region;
  acc2cuda_map(ACC2CUDA_NO_CREATE, ACC2CUDA_OBJECT(a));
  acc2cuda_map(ACC2CUDA_NO_CREATE, ACC2CUDA_OBJECT(b));
  EXPECT(on_device(a) == a && on_device(b) == acc_deviceptr(b));
}

CASE(an_implicit_item_uses_the_part_that_is_present) {
  int a[8] = {0, 1, 2, 3};
  acc_copyin(a + 2, 2 * sizeof *a);
  {
    Region region;
    acc2cuda_map(ACC2CUDA_COPY | ACC2CUDA_IMPLICIT, ACC2CUDA_OBJECT(a));
    EXPECT(peek(on_device(a) + 3) == 3);
  }
  EXPECT(acc_allocs() == 1 && acc_is_present(a + 2, 1));
}

CASE(zero_clears_only_new_data) {
  int a[2] = {1, 2}, b[2] = {3, 4};
  acc_copyin(b, sizeof b);
  Region region;
  acc2cuda_map(ACC2CUDA_CREATE | ACC2CUDA_ZERO, ACC2CUDA_OBJECT(a));
  acc2cuda_map(ACC2CUDA_CREATE | ACC2CUDA_ZERO, ACC2CUDA_OBJECT(b));
  EXPECT(peek(on_device(a) + 1) == 0 && peek(on_device(b) + 1) == 4);
}

CASE(declared_data_is_on_every_device_for_good) {
  static int table[2] = {8, 9};
  for (int repeat = 0; repeat < 2; ++repeat)
    acc2cuda_declare(ACC2CUDA_COPYIN, ACC2CUDA_OBJECT(table), site);
  for (int number : {0, 1}) {
    acc_set_device_num(number, acc_device_default);
    acc_delete_finalize(table, sizeof table);
    EXPECT(peek(on_device(table) + 1) == 9);
  }
  acc_shutdown(acc_device_default);
  EXPECT(acc_is_present(table, sizeof table));
}

CASE(a_random_strided_update_moves_exactly_its_elements) {
  constexpr int side = 5, size = side * side * side;
  std::minstd_rand random(1);
  int a[size];
  for (int &element : a)
    element = 1;
  acc_copyin(a, sizeof a);
  for (int round = 0; round < 300; ++round) {
    acc2cuda_item item{"a", a, nullptr, sizeof *a, 3, {}};
    ptrdiff_t start = 0;
    for (int d = 0, stride = side * side; d < 3; ++d, stride /= side) {
      int step = (1 + random() % 2) * (random() % 3 ? 1 : -1), first = random() % side;
      int most = 1 + (step > 0 ? side - 1 - first : first) / std::abs(step);
      item.dimensions[d] = {0, random() % 2 ? most : ptrdiff_t(1 + random() % most),
                            ptrdiff_t(sizeof *a) * stride * step, 0};
      start += first * stride;
    }
    item.base = a + start;
    int expected[size] = {};
    auto [x, y, z] = (acc2cuda_dimension(&)[3])item.dimensions;
    for (int i = 0; i < x.count; ++i)
      for (int j = 0; j < y.count; ++j)
        for (int k = 0; k < z.count; ++k)
          expected[start + (i * x.stride + j * y.stride + k * z.stride) / ptrdiff_t(sizeof *a)] = 1;
    for (int &element : a)
      element = 0;
    acc2cuda_update(ACC2CUDA_TO_HOST, item, site, now);
    for (int index = 0; index < size; ++index)
      EXPECT(a[index] == expected[index]);
  }
}

CASE(whole_rows_are_one_copy_and_so_is_a_column) {
  int a[4][6] = {};
  acc_copyin(a, sizeof a);
  acc2cuda_update(ACC2CUDA_TO_HOST, ACC2CUDA_SUBSECTION(ACC2CUDA_SECTION(a, 1, 3), a[0], 0, 6),
                  site, now);
  acc2cuda_update(ACC2CUDA_TO_HOST, ACC2CUDA_SUBSECTION(ACC2CUDA_SECTION(a, 0, 4), a[0], 5, 1),
                  site, now);
  EXPECT(acc_copyouts() == 2 && acc_bytesout() == (18 + 4) * sizeof(int));
}

CASE(a_construct_can_end_with_its_block) {
  int x = 1;
  try {
    acc2cuda_begin(site, now);
    ACC2CUDA_END_WITH_BLOCK;
    acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_OBJECT(x));
    poke(on_device(&x), 2);
    throw 0;
  } catch (int) {
  }
  EXPECT(x == 2);
}
