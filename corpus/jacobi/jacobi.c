/* Relaxes the temperature of a plate whose edges are held fixed, by Jacobi iteration. */
#include <math.h>
#include <stdio.h>

#ifndef ROWS
#define ROWS 40
#endif
#ifndef COLUMNS
#define COLUMNS 56
#endif
#define TOLERANCE 0.25
#define MAX_SWEEPS 1000

static double grid[ROWS][COLUMNS];
static double next[ROWS][COLUMNS];

static int relax(void) {
  double change = INFINITY;
  int sweep = 0;

#pragma acc data copy(grid) create(next)
  while (change > TOLERANCE && sweep < MAX_SWEEPS) {
    change = 0.0;

#pragma acc parallel loop collapse(2) reduction(max:change)
    for (int i = 1; i < ROWS - 1; i++)
      for (int j = 1; j < COLUMNS - 1; j++) {
        /* the mean of the four neighbours */
        next[i][j] = 0.25 * (grid[i - 1][j] + grid[i + 1][j] + grid[i][j - 1] + grid[i][j + 1]);
        change = fmax(change, fabs(next[i][j] - grid[i][j]));
      }

#pragma acc parallel loop collapse(2)
    for (int i = 1; i < ROWS - 1; i++)
      for (int j = 1; j < COLUMNS - 1; j++)
        grid[i][j] = next[i][j];

    if (++sweep % 20 == 0)
      printf("sweep %3d: largest change %.8f\n", sweep, change);
  }
  return sweep;
}

int main(void) {
  for (int j = 0; j < COLUMNS; j++) {
    grid[0][j] = 100.0;
    grid[ROWS - 1][j] = 20.0 + 40.0 * j / COLUMNS;
  }
  for (int i = 1; i < ROWS - 1; i++) {
    grid[i][0] = 60.0;
    grid[i][COLUMNS - 1] = 35.0;
  }

  int sweeps = relax();

  double total = 0.0;
  for (int i = 0; i < ROWS; i++)
    for (int j = 0; j < COLUMNS; j++)
      total += grid[i][j];
  printf("%d sweeps, mean temperature %.8f\n", sweeps, total / (ROWS * COLUMNS));
  return 0;
}
