/* Data routines, on the same mappings as the program's own directives. */
#include "a2c_internal.h"
#include <stdlib.h>
#include <string.h>

/* What OpenMP does not keep: the host address behind a device address, and attachment counts. */
typedef struct record {
  const char *host, *device;
  int attachments;
  struct record *next;
} record;

enum { BUCKETS = 4096 };
static record *records[BUCKETS];

/* Called inside critical(a2c_records). */
static record *record_of(const void *host) {
  record **bucket = &records[(uintptr_t)host / sizeof(void *) % BUCKETS];
  for (record *each = *bucket; each; each = each->next) {
    if (each->host == host)
      return each;
  }
  record *added = (record *)calloc(1, sizeof *added);
  if (!added)
    abort();
  added->host = (const char *)host;
  added->next = *bucket;
  return *bucket = added;
}

static char *lookup(const void *host) {
  char *address = (char *)host;
  if (!is_offloading() || !host)
    return address;
  if (!omp_target_is_present(host, current_device()))
    return NULL;
  uintptr_t device;
#pragma omp target data use_device_ptr(address)
  device = (uintptr_t)address;
  return (char *)device;
}

void *a2c_deviceptr(const void *host) {
  char *device = lookup(host);
  if (device && device != host) {
#pragma omp critical(a2c_records)
    record_of(host)->device = device;
  }
  return device;
}

void *a2c_hostptr(const void *device) {
  const char *host = NULL;
  if (!is_offloading())
    return (void *)device;
#pragma omp critical(a2c_records)
  for (int i = 0; i < BUCKETS && !host; i++) {
    for (const record *each = records[i]; each && !host; each = each->next) {
      const char *guess =
          (const char *)((uintptr_t)each->host + ((uintptr_t)device - (uintptr_t)each->device));
      if (each->device && lookup(guess) == device)
        host = guess;
    }
  }
  return (void *)host;
}

int a2c_is_present(const void *host, size_t bytes) {
  const size_t last = bytes > 0 ? bytes - 1 : 0;
  const char *device = lookup(host);
  return device && lookup((const char *)host + last) == device + last;
}

void *a2c_malloc(size_t bytes) { return omp_target_alloc(bytes, current_device()); }

void a2c_free(void *device) { omp_target_free(device, current_device()); }

/* Applies a directive to the bytes at `host`, which it names `data[0:bytes]`. */
#define ON_BYTES(directive)                                                                        \
  do {                                                                                             \
    char *data = (char *)host;                                                                     \
    if (is_offloading() && data && bytes > 0) {                                                    \
      _Pragma(#directive)                                                                          \
    }                                                                                              \
  } while (0)

// clang-format off
void *a2c_copyin(const void *host, size_t bytes) {
  ON_BYTES(omp target enter data map(to: data[0:bytes]));
  return a2c_deviceptr(host);
}

void *a2c_create(const void *host, size_t bytes) {
  ON_BYTES(omp target enter data map(alloc: data[0:bytes]));
  return a2c_deviceptr(host);
}

void a2c_copyout(void *host, size_t bytes) {
  ON_BYTES(omp target exit data map(from: data[0:bytes]));
}

void a2c_delete(const void *host, size_t bytes) {
  ON_BYTES(omp target exit data map(release: data[0:bytes]));
}

void a2c_delete_finalize(const void *host, size_t bytes) {
  ON_BYTES(omp target exit data map(delete: data[0:bytes]));
}

void a2c_update_device(const void *host, size_t bytes) {
  ON_BYTES(omp target update to(data[0:bytes]));
}

void a2c_update_self(void *host, size_t bytes) {
  ON_BYTES(omp target update from(data[0:bytes]));
}
// clang-format on

void a2c_copyout_finalize(void *host, size_t bytes) {
  a2c_update_self(host, bytes);
  a2c_delete_finalize(host, bytes);
}

void a2c_create_zeroed(const void *host, size_t bytes) {
  static const char zeros[1 << 16] = {0};
  const int was_present = lookup(host) != NULL;
  char *device = (char *)a2c_create(host, bytes);
  for (size_t done = 0; !was_present && done < bytes; done += sizeof zeros) {
    const size_t left = bytes - done;
    a2c_memcpy_to_device(device + done, zeros, left < sizeof zeros ? left : sizeof zeros);
  }
}

void a2c_map_data(void *host, void *device, size_t bytes) {
  if (is_offloading()) {
    omp_target_associate_ptr(host, device, bytes, 0, current_device());
    a2c_deviceptr(host);
  }
}

void a2c_unmap_data(void *host) {
  if (is_offloading())
    omp_target_disassociate_ptr(host, current_device());
}

void a2c_memcpy_to_device(void *device, const void *host, size_t bytes) {
  omp_target_memcpy(device, host, bytes, 0, 0, current_device(), omp_get_initial_device());
}

void a2c_memcpy_from_device(void *host, const void *device, size_t bytes) {
  omp_target_memcpy(host, device, bytes, 0, 0, omp_get_initial_device(), current_device());
}

void a2c_memcpy_device(void *to, const void *from, size_t bytes) {
  omp_target_memcpy(to, from, bytes, 0, 0, current_device(), current_device());
}

/* `to` and `from` are host addresses. Not every runtime copies between devices, so the host relays.
 */
void a2c_memcpy_d2d(void *to, const void *from, size_t bytes, int to_number, int from_number) {
  const int before = omp_get_default_device();
  void *relay = malloc(bytes + 1);
  if (!relay)
    abort();
  omp_set_default_device(from_number);
  a2c_memcpy_from_device(relay, lookup(from), bytes);
  omp_set_default_device(to_number);
  a2c_memcpy_to_device(lookup(to), relay, bytes);
  omp_set_default_device(before);
  free(relay);
}

/* Adds `change` to the count of a pointer, and aims its device copy to suit. */
static void change_attachment(const void *pointer, int change) {
  void *target, *copy = is_offloading() ? lookup(pointer) : NULL;
  int count;
  if (!copy)
    return;
  memcpy(&target, pointer, sizeof target);
#pragma omp critical(a2c_records)
  {
    record *own = record_of(pointer);
    count = own->attachments = own->attachments + change > 0 ? own->attachments + change : 0;
  }
  void *device_target = count > 0 ? lookup(target) : NULL;
  a2c_memcpy_to_device(copy, device_target ? &device_target : &target, sizeof target);
}

void a2c_attach(const void *pointer) { change_attachment(pointer, 1); }

void a2c_detach(const void *pointer) { change_attachment(pointer, -1); }

void a2c_detach_finalize(const void *pointer) { change_attachment(pointer, -INT32_MAX); }

/* For the Fortran module. A component's descriptor is the place in its record that holds its
 * address. */
void a2c_change_component(const char *record, size_t bytes, const void *data, int change) {
  for (size_t at = 0; data && at + sizeof data <= bytes; at += sizeof data) {
    if (memcmp(record + at, &data, sizeof data) == 0)
      change_attachment(record + at, change);
  }
}

/* For the Fortran module: every compiler's C descriptor starts with these two members. */
typedef struct {
  void *address;
  size_t element_bytes;
} descriptor;

size_t a2c_element_bytes(const descriptor *array) { return array->element_bytes; }

void *a2c_address(const descriptor *array) { return array->address; }
