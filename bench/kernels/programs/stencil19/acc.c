/* A 19-point stencil with a coefficient per point. */
#include "bench.h"

#define P(i, j, k) p[((k) * n + (j)) * n + (i)]

static void relax(int n, const float *restrict p, const float *restrict c, float *restrict q) {
#pragma acc parallel loop collapse(3) present(p[0:n * n * n], c[0:n * n * n], q[0:n * n * n])
  for (int k = 1; k < n - 1; k++)
    for (int j = 1; j < n - 1; j++)
      for (int i = 1; i < n - 1; i++) {
        int at = (k * n + j) * n + i;
        float faces = P(i - 1, j, k) + P(i + 1, j, k) + P(i, j - 1, k) + P(i, j + 1, k) +
                      P(i, j, k - 1) + P(i, j, k + 1);
        float edges = P(i - 1, j - 1, k) + P(i + 1, j - 1, k) + P(i - 1, j + 1, k) +
                      P(i + 1, j + 1, k) + P(i - 1, j, k - 1) + P(i + 1, j, k - 1) +
                      P(i - 1, j, k + 1) + P(i + 1, j, k + 1) + P(i, j - 1, k - 1) +
                      P(i, j + 1, k - 1) + P(i, j - 1, k + 1) + P(i, j + 1, k + 1);
        q[at] = c[at] * P(i, j, k) + 0.125f * faces + 0.0625f * edges;
      }
}

int main(void) {
  int n = 66 * (SCALE + 3) / 4, size = n * n * n;
  float *p = calloc(size, sizeof *p);
  float *q = calloc(size, sizeof *q);
  float *c = calloc(size, sizeof *c);
  for (int i = 0; i < size; i++) {
    p[i] = sample(i);
    c[i] = sample(i + 1);
  }
  double elapsed;
#pragma acc data copyin(p[0:size], c[0:size]) copy(q[0:size])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      relax(n, p, c, q);
    elapsed = seconds() - start;
  }
  double sum = 0;
  CHECKSUM(sum, q, size);
  report(sum, elapsed);
  return 0;
}
