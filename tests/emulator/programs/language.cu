// The device language: launches in every spelling, shared memory, warps, atomics and failures.
#include "cases.h"
#include <assert.h>

__global__ void fill(int *out, int value = 7) { out[blockIdx.x * blockDim.x + threadIdx.x] = value; }

namespace nested {
template <class T, int factor = 2> __global__ void scale(T *out, T value) { *out = value * factor; }
__global__ void overloaded(int *out) { *out = 1; }
__global__ void overloaded(double *out) { *out = 2; }
} // namespace nested

__global__ void optional(int *out, const int *maybe) { *out = maybe ? 1 : 2; }

template <bool> struct Tag {};
template <int n> __device__ Tag<n >= 2> at_least_two() { return {}; }
template <class T> __device__ Tag<sizeof(T) < 4> is_narrow() { return {}; }

template <class Body> __global__ void apply(Body body) { body(threadIdx.x); }

template <class T> struct Holder {
  T *data;
  void store(T value) { ::nested::scale<T, (8 >> 1)><<<dim3(1), 1>>>(data, value); }
};

#define LAUNCH_ONE(kernel, ...) kernel<<<1, 1>>>(__VA_ARGS__)

CASE(launches_in_every_spelling) {
  int *out = fresh<int>("out", 4);
  double *real = fresh<double>("real", 1);
  fill<<<2, 2>>>(out);
  EXPECT(fetch(out + 3) == 7);
  nested::scale<<<1, 1>>>(out, 5);
  EXPECT(fetch(out) == 10);
  Holder<double>{real}.store(1.5);
  EXPECT(fetch(real) == 6);
  LAUNCH_ONE(nested::overloaded, real);
  EXPECT(fetch(real) == 2);
  optional<<<1, 1>>>(out, NULL);
  EXPECT(fetch(out) == 2);
  void (*table[])(int *, int) = {fill};
  if (out)
    (*table[0])<<<1, 1>>>(out, 8);
  table[0]<<<1, 1>>>(out + 1, 9);
  EXPECT(fetch(out) == 8 && fetch(out + 1) == 9);
  apply<<<1, 4>>>([=] __device__(int i) { out[i] = i * i; });
  EXPECT(fetch(out + 3) == 9);
  EXPECT(strlen("k<<<1,1>>>()") == 12 && strlen(R"x(")<<<)x") == 5);
}

CASE(arguments_are_taken_at_the_launch) {
  int *out = fresh<int>("out", 1), value = 1;
  fill<<<1, 1>>>(out, value++);
  EXPECT(fetch(out) == 1 && value == 2);
}

__global__ void number_threads(int *turns, int *clock) {
  const int block = blockIdx.x + gridDim.x * (blockIdx.y + gridDim.y * blockIdx.z);
  const int thread = threadIdx.x + blockDim.x * (threadIdx.y + blockDim.y * threadIdx.z);
  turns[block * blockDim.x * blockDim.y * blockDim.z + thread] += atomicAdd(clock, 1) + 1;
}

CASE(every_thread_runs_once_and_the_first_is_in_the_middle) {
  const int total = 12 * 105;
  int *turns = zeroed<int>("turns", total), *clock = zeroed<int>("clock", 1), sum = 0;
  number_threads<<<dim3(2, 3, 2), dim3(7, 5, 3)>>>(turns, clock);
  for (int i = 0; i < total; i++)
    sum += fetch(turns + i);
  EXPECT(fetch(clock) == total && sum == total * (total + 1) / 2);
  EXPECT(fetch(turns) > fetch(turns + 1) && fetch(turns) < fetch(turns + 104));
  EXPECT(fetch(turns) > fetch(turns + 105) && fetch(turns) < fetch(turns + total - 1));
}

template <class T> __global__ void reverse(T *out) {
  extern __shared__ T staged[];
  __shared__ int offset, unused[3];
  if (threadIdx.x == 0)
    offset = 100 * blockIdx.x;
  staged[threadIdx.x] = threadIdx.x;
  __syncthreads();
  out[blockIdx.x * blockDim.x + threadIdx.x] = offset + staged[blockDim.x - 1 - threadIdx.x];
}

CASE(shared_memory_and_barriers) {
  long *out = fresh<long>("out", 3 * 1024);
  reverse<<<3, 1024, 1024 * sizeof(long)>>>(out);
  EXPECT(fetch(out) == 1023 && fetch(out + 2048 + 1000) == 223);
}

