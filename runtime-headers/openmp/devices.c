/* Devices and queues. */
#include "a2c_internal.h"

char a2c_queue[a2c_slots];

/* The queue of a bare `async`, and the device to return to after work on the host. */
static int default_queue;
static int last_device;
#pragma omp threadprivate(default_queue, last_device)

static int names_host(a2c_device_t type) {
  if (type == a2c_device_current)
    return !is_offloading();
  return type == a2c_device_host || type == a2c_device_multicore;
}

int a2c_get_num_devices(a2c_device_t type) {
  if (names_host(type) || (type == a2c_device_default && device_count() == 0))
    return 1;
  return type == a2c_device_none ? 0 : device_count();
}

void a2c_set_device_type(a2c_device_t type) {
  if (is_offloading())
    last_device = omp_get_default_device();
  if (type != a2c_device_none)
    omp_set_default_device(names_host(type) ? omp_get_initial_device() : last_device);
}

a2c_device_t a2c_get_device_type(void) {
  return is_offloading() ? a2c_device_nvidia : a2c_device_host;
}

void a2c_set_device_num(int number, a2c_device_t type) {
  if (names_host(type))
    a2c_set_device_type(type);
  else
    omp_set_default_device(last_device =
                               number > 0 && device_count() > 0 ? number % device_count() : 0);
}

int a2c_get_device_num(a2c_device_t type) {
  if (names_host(type))
    return 0;
  return is_offloading() ? omp_get_default_device() : last_device;
}

/* OpenMP does not tell how much memory a device has, and OpenACC's answer for that case is 0. */
size_t a2c_get_property(int number, a2c_device_t type, a2c_device_property_t property) {
  (void)number;
  return property == a2c_property_shared_memory_support && names_host(type);
}

const char *a2c_get_property_string(int number, a2c_device_t type, a2c_device_property_t property) {
  if (number < 0 || number >= a2c_get_num_devices(type))
    return NULL;
  if (property == a2c_property_name)
    return names_host(type) ? "host" : "OpenMP device";
  return property == a2c_property_vendor || property == a2c_property_driver ? "OpenMP" : NULL;
}

void a2c_init_device(int number, a2c_device_t type) {
  if (names_host(type) || number < 0 || number >= device_count())
    return;
  omp_target_free(omp_target_alloc(1, number), number);
}

void a2c_init(a2c_device_t type) { a2c_init_device(a2c_get_device_num(type), type); }

/* OpenMP's runtime releases its devices when the program ends. */
void a2c_shutdown(a2c_device_t type) {
  (void)type;
  a2c_wait_all();
}

void a2c_shutdown_device(int number, a2c_device_t type) {
  (void)number;
  a2c_shutdown(type);
}

int a2c_slot(long long queue) {
  const int is_default = queue == a2c_async_noval || queue == a2c_async_default;
  return (int)((unsigned long long)(is_default ? default_queue : queue) % a2c_slots);
}

int a2c_get_default_async(void) { return default_queue; }

void a2c_set_default_async(int queue) {
  if (queue != a2c_async_noval)
    default_queue = queue == a2c_async_default ? 0 : queue;
}

void a2c_wait(int on) {
  const int slot = a2c_slot(on);
#pragma omp taskwait depend(inout : a2c_queue[slot])
}

void a2c_wait_all(void) {
#pragma omp taskwait
}

/* A task cannot be polled, so these wait, after which the answer is yes. */
int a2c_async_test(int on) {
  a2c_wait(on);
  return 1;
}

int a2c_async_test_all(void) {
  a2c_wait_all();
  return 1;
}

int a2c_wait_any(int count, const int queues[]) {
  for (int i = 0; i < count; i++) {
    if (queues[i] != a2c_async_sync) {
      a2c_wait(queues[i]);
      return i;
    }
  }
  return -1;
}
