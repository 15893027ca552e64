/* Matrix transpose, in tiles. */
#include "bench.h"

static void transpose(int n, float a[restrict n][n], float b[restrict n][n]) {
#pragma acc parallel loop tile(32, 32) present(a[0:n], b[0:n])
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      b[i][j] = a[j][i];
}

int main(void) {
  int n = 256 * SCALE;
  float *a = calloc(n * n, sizeof *a);
  float *b = calloc(n * n, sizeof *b);
  for (int i = 0; i < n * n; i++)
    a[i] = sample(i);
  double elapsed;
#pragma acc data copyin(a[0:n * n]) copyout(b[0:n * n])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      transpose(n, (void *)a, (void *)b);
    elapsed = seconds() - start;
  }
  double sum = 0;
  CHECKSUM(sum, b, n * n);
  report(sum, elapsed);
  return 0;
}
