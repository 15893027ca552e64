/* Matrix multiply, in tiles. The size is a multiple of 16. */
#include "bench.h"

static void multiply(int n, float a[restrict n][n], float b[restrict n][n],
                     float c[restrict n][n]) {
#pragma acc parallel loop tile(16, 16) present(a[0:n], b[0:n], c[0:n])
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      float sum = 0;
#pragma acc loop seq
      for (int first = 0; first < n; first += 16) {
#pragma acc cache(a[i][first:16], b[first:16][j])
#pragma acc loop seq
        for (int k = first; k < first + 16; k++)
          sum += a[i][k] * b[k][j];
      }
      c[i][j] = sum;
    }
}

int main(void) {
  int n = 96 * SCALE;
  float *a = calloc(n * n, sizeof *a);
  float *b = calloc(n * n, sizeof *b);
  float *c = calloc(n * n, sizeof *c);
  for (int i = 0; i < n * n; i++) {
    a[i] = sample(i);
    b[i] = sample(i + 1);
  }
  double elapsed;
#pragma acc data copyin(a[0:n * n], b[0:n * n]) copyout(c[0:n * n])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      multiply(n, (void *)a, (void *)b, (void *)c);
    elapsed = seconds() - start;
  }
  double sum = 0;
  CHECKSUM(sum, c, n * n);
  report(sum, elapsed);
  return 0;
}
