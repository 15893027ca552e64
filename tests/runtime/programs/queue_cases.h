// Queues, devices and threads. The emulator runs a stream's work only when something waits for it.
#include "cases.h"
#include <climits>
#include <thread>

CASE(one_queue_waits_for_another) {
  int a = 1, b = 2;
  void *device_a = acc_copyin(&a, sizeof a), *device_b = acc_copyin(&b, sizeof b);
  acc_memcpy_device_async(device_b, device_a, sizeof a, INT_MAX);
  acc_wait_async(INT_MAX, -77);
  acc_update_self_async(&b, sizeof b, -77);
  acc_wait(-77);
  EXPECT(b == 1);
}

CASE(the_default_queue_can_be_changed_and_restored) {
  int initial = acc_get_default_async();
  EXPECT(acc2cuda_stream(acc_async_noval) == acc2cuda_stream(initial) && !acc2cuda_stream(now));
  acc_set_default_async(9);
  EXPECT(acc2cuda_stream(acc_async_noval) == acc2cuda_stream(9) &&
         acc2cuda_stream(9) != acc2cuda_stream(initial));
  acc_set_default_async(acc_async_default);
  EXPECT(acc_get_default_async() == initial);
}

CASE(a_queue_per_iteration_makes_few_streams) {
  int x = 3;
  for (int queue = 0; queue < 1000; ++queue)
    EXPECT(acc2cuda_stream(queue) == acc2cuda_stream(queue));
  EXPECT(acc2cuda_stream(999) == acc2cuda_stream(999 % 128));
  acc_copyin_async(&x, sizeof x, 999);
  EXPECT(peek(on_device(&x)) == 3);
}

CASE(polling_sees_queues_finish) {
  int x = 4, queues[] = {acc_async_sync, 5};
  acc_copyin(&x, sizeof x);
  x = 0;
  acc_update_self_async(&x, sizeof x, 5);
  EXPECT(acc_wait_any(2, queues) == 1 && x == 4 && acc_async_test(5) && acc_async_test_all());
  EXPECT(acc_wait_any(1, queues) == -1);
}

CASE(a_queue_runs_on_the_programs_own_stream) {
  acc2cuda_stream_t own, told;
  EXPECT(ACC2CUDA_API(StreamCreate)(&own) == 0 && acc_set_cuda_stream(3, own));
  EXPECT(acc_get_cuda_stream(3) == own && cray_acc_get_async_info(3, &told) && told == own);
}

CASE(each_device_has_its_own_table) {
  int a = 1, b = 2;
  acc_copyin(&a, sizeof a);
  acc_set_device_num(1, acc_device_nvidia);
  EXPECT(acc_get_device_num(acc_get_device_type()) == 1 && !acc_is_present(&a, sizeof a));
  acc_copyin(&b, sizeof b);
  acc_memcpy_d2d(&b, &a, sizeof a, 1, 0);
  acc_copyout(&b, sizeof b);
  EXPECT(b == 1);
}

CASE(a_construct_ends_on_the_device_where_it_began) {
  int x = 1;
  {
    Region region;
    acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_OBJECT(x));
    poke(on_device(&x), 2);
    acc_set_device_num(1, acc_device_default);
  }
  EXPECT(x == 2 && acc_get_device_num(acc_device_default) == 1);
}

CASE(a_new_thread_starts_on_the_first_threads_device) {
  acc_set_device_num(1, acc_device_default);
  std::thread([] {
    EXPECT(acc_get_device_num(acc_device_default) == 1);
    acc_set_device_num(0, acc_device_default);
  }).join();
  EXPECT(acc_get_device_num(acc_device_default) == 1);
}

CASE(threads_share_devices_and_data) {
  static int shared = 5;
  std::thread threads[4];
  for (int id = 0; id < 4; ++id)
    threads[id] = std::thread([id] {
      acc_set_device_num(id % 2, acc_device_default);
      int own = 0;
      for (int round = 0; round < 200; ++round) {
        Region region;
        acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_OBJECT(shared));
        acc2cuda_map(ACC2CUDA_COPY, ACC2CUDA_OBJECT(own));
        poke(on_device(&own), peek(on_device(&own)) + peek(on_device(&shared)));
      }
      EXPECT(own == 1000);
    });
  for (std::thread &thread : threads)
    thread.join();
  EXPECT(!acc_is_present(&shared, 1));
}
