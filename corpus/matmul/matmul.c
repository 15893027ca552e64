/* C = alpha A B + beta C, with its arrays and loops spelled by macros. */
#include "matrix.h"
#include <stdio.h>

static void multiply(REAL alpha, MATRIX(a, ROWS, INNER), MATRIX(b, INNER, COLUMNS), REAL beta,
                     MATRIX(c, ROWS, COLUMNS)) {
#pragma acc parallel copyin(a[0:ROWS][0:INNER], b[0:INNER][0:COLUMNS]) copy(c[0:ROWS][0:COLUMNS])
  {
#pragma acc loop
    FOR_EACH(i, ROWS) {
#pragma acc loop
      FOR_EACH(j, COLUMNS) {
        REAL dot = 0;
#pragma acc loop seq
        FOR_EACH(k, INNER) dot += a[i][k] * b[k][j];
        c[i][j] = alpha * dot + beta * c[i][j];
      }
    }
  }
}

int main(void) {
  static MATRIX(a, ROWS, INNER);
  static MATRIX(b, INNER, COLUMNS);
  static MATRIX(c, ROWS, COLUMNS);
  FOR_EACH(i, ROWS) FOR_EACH(k, INNER) a[i][k] = (REAL)((i * k + 1) % 7) / 7;
  FOR_EACH(k, INNER) FOR_EACH(j, COLUMNS) b[k][j] = (REAL)((k + 3 * j + 1) % 5) / 5;
  FOR_EACH(i, ROWS) FOR_EACH(j, COLUMNS) c[i][j] = (REAL)(i - j) / 10;

  multiply(1.5, a, b, 0.5, c);

  FOR_EACH(i, ROWS) {
    double weighted = 0;
    FOR_EACH(j, COLUMNS) weighted += (j + 1) * c[i][j];
    printf("row %2d: %.6f\n", i, weighted);
  }
  return 0;
}
