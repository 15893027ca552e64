/* Stream triad. */
#include "bench.h"

static void triad(int n, double scalar, double *restrict a, const double *restrict b,
                  const double *restrict c) {
#pragma acc parallel loop present(a[0:n], b[0:n], c[0:n])
  for (int i = 0; i < n; i++)
    a[i] = b[i] + scalar * c[i];
}

int main(void) {
  int n = 65536 * SCALE * SCALE;
  double *a = calloc(n, sizeof *a);
  double *b = calloc(n, sizeof *b);
  double *c = calloc(n, sizeof *c);
  for (int i = 0; i < n; i++) {
    b[i] = sample(i);
    c[i] = sample(i + 1);
  }
  double elapsed;
#pragma acc data copyout(a[0:n]) copyin(b[0:n], c[0:n])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      triad(n, 3, a, b, c);
    elapsed = seconds() - start;
  }
  double sum = 0;
  CHECKSUM(sum, a, n);
  report(sum, elapsed);
  return 0;
}