__global__ void warp_functions(long long *out) {
  const int lane = threadIdx.x % warpSize;
  double sum = threadIdx.x;
  for (int step = warpSize / 2; step > 0; step /= 2)
    sum += __shfl_down_sync(~0, sum, step);
  const long long results[] = {
      (long long)__shfl_sync(~0, sum, 0), __shfl_up_sync(~0, lane, 2, 8),
      __shfl_xor_sync(~0, lane, 3),       __popcll(__ballot_sync(~0, lane % 2)),
      __any_sync(~0, lane == 5),          __all_sync(~0, lane != 5),
      __syncthreads_count(lane < 3),      lane < 4 ? __shfl_sync(0xf, lane, 3) : -1,
      lane < 3 ? __popcll(__activemask()) : -1};
  if (threadIdx.x == warpSize + 1)
    memcpy(out, results, sizeof results);
}

CASE(shuffles_and_votes) {
  API(DeviceProp) properties;
  OK(API(GetDeviceProperties)(&properties, 0));
  const long long w = properties.warpSize;
  const long long expected[] = {w * (3 * w - 1) / 2, 1, 2, w / 2, 1, 0, 6, 3, 3};
  long long *out = fresh<long long>("out", 9);
  warp_functions<<<1, 2 * w>>>(out);
  for (int i = 0; i < 9; i++)
    EXPECT(fetch(out + i) == expected[i]);
  printf("%lld\n", w);
}

__device__ unsigned wrapped = 0, lock;
__constant__ float weights[2] = {1, 2};

__global__ void update(float *sum, int *largest, int *guarded) {
  atomicAdd(sum, weights[threadIdx.x % 2]);
  atomicMax(largest, int(threadIdx.x));
  atomicInc(&wrapped, 9);
  while (atomicCAS(&lock, 0, 1) != 0) {
  }
  __threadfence();
  ++*guarded;
  __threadfence();
  atomicExch(&lock, 0);
}

CASE(atomics_and_device_variables) {
  float *sum = zeroed<float>("sum", 1);
  const float second = 3;
  int *counts = zeroed<int>("counts", 2);
  OK(API(MemcpyToSymbol)(weights, &second, sizeof second, sizeof second));
  update<<<2, 64>>>(sum, counts, counts + 1);
  unsigned remainder;
  OK(API(MemcpyFromSymbol)(&remainder, wrapped, sizeof remainder));
  EXPECT(fetch(sum) == 256 && fetch(counts) == 63 && fetch(counts + 1) == 128 && remainder == 8);
}

__global__ void wait_for_flag(int *flag) {
  if (threadIdx.x == 0)
    atomicExch(flag, 1);
  else
    while (atomicCAS(flag, 1, 2) == 0) {
    }
}

CASE(a_spinning_thread_lets_others_run) {
  int *flag = zeroed<int>("flag", 1);
  wait_for_flag<<<1, 8>>>(flag);
  EXPECT(fetch(flag) == 2);
}

__device__ __noinline__ float hypotenuse(float a, float b) { return sqrt(a * a + b * b); }

__global__ void use_library(int *out) {
  int *cell = (int *)malloc(sizeof *cell);
  *cell = int(hypotenuse(3, 4)) + min(1, 2) + int(rsqrt(0.25));
  out[threadIdx.x] = malloc(size_t(1) << 30) ? 0 : *cell;
  free(cell);
  if (threadIdx.x == 0)
    printf("%s\n", "from the device");
}

CASE(malloc_math_and_printf) {
  int *out = fresh<int>("out", 32);
  use_library<<<1, 32>>>(out);
  EXPECT(fetch(out + 5) == 8);
}

CASE(launch_limits) {
  int *out = fresh<int>("out", 1);
  const dim3 shapes[][2] = {{0, 1}, {1, 0}, {1, 1025}, {1, {32, 33}}, {{1, 65536}, 1}};
  for (const auto &shape : shapes) {
    fill<<<shape[0], shape[1]>>>(out);
    EXPECT(API(GetLastError)() == API(ErrorInvalidConfiguration));
    OK(API(GetLastError)());
  }
  fill<<<1, 1, 65537>>>(out);
  EXPECT(API(GetLastError)() == API(ErrorInvalidValue));
}

__global__ void __launch_bounds__(64) fail(int how) {
  __syncthreads();
  if (how == 1 && threadIdx.x == 3)
    __trap();
  assert(how != 2);
}

static void expect_failure(int threads, int how, API(Error_t) error) {
  fail<<<2, threads>>>(how);
  OK(API(GetLastError)());
  EXPECT(API(DeviceSynchronize)() == error);
  int *out;
  EXPECT(API(Malloc)(&out, 4) == error);
  OK(API(DeviceReset)());
}

CASE(a_failed_kernel_poisons_its_device) {
  expect_failure(64, 1, API(ErrorLaunchFailure));
  expect_failure(64, 2, API(ErrorAssert));
  expect_failure(65, 0, API(ErrorLaunchFailure));
  fail<<<2, 64>>>(0);
}
