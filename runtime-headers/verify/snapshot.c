/* Linked into both versions of a program for `verify --compare-data`. The sources are given calls
 * that append a variable's values to a file, one file for each process.
 *
 * A record is 64-bit words: the probe, the rank, the bytes of data, and each dimension's first
 * index and extent. The data follows. */
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WEAK __attribute__((weak))
WEAK int acc_is_present(void *host, size_t bytes);
WEAK void *acc_deviceptr(void *host);
WEAK void acc_memcpy_from_device(void *to, void *from, size_t bytes);
WEAK void acc_wait_all(void);
WEAK int omp_get_num_devices(void);
WEAK int omp_get_default_device(void);
WEAK int omp_target_is_present(const void *host, int device);
WEAK void GOMP_taskwait(void);

enum { MAX_RANK = 15, UNKNOWN = -1 };
static const int64_t most_bytes = (int64_t)1 << 29;

static FILE *file;
static pthread_t main_thread;
static char model; /* 'a' for the present table, 'o' for OpenMP, 'h' for the host alone */
static int64_t written;

__attribute__((constructor)) static void open_file(void) {
  static const char *const ranks[] = {"PMI_RANK", "PMIX_RANK", "OMPI_COMM_WORLD_RANK",
                                      "SLURM_PROCID"};
  const char *prefix = getenv("ACC2CUDA_SNAPSHOTS"), *kind = getenv("ACC2CUDA_SNAPSHOT_MODEL");
  const char *rank = NULL;
  for (size_t i = 0; !rank && i < sizeof ranks / sizeof *ranks; i++)
    rank = getenv(ranks[i]);
  if (!prefix || !kind)
    return;
  char path[4096];
  snprintf(path, sizeof path, "%s.%s", prefix, rank ? rank : "0");
  file = fopen(path, "wb");
  model = kind[0];
  main_thread = pthread_self();
}

/* Overlays whichever elements are on the device. */
static void fetch(char *to, char *host, size_t count, size_t size) {
  if (acc_is_present(host, count * size)) {
    acc_memcpy_from_device(to, acc_deviceptr(host), count * size);
  } else if (count > 1) {
    size_t half = count / 2;
    fetch(to, host, half, size);
    fetch(to + half * size, host + half * size, count - half, size);
  }
}

/* OpenMP before 5.1 has no way to find the device's copy from here. */
static int is_out_of_reach(const char *data, size_t count, size_t size) {
  if (model != 'o' || !omp_target_is_present || omp_get_num_devices() == 0)
    return 0;
  for (size_t i = 0; i < count; i++)
    if (omp_target_is_present(data + i * size, omp_get_default_device()))
      return 1;
  return 0;
}

/* With a negative `size`, the host's copy is wanted even where there is one on the device. */
static void record(int probe, int size, const void *data, int rank, const int64_t *shape) {
  if (!file || written > most_bytes || !pthread_equal(pthread_self(), main_thread))
    return;
  int from_device = size > 0;
  size = abs(size);
  size_t count = data != NULL;
  for (int i = 0; i < rank; i++)
    count *= shape[2 * i + 1] > 0 ? shape[2 * i + 1] : 0;

  if (model == 'a' && acc_wait_all)
    acc_wait_all();
  if (model == 'o' && GOMP_taskwait)
    GOMP_taskwait();
  char *values = malloc(count * size + 1);
  int is_known = values && !(from_device && is_out_of_reach(data, count, size));
  int64_t head[] = {probe, rank, is_known ? (int64_t)(count * size) : UNKNOWN};
  fwrite(head, sizeof head, 1, file);
  fwrite(shape, 2 * sizeof *shape, rank, file);
  if (is_known && count > 0) {
    memcpy(values, data, count * size);
    if (model == 'a' && from_device && acc_is_present)
      fetch(values, (char *)data, count, size);
    fwrite(values, size, count, file);
  }
  fflush(file);
  written += sizeof head + count * size;
  free(values);
}

/* For C and C++: the first index and the extent of each dimension follow, as longs. */
void acc2cuda_snapshot(int probe, int size, const void *data, int rank, ...) {
  int64_t shape[2 * MAX_RANK];
  va_list arguments;
  va_start(arguments, rank);
  for (int i = 0; i < 2 * rank; i++)
    shape[i] = va_arg(arguments, long);
  va_end(arguments);
  record(probe, size, data, rank, shape);
}

/* For Fortran, through an implicit interface. */
void acc2cuda_snapshot_(const int *probe, const int *size, const void *data, const int *rank,
                        const int64_t *lower, const int64_t *upper) {
  int64_t shape[2 * MAX_RANK];
  for (int i = 0; i < *rank; i++) {
    shape[2 * i] = lower[i];
    shape[2 * i + 1] = upper[i] - lower[i] + 1;
  }
  record(*probe, *size, data, *rank, shape);
}
