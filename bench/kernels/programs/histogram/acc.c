/* A histogram of 256 bins. */
#include "bench.h"

static void count(int n, const int *restrict keys, int *restrict bins) {
#pragma acc parallel loop present(keys[0:n], bins[0:256])
  for (int i = 0; i < n; i++) {
#pragma acc atomic update
    bins[keys[i]]++;
  }
}

int main(void) {
  int n = 262144 * SCALE * SCALE, bins[256] = {0};
  int *keys = calloc(n, sizeof *keys);
  for (int i = 0; i < n; i++)
    keys[i] = 15 * sample(i) + i % 16;
  double elapsed;
#pragma acc data copyin(keys[0:n]) copy(bins)
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      count(n, keys, bins);
    elapsed = seconds() - start;
  }
  double sum = 0;
  CHECKSUM(sum, bins, 256);
  report(sum, elapsed);
  return 0;
}
