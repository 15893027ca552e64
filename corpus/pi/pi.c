/* Estimates pi twice: by the midpoint rule, and by counting lattice points in a quarter circle. */
#include <stdio.h>
#include <stdlib.h>

#pragma acc routine seq
static double slope_of_arctangent(double x) { return 1.0 / (1.0 + x * x); }

static double by_integration(long steps) {
  const double width = 1.0 / steps;
  double area = 0.0;
#pragma acc parallel loop reduction(+:area)
  for (long i = 0; i < steps; i++) {
    double x = (i + 0.5) * width;
    area += slope_of_arctangent(x);
  }
  return 4.0 * area * width;
}

/* Also sorts the points inside into rings, to show how the area grows with the radius. */
static double by_counting(int radius, int rings, int *in_ring) {
  int inside = 0;
#pragma acc parallel loop collapse(2) reduction(+:inside) copy(in_ring[0:rings])
  for (int y = 0; y < radius; y++)
    for (int x = 0; x < radius; x++) {
      int square = x * x + y * y;
      if (square < radius * radius) {
        inside++;
#pragma acc atomic update
        in_ring[square * rings / (radius * radius)]++;
      }
    }
  return 4.0 * inside / (radius * radius);
}

int main(int argc, char **argv) {
  long steps = argc > 1 ? atol(argv[1]) : 20000;
  int in_ring[4] = {0};
  printf("integration: %.12f\n", by_integration(steps));
  printf("counting:    %.6f\n", by_counting(100, 4, in_ring));
  for (int ring = 0; ring < 4; ring++)
    printf("ring %d holds %d points\n", ring, in_ring[ring]);
  return 0;
}
