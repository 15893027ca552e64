/* Directives in every place that C allows, and data of every shape. */
#include <stdio.h>
#include <stdlib.h>
#ifdef _OPENACC
#include <openacc.h>
#endif
#define N 64
#define EACH(i) _Pragma("acc parallel loop") for (int i = 0; i < N; i++)

static float u[N], v[N];

struct field {
  int n;
  float *values;
};

static float sum_of(const float *a, int n) {
  float sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i] * (1 + i % 5);
  return sum;
}

static int leaves_early(int stop) {
#pragma acc data copy(u)
  {
    for (int round = 0; round < 3; round++) {
      if (round == stop)
        return round;
#pragma acc parallel loop
      for (int i = 0; i < N; i++)
        u[i] += 1;
    }
  }
  return -1;
}

static void unbraced(int which) {
  if (which)
#pragma acc parallel loop
    for (int i = 0; i < N; i++)
      u[i] *= 2;
  else
#pragma acc data copyin(u)
#pragma acc kernels copyout(v)
    for (int i = 0; i < N; i++)
      v[i] = u[i] - 1; /* the other branch */
  EACH(i) { v[i] += i; }
#pragma acc parallel loop if (which)
  for (int i = 0; i < N; i++)
    v[i] += 2;
}

static void conditional(void) {
#ifdef _OPENACC
#pragma acc parallel loop
#else
#pragma omp parallel for
#endif
  for (int i = 0; i < N; i++)
    u[i] += 3;
#ifdef CAREFUL
#pragma acc serial
#else
#pragma acc parallel loop
#endif
  for (int i = 0; i < N; i++) {
#ifdef CAREFUL
    u[i] += v[i];
#else
    u[i] -= 1;
#endif
  }
#ifndef CAREFUL
#pragma acc data copy(v)
#endif
  {
#pragma acc parallel loop
    for (int i = 0; i < N; i++)
      v[i] += 1;
  }
}

static void add(const float *from, float *to, int n) {
#pragma acc parallel loop copyin(from[0 : n]) copyout(to[0 : n])
  for (int i = 0; i < n; i++)
    to[i] = from[i] + 4;
}

static void shapes(void) {
  struct field f = {N, malloc(N * sizeof(float))}, *g = &f;
  float *rows[3], **table = rows, *bare = calloc(N, sizeof *bare);
  for (int r = 0; r < 3; r++)
    rows[r] = calloc(N, sizeof(float));
#pragma acc enter data create(f.values[0 : N]) copyin(bare[0 : N])
#pragma acc parallel loop
  for (int i = 0; i < g->n; i++)
    g->values[i] = bare[i] = i;
#pragma acc parallel loop collapse(2) copy(table[1 : 2][4 : 8]) present(bare)
  for (int r = 1; r < 3; r++)
    for (int i = 4; i < 12; i++)
      table[r][i] = f.values[i] + r * bare[i];
#pragma acc exit data copyout(f.values[0 : N], bare)
  printf("%g %g %g\n", sum_of(f.values, N), sum_of(rows[2], N), sum_of(bare, N));
}

int main(void) {
  printf("%d %d\n", leaves_early(2), leaves_early(5));
  unbraced(1);
  unbraced(0);
  conditional();
  add(u, u, N);
  shapes();
  printf("%g %g\n", sum_of(u, N), sum_of(v, N));
  return 0;
}
