/* The residual r = f - A u of a multigrid solver, for a 27-point operator, on each of its levels.
 * Each gang first sums the neighbouring rows into two buffers of its own; a second vector loop then
 * reads the entries that other lanes wrote. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define FINEST 18
#define AT(field, z, y, x) field[((z) * n + (y)) * n + (x)]

/* Of the centre, and of the neighbours across a face, an edge and a corner. */
static const double weight[4] = {-2.75, 0.125, 0.125, 0.0625};

static void residual(int n, const double *u, const double *f, double *r) {
  double faces[FINEST], edges[FINEST];

#pragma acc parallel loop gang collapse(2) private(faces, edges) \
    present(u[0:n * n * n], f[0:n * n * n], r[0:n * n * n]) copyin(weight)
  for (int z = 1; z < n - 1; z++)
    for (int y = 1; y < n - 1; y++) {
#pragma acc loop vector
      for (int x = 0; x < n; x++) {
        faces[x] = AT(u, z, y - 1, x) + AT(u, z, y + 1, x) + AT(u, z - 1, y, x) + AT(u, z + 1, y, x);
        edges[x] = AT(u, z - 1, y - 1, x) + AT(u, z - 1, y + 1, x)
                 + AT(u, z + 1, y - 1, x) + AT(u, z + 1, y + 1, x);
      }
#pragma acc loop vector
      for (int x = 1; x < n - 1; x++)
        AT(r, z, y, x) = AT(f, z, y, x) - weight[0] * AT(u, z, y, x)
                       - weight[1] * (AT(u, z, y, x - 1) + AT(u, z, y, x + 1) + faces[x])
                       - weight[2] * (edges[x] + faces[x - 1] + faces[x + 1])
                       - weight[3] * (edges[x - 1] + edges[x + 1]);
    }
}

static double norm(int n, const double *r) {
  double squares = 0.0;
#pragma acc parallel loop gang reduction(+:squares) present(r[0:n * n * n])
  for (int z = 1; z < n - 1; z++) {
#pragma acc loop vector collapse(2) reduction(+:squares)
    for (int y = 1; y < n - 1; y++)
      for (int x = 1; x < n - 1; x++)
        squares += AT(r, z, y, x) * AT(r, z, y, x);
  }
  return sqrt(squares / ((n - 2) * (n - 2) * (n - 2)));
}

int main(void) {
  for (int n = FINEST; n >= 4; n = n / 2 + 1) {
    int points = n * n * n;
    double *u = malloc(points * sizeof *u);
    double *f = malloc(points * sizeof *f);
    double *r = malloc(points * sizeof *r);
    for (int i = 0; i < points; i++) {
      u[i] = sin(0.37 * i);
      f[i] = cos(0.11 * i);
    }

#pragma acc enter data copyin(u[0:points], f[0:points]) create(r[0:points])
    residual(n, u, f, r);
    printf("level of %2d points a side: residual %.10f\n", n, norm(n, r));
#pragma acc exit data delete(u[0:points], f[0:points], r[0:points])

    free(u);
    free(f);
    free(r);
  }
  return 0;
}
