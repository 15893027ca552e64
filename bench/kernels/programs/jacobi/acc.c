/* 2-D Jacobi, with the largest change. */
#include "bench.h"
#include <math.h>

static double sweep(int n, const double *restrict u, double *restrict v) {
  double change = 0;
#pragma acc parallel loop collapse(2) reduction(max:change) present(u[0:n * n], v[0:n * n])
  for (int j = 1; j < n - 1; j++)
    for (int i = 1; i < n - 1; i++) {
      v[j * n + i] =
          0.25 * (u[j * n + i - 1] + u[j * n + i + 1] + u[(j - 1) * n + i] + u[(j + 1) * n + i]);
      change = fmax(change, fabs(v[j * n + i] - u[j * n + i]));
    }
  return change;
}

int main(void) {
  int n = 256 * SCALE;
  double *u = calloc(n * n, sizeof *u);
  double *v = calloc(n * n, sizeof *v);
  for (int i = 0; i < n * n; i++)
    u[i] = v[i] = sample(i);
  double change = 0;
  double elapsed;
#pragma acc data copy(u[0:n * n]) copyin(v[0:n * n])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      change += sweep(n, u, v), change += sweep(n, v, u);
    elapsed = seconds() - start;
  }
  double sum = change;
  CHECKSUM(sum, u, n * n);
  report(sum, elapsed);
  return 0;
}
