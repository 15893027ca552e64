/* The residual of a multigrid solver, with two row buffers per gang. */
#include "bench.h"

#define N (66 * (SCALE + 3) / 4)
typedef double plane[N][N];

static void residual(plane *restrict u, plane *restrict v, plane *restrict r) {
  double sides[N], corners[N];
#pragma acc parallel loop gang collapse(2) private(sides, corners) present(u[0:N], v[0:N], r[0:N])
  for (int k = 1; k < N - 1; k++)
    for (int j = 1; j < N - 1; j++) {
#pragma acc loop vector
      for (int i = 0; i < N; i++) {
        sides[i] = u[k][j - 1][i] + u[k][j + 1][i] + u[k - 1][j][i] + u[k + 1][j][i];
        corners[i] =
            u[k - 1][j - 1][i] + u[k - 1][j + 1][i] + u[k + 1][j - 1][i] + u[k + 1][j + 1][i];
      }
#pragma acc loop vector
      for (int i = 1; i < N - 1; i++)
        r[k][j][i] = v[k][j][i] + 2.5 * u[k][j][i] -
                     0.125 * (corners[i] + sides[i - 1] + sides[i + 1]) -
                     0.0625 * (corners[i - 1] + corners[i + 1]);
    }
}

int main(void) {
  int size = N * N * N;
  double *u = calloc(size, sizeof *u);
  double *v = calloc(size, sizeof *v);
  double *r = calloc(size, sizeof *r);
  for (int i = 0; i < size; i++) {
    u[i] = sample(i);
    v[i] = sample(i + 1);
  }
  double elapsed;
#pragma acc data copyin(u[0:size], v[0:size]) copy(r[0:size])
  {
    double start = seconds();
    for (int step = 0; step < STEPS; step++)
      residual((plane *)u, (plane *)v, (plane *)r);
    elapsed = seconds() - start;
  }
  double sum = 0;
  CHECKSUM(sum, r, size);
  report(sum, elapsed);
  return 0;
}
