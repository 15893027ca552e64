// OpenACC's routines that test and wait for queues.
#include "../openacc.h"
#include "waits.h"
#include <sched.h>

namespace acc2cuda::runtime {
namespace {

int wait_for_any(Device &device, int count, const int queues[], const char *site) {
  for (;; sched_yield()) {
    bool any = false;
    for (int index = 0; index < count; ++index) {
      if (queues[index] == acc_async_sync)
        continue;
      if (have_finished(device, queues[index], site))
        return index;
      any = true;
    }
    if (!any)
      return -1;
  }
}

} // namespace
} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

int acc_async_test(int on) { return have_finished(current_device(__func__), on, __func__); }

int acc_async_test_device(int on, int number) {
  return have_finished(device_numbered(number, __func__), on, __func__);
}

int acc_async_test_all(void) { return have_finished(current_device(__func__), {}, __func__); }

int acc_async_test_all_device(int number) {
  return have_finished(device_numbered(number, __func__), {}, __func__);
}

void acc_wait(int on) { acc2cuda_wait(on, __func__, acc_async_sync); }

void acc_wait_device(int on, int number) {
  acc2cuda_wait_device(number, on, __func__, acc_async_sync);
}

void acc_wait_async(int on, int queue) { acc2cuda_wait(on, __func__, queue); }

// Both queues are of that device.
void acc_wait_device_async(int on, int queue, int number) {
  current_device_number(__func__);
  Visit visit(device_numbered(number, __func__));
  acc2cuda_wait(on, __func__, queue);
}

void acc_wait_all(void) { acc2cuda_wait_all(__func__, acc_async_sync); }

void acc_wait_all_device(int number) { acc2cuda_wait_all_device(number, __func__, acc_async_sync); }

void acc_wait_all_async(int queue) { acc2cuda_wait_all(__func__, queue); }

void acc_wait_all_device_async(int queue, int number) {
  current_device_number(__func__);
  Visit visit(device_numbered(number, __func__));
  acc2cuda_wait_all(__func__, queue);
}

int acc_wait_any(int count, int queues[]) {
  return wait_for_any(current_device(__func__), count, queues, __func__);
}

int acc_wait_any_device(int count, int queues[], int number) {
  return wait_for_any(device_numbered(number, __func__), count, queues, __func__);
}

int acc_get_default_async(void) { return default_queue; }

void acc_set_default_async(int queue) {
  if (queue != acc_async_noval)
    default_queue = queue == acc_async_default ? initial_default_queue : queue;
}
