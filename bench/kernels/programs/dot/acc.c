/* Dot product. */
#include "bench.h"

static double dot(int n, const double *a, const double *b) {
  double sum = 0;
#pragma acc parallel loop reduction(+:sum) present(a[0:n], b[0:n])
  for (int i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}

int main(void) {
  int n = 262144 * SCALE * SCALE;
  double *a = calloc(n, sizeof *a);
  double *b = calloc(n, sizeof *b);
  for (int i = 0; i < n; i++) {
    a[i] = sample(i);
    b[i] = sample(i + 1);
  }
  double total = 0;
  double elapsed;
#pragma acc data copyin(a[0:n], b[0:n])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      total += dot(n, a, b);
    elapsed = seconds() - start;
  }
  report(total, elapsed);
  return 0;
}
