/* Directives that share a macro with other code, and regions that an `if` clause keeps on the host. */
#include <stdio.h>

#define N 16
#define PRAGMA(text) _Pragma(#text)
#define SCALE(a, by)                                                                               \
  do {                                                                                             \
    const int factor = (by);                                                                       \
    PRAGMA(acc parallel loop copy(a[0:N]))                                                         \
    for (int i = 0; i < N; i++) a[i] *= factor;                                                    \
    calls++;                                                                                       \
  } while (0)
#define CLEAR(a) do { PRAGMA(acc parallel loop) for (int i = 0; i < N; i++) a[i] = 1; } while (0)
#define DEFINE_SUM(T)                                                                              \
  static T sum_##T(const T *a) {                                                                   \
    T sum = 0;                                                                                     \
    PRAGMA(acc data copyin(a[0:N])) {                                                              \
      PRAGMA(acc parallel loop reduction(+:sum)) for (int i = 0; i < N; i++) sum += a[i];          \
    }                                                                                              \
    return sum;                                                                                    \
  }
#define ON_DEVICE(a) PRAGMA(acc data copy(a)) {
#define END_ON_DEVICE }
#define FETCH(a) PRAGMA(acc wait) PRAGMA(acc update self(a))
#define COUNTED(statement) { calls++; statement; }
#define TWO_STEPS(a) for (int i = 0; i < N; i++) a[i]++; calls += 10

static int calls, u[N];
static float v[N];

DEFINE_SUM(int)
DEFINE_SUM(float)

static void kept_on_host(int on_device) {
  int scratch[2] = {5, 6}, t = 7;
#pragma acc parallel loop if(on_device) private(scratch, t)
  for (int i = 0; i < N; i++) {
    scratch[0] = t = i;
    u[i] += scratch[0] + t;
  }
  if (scratch[0] != 5 || t != 7) calls = -1000;
}

int main(int argc, char **argv) {
  if (argc < 5) CLEAR(u); else calls = -1;
  if (argv) SCALE(u, 3); else calls = -2;
  ON_DEVICE(v)
#pragma acc parallel loop async
    for (int i = 0; i < N; i++) v[i] = i;
    FETCH(v)
    printf("%g\n", v[3]);
  END_ON_DEVICE
  COUNTED(_Pragma("acc kernels") for (int i = 0; i < N; i++) u[i] += i)
#pragma acc parallel loop
  TWO_STEPS(u);
#ifdef _OPENACC
  kept_on_host(1);
  kept_on_host(0);
#else
  for (int i = 0; i < N; i++) u[i] += 4 * i;
#endif
  printf("%d %d %g\n", calls, sum_int(u), sum_float(v));
  return 0;
}
