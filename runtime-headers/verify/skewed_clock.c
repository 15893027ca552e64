/* Preloaded into the second run of an original: every clock that the program reads leaps ahead, so
 * whatever it prints about time differs from the first run and is known to be unstable. Clocks that
 * other libraries read for their timeouts stay true. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

/* In microseconds. No two leaps are alike, so that sums and averages of intervals change too. */
static long long skew(void) {
  static atomic_llong readings, total;
  return total += 1370000 + 61803 * (++readings % 17);
}

static void advance(struct timeval *time) {
  long long microseconds = time->tv_usec + skew();
  time->tv_sec += microseconds / 1000000;
  time->tv_usec = microseconds % 1000000;
}

/* The program itself, or a library whose job is to tell it the time. */
static int tells_time(const void *caller) {
  static const char *const libraries[] = {"libgfortran", "libstdc++", "libc++", "libflang"};
  Dl_info info;
  if (!dladdr(caller, &info) || !strstr(info.dli_fname, ".so"))
    return 1;
  for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++)
    if (strstr(info.dli_fname, libraries[i]))
      return 1;
  return 0;
}

int clock_gettime(clockid_t clock, struct timespec *time) {
  int status = REAL(clock_gettime)(clock, time);
  if (status != 0 || !tells_time(__builtin_return_address(0)))
    return status;
  long long nanoseconds = time->tv_nsec + 1000 * skew();
  time->tv_sec += nanoseconds / 1000000000;
  time->tv_nsec = nanoseconds % 1000000000;
  return 0;
}

int gettimeofday(struct timeval *time, void *zone) {
  int status = REAL(gettimeofday)(time, zone);
  if (status == 0 && time && tells_time(__builtin_return_address(0)))
    advance(time);
  return status;
}

int getrusage(__rusage_who_t who, struct rusage *usage) {
  int status = REAL(getrusage)(who, usage);
  if (status == 0)
    advance(&usage->ru_utime);
  return status;
}

clock_t clock(void) { return REAL(clock)() + skew() * (CLOCKS_PER_SEC / 1e6); }

time_t time(time_t *result) {
  time_t now = REAL(time)(NULL);
  if (tells_time(__builtin_return_address(0)))
    now += skew() / 1000000;
  return result ? *result = now : now;
}

static double leaping_seconds(const char *name) {
  double (*real)(void) = (double (*)(void))dlsym(RTLD_NEXT, name);
  return real() + skew() / 1e6;
}

double omp_get_wtime(void) { return leaping_seconds("omp_get_wtime"); }
double omp_get_wtime_(void) { return leaping_seconds("omp_get_wtime_"); }
double MPI_Wtime(void) { return leaping_seconds("MPI_Wtime"); }
double mpi_wtime_(void) { return leaping_seconds("mpi_wtime_"); }
