/* A banded matrix in CSR form times a vector. */
#include "bench.h"

static void multiply(int n, const int *starts, const int *columns, const double *values,
                     const double *x, double *restrict y) {
#pragma acc parallel loop present(starts, columns, values, x, y)
  for (int i = 0; i < n; i++) {
    double sum = 0;
#pragma acc loop vector reduction(+:sum)
    for (int k = starts[i]; k < starts[i + 1]; k++)
      sum += values[k] * x[columns[k]];
    y[i] = sum;
  }
}

int main(void) {
  int n = 2048 * SCALE * SCALE;
  double *x = calloc(n, sizeof *x);
  double *y = calloc(n, sizeof *y);
  int *starts = calloc(n + 1, sizeof *starts);
  for (int i = 0; i < n; i++) {
    x[i] = sample(i);
    starts[i + 1] = starts[i] + 20 + 3 * sample(i);
  }
  int count = starts[n];
  int *columns = calloc(count, sizeof *columns);
  double *values = calloc(count, sizeof *values);
  for (int i = 0; i < n; i++)
    for (int k = starts[i]; k < starts[i + 1]; k++) {
      columns[k] = (i + 2 * (k - starts[i])) % n;
      values[k] = sample(k);
    }
  double elapsed;
#pragma acc data copyin(starts[0:n + 1], columns[0:count], values[0:count], x[0:n]) copyout(y[0:n])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      multiply(n, starts, columns, values, x, y);
    elapsed = seconds() - start;
  }
  double sum = 0;
  CHECKSUM(sum, y, n);
  report(sum, elapsed);
  return 0;
}
