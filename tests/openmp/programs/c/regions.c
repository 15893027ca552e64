/* Each shape that a compute region takes in OpenMP. */
#include "checks.h"
#include <stdlib.h>

#define EACH(i, n) _Pragma("acc parallel loop") for (int i = 0; i < (n); i++)

static double bias = 0.5;
static double shifted(double x) { return x + bias; }

#pragma acc routine vector
static double row_sum(const double *row) {
  double sum = 0;
#pragma acc loop vector reduction(+ : sum)
  for (int j = 0; j < N; j++)
    sum += row[j];
  return sum;
}

static double ten(void) { return 10; }
#pragma acc routine seq bind(ten)
static double one(void) { return 1; }

static void relax(double grid[N][N], double next[N][N]) {
  double change = 1;
  int i, j, steps = 0;
#pragma acc kernels copy(grid) create(next)
  while (change > 0.5) {
    change = 0;
    for (i = 1; i < N; i++)
      for (j = 0; j < N; j++)
        next[i][j] = grid[i - 1][j] / 2;
    for (i = 1; i < N; i++)
      for (j = 0; j < N; j++) {
        change += next[i][j] - grid[i][j];
        grid[i][j] = next[i][j];
      }
    grid[0][0] += 0;
    steps++;
  }
  CHECK(steps == 7 && grid[3][1] == 1);
}

void add_previous(double *to, const double *from, int n) {
#pragma acc kernels
  for (int i = 0; i < n; i++)
    to[i] = from[i] + 1;
}

static void in_order(void) {
  double a[N + 1] = {0}, t = 7;
#pragma acc parallel loop auto copy(a)
  for (int i = 1; i <= N; i++)
    a[i] = a[i - 1] + 2;
  CHECK(a[N] == 2 * N);
#pragma acc data copy(a)
  add_previous(a + 1, a, N);
  CHECK(a[N] == N);
#pragma acc serial firstprivate(t) copy(a)
  {
#pragma acc loop seq private(t)
    for (int i = 0; i < N; i++)
      a[i] = t = i;
    a[N] = t++;
  }
  CHECK(a[N] == 7 && t == 7);
}

static void levels(void) {
  double grid[N][N], sums[N], buffer[N], total = 0, *scratch = malloc(sizeof buffer);
  int count = 0, j;
#pragma acc parallel loop gang private(buffer) copyout(grid)
  for (int i = 0; i < N; i++) {
#pragma acc loop vector
    for (j = 0; j < N; j++)
      buffer[j] = i + j;
#pragma acc loop vector
    for (j = 0; j < N; j++)
      grid[i][j] = buffer[N - 1 - j];
  }
#pragma acc parallel loop gang private(scratch[0 : N])
  for (int i = 0; i < N; i++) {
#pragma acc loop vector
    for (int k = 0; k < N; k++)
      scratch[k] = 2 * grid[i][k];
    sums[i] = row_sum(scratch);
  }
  CHECK(grid[2][0] == N + 1 && sums[1] == N * (N + 1));
  bias = 2;
#pragma acc parallel
  {
    const double first = sums[0];
#pragma acc loop collapse(2)
    for (int i = 0; i < N; i++)
      for (int k = 0; k <= i; k++) {
        total += shifted(first) + one() + twice(1);
#pragma acc atomic
        count++;
      }
  }
  CHECK(count == N * (N + 1) / 2 && total == count * (sums[0] + 14));
  EACH(i, N) sums[i] = i;
  CHECK(sums[N - 1] == N - 1);
  free(scratch);
}

int main(void) {
  double grid[N][N] = {{0}}, next[N][N];
  for (int j = 0; j < N; j++)
    grid[0][j] = 8;
  relax(grid, next);
  in_order();
  levels();
  check_data();
  return failures;
}
