/* Adds two vectors: the smallest whole OpenACC program.  Usage: vector_add [LENGTH] */
#include <stdio.h>
#include <stdlib.h>

static void add(int n, const float *restrict a, const float *restrict b, float *restrict sum) {
#pragma acc parallel loop copyin(a[0:n], b[0:n]) copyout(sum[0:n])
  for (int i = 0; i < n; i++)
    sum[i] = a[i] + b[i];
}

int main(int argc, char **argv) {
  int n = argc > 1 ? atoi(argv[1]) : 1000;
  if (n < 1) {
    fprintf(stderr, "the length must be positive\n");
    return 2;
  }
  float *a = malloc(n * sizeof *a);
  float *b = malloc(n * sizeof *b);
  float *sum = malloc(n * sizeof *sum);
  for (int i = 0; i < n; i++) {
    a[i] = 1.0f + 0.25f * (i % 17);
    b[i] = 3.0f - 0.125f * (i % 11);
  }

  add(n, a, b, sum);

  double total = 0;
  for (int i = 0; i < n; i++)
    total += sum[i];
  printf("first %.3f, last %.3f, total %.3f\n", sum[0], sum[n - 1], total);
  free(a);
  free(b);
  free(sum);
  return 0;
}
