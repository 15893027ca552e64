/* Each function is one use of tile, cache or atomic bins. No size is a multiple of its tile. */
#include <stdio.h>

#ifndef RADIUS
#define RADIUS 3
#endif
#define AT(i, j) a[(i) * n + (j)]
enum { ROWS = 21, COLUMNS = 37, DEPTH = 19, ALL = 37 * 37 };

static void product(int m, int n, int depth, const double *restrict a, const double *restrict b,
                    double *restrict c) {
  int i, j, k;
#pragma acc parallel loop tile(16, 8) present(a, b, c)
  for (i = 0; i < m; i++)
    for (j = 0; j < n; j++) {
      const double scale = b[j] + 1;
      c[i * n + j] = 1;
      for (k = 1; k <= depth - 1; k++)
        c[i * n + j] += scale * a[i * depth + k] * b[k * n + j];
    }
}

static void blocked(int n, double a[restrict n][n], double c[restrict n][n]) {
#pragma acc parallel loop collapse(2) present(a, c)
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      double sum = 0;
      for (int first = 0; first < n; first += 10) {
#pragma acc cache(a[first:10][j])
#pragma acc loop seq
        for (int k = first; k < (first + 10 < n ? first + 10 : n); k++)
          sum += a[k][j] * i;
      }
      c[i][j] = sum;
    }
}

static void transposed(int m, int n, const double *a, double *c) {
#pragma acc parallel loop tile(8, 8) present(a, c)
  for (int i = 0; i < m; i++)
    for (int j = 0; j < n; j++)
      c[j * m + i] = AT(i, j);
}

static void three_points(size_t n, const double *a, double *c) {
#pragma acc parallel loop vector_length(64) present(a, c)
  for (size_t i = 1; i < n - 1; i++) {
#pragma acc cache(a[i - 1:3])
    c[i] = a[i + 1] - 2 * a[i] + 3 * a[i - 1];
    c[i] += i > 1 ? a[i - 2] : 0;
  }
}

static void window(int n, const double *a, double *c) {
#pragma acc parallel loop present(a, c)
  for (int i = RADIUS; i < n - RADIUS; i++) {
#pragma acc cache(a[i - RADIUS:2 * RADIUS + 1])
    double sum = 0;
#pragma acc loop seq
    for (int k = -RADIUS; k <= RADIUS; k++)
      sum += k * a[i + k];
    c[i] = sum;
  }
}

static void planes(int n, double a[][n][n], double c[][n][n]) {
  double total = 0;
#pragma acc parallel loop collapse(3) reduction(+:total) present(a, c)
  for (int k = 0; k < 3; k++)
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++) {
#pragma acc cache(a[k][i - 1:3][j - 1:3])
        c[k][i][j] = a[k][i - 1][j] + 2 * a[k][i + 1][j] + 3 * a[k][i][j - 1] + 4 * a[k][i][j + 1];
        total += 1;
      }
  printf("%.0f points\n", total);
}

static void matrix_vector(int m, int n, const double *a, const double *x, double *c) {
#pragma acc parallel loop gang vector present(a, x, c)
  for (int i = 0; i < m; i++) {
#pragma acc cache(a[i * n:n], x[0:n])
    double sum = 0;
    for (int j = 0; j < n; j++)
      sum += AT(i, j) * x[j];
    c[i] = sum;
  }
}

static void through_alias(int n, const double *a, double *c, double *out) {
#pragma acc parallel loop tile(8, 8) present(a, c, out)
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      c[j * n + i] = 5;
      out[i * n + j] = a[j * n + i];
      out[i * n + j] *= 2;
    }
}

static void triangular(int n, const double *restrict a, double *restrict c) {
#pragma acc parallel loop tile(8, 8) present(a, c)
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int k = 0; k < i; k++)
        c[i * n + j] += AT(k, j);
}

static void conditional(int n, const double *restrict a, double *restrict c) {
#pragma acc parallel loop present(a, c)
  for (int i = 0; i < n; i++) {
#pragma acc cache(a[i - 1:3])
    if (i > 0 && i < n - 1)
      c[i] = a[i - 1] + a[i + 1];
  }
}

static void counted(int n, int size, const double *a, double *c) {
  static long storage[3000];
  long *bins = storage;
#pragma acc parallel loop present(a) copy(bins[5:size])
  for (int i = 0; i < n; i++) {
#pragma acc atomic
    bins[5 + (int)a[i] * 170]++;
  }
  for (int bin = 0; bin < 17; bin++)
    c[bin] = bins[5 + bin * 170];
#pragma acc update device(c[0:17])
}

static void weighed(int n, const double *a, double *c) {
  int bins[17] = {7};
#pragma acc parallel loop present(a)
  for (int i = 0; i < n; i++) {
#pragma acc atomic update
    bins[(int)a[i]] += i - 500;
  }
  for (int bin = 0; bin < 17; bin++)
    c[bin] = bins[bin];
#pragma acc update device(c[0:17])
}

static void row_buffer(int m, int n, const double *a, double *c) {
  double row[n];
#pragma acc parallel loop gang private(row[0:n]) present(a, c)
  for (int i = 0; i < m; i++) {
#pragma acc loop vector
    for (int j = 0; j < n; j++)
      row[j] = a[j % 100] + i;
#pragma acc loop vector
    for (int j = 0; j < COLUMNS; j++)
      c[i * COLUMNS + j] = row[n - 1 - j];
  }
}

static double a[ALL], b[ALL], c[ALL];

static void show(const char *name) {
  double sum = 0;
#pragma acc update self(c)
  for (int i = 0; i < ALL; i++)
    sum += c[i] * (1 + i % 11);
  printf("%s %.0f\n", name, sum);
}

#define SHOW(name, ...) (name(__VA_ARGS__), show(#name))

int main(void) {
  for (int i = 0; i < ALL; i++)
    a[i] = i * 7 % 17, b[i] = i * 5 % 13;
#pragma acc data copyin(a, b, c)
  {
    SHOW(product, ROWS, COLUMNS, DEPTH, a, b, c);
    SHOW(product, 1, 1, 0, a, b, c);
    SHOW(blocked, COLUMNS, (void *)a, (void *)c);
    SHOW(transposed, ROWS, COLUMNS, a, c);
    SHOW(transposed, 0, COLUMNS, a, c);
    SHOW(three_points, ALL, a, c);
    SHOW(window, ALL, a, c);
    SHOW(planes, ROWS, (void *)a, (void *)c);
    SHOW(matrix_vector, ROWS, COLUMNS, a, b, c);
    SHOW(through_alias, COLUMNS, b, b, c);
    SHOW(triangular, COLUMNS, a, c);
    SHOW(conditional, ALL, a, c);
    SHOW(counted, ALL, 2900, a, c);
    SHOW(weighed, ALL, a, c);
    SHOW(row_buffer, ROWS, COLUMNS, a, c);
    SHOW(row_buffer, 3, 4000, a, c); /* too long for shared memory */
  }
  return 0;
}
