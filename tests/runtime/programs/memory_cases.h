// The pool, the pins, and the calls of launchers and of explicit data.
#include "cases.h"
#include "launch_support.h"

inline size_t driver_free_bytes() {
  size_t free, total;
  EXPECT(ACC2CUDA_API(MemGetInfo)(&free, &total) == 0);
  return free;
}

inline bool is_pinned(const void *host) {
  cudaPointerAttributes attributes;
  return cudaPointerGetAttributes(&attributes, host) == 0 && attributes.type == cudaMemoryTypeHost;
}

static char large[1 << 18];

CASE(a_time_loop_allocates_from_the_driver_once) {
  size_t initial = driver_free_bytes(), after_first = 0;
  for (int step = 0; step < 20; ++step) {
    {
      Region region;
      acc2cuda_map(ACC2CUDA_CREATE, ACC2CUDA_OBJECT(large));
    }
    after_first = step ? after_first : driver_free_bytes();
    EXPECT(driver_free_bytes() == after_first && after_first < initial);
  }
  EXPECT(acc_get_free_memory() == initial);
  acc_clear_freelists();
  EXPECT(driver_free_bytes() == initial);
}

CASE(memory_passes_to_another_queue_only_after_a_wait) {
  void *first = acc2cuda_scratch(64, acc2cuda_stream(1));
  acc2cuda_release(first, acc2cuda_stream(1));
  EXPECT(acc2cuda_scratch(64, acc2cuda_stream(1)) == first);
  acc2cuda_release(first, acc2cuda_stream(1));
  EXPECT(acc2cuda_scratch(64, acc2cuda_stream(2)) != first &&
         acc2cuda_scratch(64, nullptr) != first);
  acc_wait(1);
  EXPECT(acc2cuda_scratch(64, acc2cuda_stream(2)) == first);
}

CASE(async_data_is_pinned_until_its_last_copy_ends) {
  acc_copyin(large, sizeof large);
  EXPECT(!is_pinned(large));
  acc_update_device_async(large + 8, 8, 1);
  acc_wait(1);
  EXPECT(is_pinned(large) && is_pinned(large + sizeof large - 1));
  acc_copyout_async(large, sizeof large, 1);
  EXPECT(is_pinned(large));
  acc_wait(1);
  EXPECT(!is_pinned(large));
}

CASE(explicit_copies_may_straddle_pins) {
  char *d_large;
  constexpr size_t half = sizeof large / 2;
  large[0] = large[sizeof large - 1] = 9;
  ACC2CUDA_CHECK(cudaMalloc(&d_large, sizeof large), "large", site);
  ACC2CUDA_CHECK(
      cudaMemcpyAsync(d_large, large, half + 8, cudaMemcpyHostToDevice, acc2cuda_stream(1)),
      "large", site);
  ACC2CUDA_CHECK(cudaMemcpyAsync(d_large + half, large + half, half, cudaMemcpyHostToDevice,
                                 acc2cuda_stream(1)),
                 "large", site);
  ACC2CUDA_CHECK(cudaStreamSynchronize(acc2cuda_stream(1)), "", site);
  EXPECT(is_pinned(large + sizeof large - 1));
  large[0] = large[sizeof large - 1] = 0;
  ACC2CUDA_CHECK(cudaMemcpy(large, d_large, sizeof large, cudaMemcpyDeviceToHost), "large", site);
  ACC2CUDA_CHECK(cudaFree(d_large), "large", site);
  EXPECT(large[0] == 9 && large[sizeof large - 1] == 9 && !is_pinned(large));
}

CASE(explicit_calls_take_a_size_of_zero) {
  int *d_a = reinterpret_cast<int *>(large);
  ACC2CUDA_CHECK(cudaMalloc((void **)&d_a, 0), "a", site);
  ACC2CUDA_CHECK(cudaMemcpy(d_a, nullptr, 0, cudaMemcpyHostToDevice), "a", site);
  ACC2CUDA_CHECK(cudaMemset(d_a, 0, 0), "a", site);
  ACC2CUDA_CHECK(cudaFree(d_a), "a", site);
  EXPECT(!d_a);
}

CASE(an_upload_takes_even_pinned_memory_at_once) {
  acc_copyin_async(large, sizeof large, 1);
  acc_wait(1);
  acc2cuda_stream_t stream = acc2cuda_stream(1);
  void *scratch = acc2cuda_scratch(1, stream);
  char result;
  large[0] = 1;
  acc2cuda_upload(scratch, large, 1, stream);
  large[0] = 2;
  acc2cuda_download(&result, scratch, 1, stream);
  EXPECT(result == 1);
}

CASE(each_stream_has_a_zeroed_ticket) {
  unsigned *ticket = acc2cuda_ticket(acc2cuda_stream(1));
  EXPECT(ticket == acc2cuda_ticket(acc2cuda_stream(1)) && ticket != acc2cuda_ticket(nullptr));
  EXPECT(peek(ticket) == 0);
}
