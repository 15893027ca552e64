/* Chunks that go to the device, change and come back, on three queues. */
#include "bench.h"

static void pass(int n, int chunk, double *a) {
  for (int first = 0; first < n; first += chunk) {
    int queue = first / chunk % 3;
#pragma acc update device(a[first:chunk]) async(queue)
#pragma acc parallel loop present(a[0:n]) async(queue)
    for (int i = first; i < first + chunk; i++)
      a[i] = 0.5 * a[i] + 1;
#pragma acc update self(a[first:chunk]) async(queue)
  }
#pragma acc wait
}

int main(void) {
  int chunk = 16384 * SCALE * SCALE, n = 8 * chunk;
  double *a = calloc(n, sizeof *a);
  for (int i = 0; i < n; i++)
    a[i] = sample(i);
  double elapsed;
#pragma acc data create(a[0:n])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      pass(n, chunk, a);
    elapsed = seconds() - start;
  }
  double sum = 0;
  CHECKSUM(sum, a, n);
  report(sum, elapsed);
  return 0;
}
