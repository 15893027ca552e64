/* Times flat kernels on data that is already on the device. Each prints the least seconds that one
 * of its rounds took, and a checksum. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 7 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static void triad(int n, double *restrict a, const double *restrict b, const double *restrict c) {
#pragma acc parallel loop present(a[0:n * n], b[0:n * n], c[0:n * n])
  for (int i = 0; i < n * n; i++)
    a[i] = b[i] + 0.4 * c[i];
}

static void jacobi(int n, double *restrict a, const double *restrict b, const double *restrict c) {
#pragma acc parallel loop collapse(2) present(a[0:n * n], b[0:n * n], c[0:n * n])
  for (int j = 1; j < n - 1; j++)
    for (int i = 1; i < n - 1; i++)
      a[j * n + i] = c[j * n + i] + 0.25 * (b[j * n + i - 1] + b[j * n + i + 1] +
                                            b[(j - 1) * n + i] + b[(j + 1) * n + i]);
}

static void matmul(int n, double *restrict a, const double *restrict b, const double *restrict c) {
#pragma acc parallel loop collapse(2) present(a[0:n * n], b[0:n * n], c[0:n * n])
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++) {
      double sum = 0;
#pragma acc loop seq
      for (int k = 0; k < n; k++)
        sum += b[j * n + k] * c[k * n + i];
      a[j * n + i] = sum;
    }
}

typedef void kernel(int, double *, const double *, const double *);

static void measure(const char *name, kernel *run, int n) {
  double *a = calloc(n * n, sizeof *a), *b = malloc(n * n * sizeof *b), *c = malloc(n * n * sizeof *c);
  for (int i = 0; i < n * n; i++) {
    b[i] = i % 7;
    c[i] = i % 11;
  }
  double least = 1e30, checksum = 0;
#pragma acc data copy(a[0:n * n]) copyin(b[0:n * n], c[0:n * n])
  for (int round = 0; round < ROUNDS; round++) {
    const double start = now();
    run(n, a, b, c);
    const double seconds = now() - start;
    least = seconds < least ? seconds : least;
  }
  for (int i = 0; i < n * n; i++)
    checksum += a[i];
  printf("%s %d %g %.10g\n", name, n, least, checksum);
  free(a);
  free(b);
  free(c);
}

int main(void) {
  measure("triad", triad, 500);
  measure("triad", triad, 3000);
  measure("jacobi", jacobi, 500);
  measure("jacobi", jacobi, 3000);
  measure("matmul", matmul, 300);
  return 0;
}
