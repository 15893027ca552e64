/* What the C and CUDA versions share. The benchmark defines SCALE, which multiplies the problem's
 * size, and STEPS, how often the timed part runs. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static inline double seconds(void) {
  struct timespec now;
  timespec_get(&now, TIME_UTC);
  return now.tv_sec + 1e-9 * now.tv_nsec;
}

/* Test data: the whole numbers 0 to 16, in no simple order. */
static inline int sample(long index) { return (int)(index % 1009 * 7 % 17); }

/* Each element's place counts, so that a misplaced one shows. */
#define CHECKSUM(sum, values, count)                                                               \
  for (long at = 0; at < (count); at++)                                                            \
  sum += (double)(values)[at] * (1 + at % 7)

static inline void report(double checksum, double elapsed) {
  printf("checksum %.9e\nseconds %.6f\n", checksum, elapsed);
}
