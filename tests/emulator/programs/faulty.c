/* Defects of OpenACC programs. A comment gives the finding that its line must get. */
#include <stdio.h>
#include <stdlib.h>

#define N 300

struct field {
  double *values;
};

static double a[N], b[N];

static void shallow_copy(void) {
  struct field f = {calloc(N, sizeof(double))};
#pragma acc parallel loop copyin(f) copyout(b)
  for (int i = 0; i < N; i++) {
    b[i] = i;
    if (i == 7)
      b[i] += f.values[i]; /* finding: host-pointer */
  }
  free(f.values);
}

static void short_section(double *u) {
#pragma acc parallel loop copyin(u[10:90]) copyout(b[10:90])
  for (int i = 10; i < 100; i++) {
    const double left = u[i];
    b[i] = left + u[i + 1]; /* finding: out-of-bounds u 100 */
  }
}

static void never_copied(void) {
#pragma acc data create(a) copy(b)
  {
#pragma acc update device(a[0:N - 1])
#pragma acc parallel loop
    for (int i = 0; i < N; i++) {
      b[i] = 1;
      b[i] *= 2 * a[i]; /* finding: uninitialized-read a 299 */
    }
  }
}

static void lost_update(void) {
  int counts[4] = {0};
#pragma acc parallel loop copy(counts, b)
  for (int i = 0; i < N; i++) {
    b[i] = i;
    counts[i / N + 2] += i; /* finding: race counts 2 */
  }
}

static void no_wait(void) {
#pragma acc parallel loop copyout(a) async(1)
  for (int i = 0; i < N; i++)
    a[i] = i;
  printf("%g\n", a[5]); /* finding: missing-wait a 5 */
#pragma acc wait
}

static void row_buffer(void) {
  double row[64];
#pragma acc parallel loop gang private(row) copy(b) vector_length(64) /* finding: divergent-barrier */
  for (int j = 0; j < 4; j++) {
#pragma acc loop vector
    for (int i = 0; i < 64; i++)
      row[i] = i + j;
#pragma acc loop vector
    for (int i = 0; i < 64; i++)
      b[j * 64 + i] = row[63 - i];
  }
}

int main(void) {
  shallow_copy();
  short_section(a);
  never_copied();
  lost_update();
  no_wait();
  row_buffer();
  return 0;
}
