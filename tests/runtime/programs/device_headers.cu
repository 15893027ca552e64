// Atomics, complex numbers, long double and VLAs in kernels, against the host's own arithmetic.
#include "acc2cuda.h"
#include "atomics.cuh"
#include "c_complex.cuh"
#include "openacc.h"
#include "std_complex.cuh"
#include "vla.cuh"
#include <cstdio>

using Complex = acc2cuda::complex<double>;
constexpr int threads = 96, functions = 20;
static int failures = 0;

#define EXPECT(...)                                                                                \
  ((__VA_ARGS__) || (++failures, std::printf("line %d: %s\n", __LINE__, #__VA_ARGS__)))

struct Counters {
  char byte[4];
  short half[2];
  bool flag;
  int truncated, lowest, mixed_lowest, ticket_sum, next_ticket, on_device;
  unsigned bits;
  long long highest;
  float rounded;
  double sum, exchanged, product;
};

__global__ void count(Counters *c) {
  using namespace acc2cuda;
  int id = blockIdx.x * blockDim.x + threadIdx.x;
  atomic_add(&c->byte[1 + id % 2], 1);
  atomic_sub(&c->half[1], 3L);
  atomic_or(&c->flag, 2);
  atomic_add(&c->truncated, -0.5);
  atomic_min(&c->lowest, 5 - id);
  atomic_min(&c->mixed_lowest, 7u);
  atomic_add(&c->ticket_sum, atomic_add(&c->next_ticket, 1));
  atomic_xor(&c->bits, 1 << id % 5);
  atomic_max(&c->highest, -id);
  atomic_add(&c->rounded, 0.1);
  atomic_sub(&c->sum, id);
  atomic_exchange(&c->exchanged, 2);
  atomic_update(&c->product, [](double old) { return old * 2; });
  atomic_write(&c->on_device,
               acc_on_device(acc_device_not_host) && !acc_on_device(acc_device_host));
}

static void test_atomics() {
  Counters c{{1, 0, 0, 1}, {1, 0}, false, 200, 0, -1, 0, 0, 0, 0, -500, 0, 0, 0, 1};
  count<<<3, threads / 3>>>((Counters *)acc_copyin(&c, sizeof c));
  acc_copyout(&c, sizeof c);
  float rounded = 0;
  for (int id = 0; id < threads; ++id)
    rounded = rounded + 0.1;
  EXPECT(c.byte[0] == 1 && c.byte[1] == 48 && c.byte[2] == 48 && c.byte[3] == 1);
  EXPECT(c.half[0] == 1 && c.half[1] == -288 && c.flag);
  EXPECT(c.truncated == 200 - threads && c.rounded == rounded);
  EXPECT(c.lowest == -90 && c.mixed_lowest == 7 && c.highest == 0 && c.bits == 0x1e);
  EXPECT(c.ticket_sum == 4560 && c.sum == -4560 && c.exchanged == 2 && c.product == 0x1p96);
  EXPECT(c.on_device);
}

// One list of expressions for both complex types.
#define FUNCTIONS(z, w)                                                                            \
  {z * w + 2.0, 1.0 / z - w / z, exp(z),    log(z),     sqrt(z),                                   \
   sin(z),      cos(z),          tan(z),    sinh(z),    cosh(z),                                   \
   tanh(z),     asin(z),         acos(z),   atan(z),    asinh(z),                                  \
   acosh(z),    atanh(z),        pow(z, w), pow(z, -3), conj(z) * abs(z) + arg(z) + norm(z)}

__global__ void evaluate(const Complex *points, Complex w, acc2cuda::vla<Complex, 2> results) {
  Complex z = points[threadIdx.x], values[functions] = FUNCTIONS(z, w);
  for (int index = 0; index < functions; ++index)
    results[threadIdx.x][index] = values[index];
}

static void test_complex() {
  // The last four are on the two sides of the branch cuts.
  const std::complex<double> w(0.5, -1.5),
      points[] = {{0.3, 0.4}, {-2, 3},    {-1e-9, -1e-8}, {7, -0.2},
                  {-2, 0.0},  {-2, -0.0}, {0.0, 2},       {-0.0, 2}};
  std::complex<double> results[8][functions];
  acc_copyin(points, sizeof points);
  evaluate<<<1, 8>>>(acc2cuda::device(points, "points"), w,
                     {(Complex *)acc_create(results, sizeof results), functions});
  acc_copyout(results, sizeof results);
  for (int point = 0; point < 8; ++point) {
    std::complex<double> z = points[point], expected[functions] = FUNCTIONS(z, w);
    for (int index = 0; index < functions; ++index)
      if (!(abs(results[point][index] - expected[index]) <= 1e-13 * abs(expected[index])))
        ++failures, std::printf("point %d, function %d\n", point, index);
  }
}

__global__ void halve(acc2cuda::long_double *values, acc2cuda::long_double divisor) {
  values[threadIdx.x] /= divisor;
}

static void test_long_double() {
  long double values[] = {3, -0.1, 0x1p-1060, 0, -HUGE_VALL, NAN};
  halve<<<1, 6>>>((acc2cuda::long_double *)acc_copyin(values, sizeof values), 2);
  acc_copyout(values, sizeof values);
  EXPECT(values[0] == 1.5 && values[1] == -0.05 && values[2] == 0x1p-1061 && values[3] == 0);
  EXPECT(values[4] == -HUGE_VALL && values[5] != values[5]);
}

__global__ void reach(acc2cuda::vla<int, 3> a) {
  acc2cuda::vla<const int, 3> constant = a;
  a[1][2][3] = constant[0][1][1] + (*(a + 1))[0][0] + int(creal(csqrt(-4) * I));
}

static void test_vla() {
  int a[2][3][4] = {{{0}, {0, 5}}, {{10}}};
  reach<<<1, 1>>>({(int *)acc_copyin(a, sizeof a), 3, 4});
  acc_copyout(a, sizeof a);
  EXPECT(a[1][2][3] == 13);
}

int main() {
  test_atomics();
  test_complex();
  test_long_double();
  test_vla();
  return failures > 0;
}
