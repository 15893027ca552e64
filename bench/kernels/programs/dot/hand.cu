// Dot product: a strided loop, shuffles, and one atomic per block.
#include "hand.cuh"

__global__ void dot_kernel(int n, const double *__restrict__ a, const double *__restrict__ b,
                           double *result) {
  double sum = 0;
  for (int i = blockIdx.x * blockDim.x + threadIdx.x; i < n; i += gridDim.x * blockDim.x)
    sum += a[i] * b[i];
  sum = reduce_block(sum, [](double x, double y) { return x + y; });
  if (threadIdx.x == 0)
    atomicAdd(result, sum);
}

static double dot(int n, const double *a, const double *b, double *result) {
  double sum;
  cudaMemsetAsync(result, 0, sizeof sum);
  dot_kernel<<<resident_blocks(n), 256>>>(n, a, b, result);
  fetch(&sum, result, 1);
  return sum;
}

int main() {
  int n = 262144 * SCALE * SCALE;
  double *a = new double[n]();
  double *b = new double[n]();
  for (int i = 0; i < n; i++) {
    a[i] = sample(i);
    b[i] = sample(i + 1);
  }
  double total = 0;
  double *d_a = device_array(n, a), *d_b = device_array(n, b), *result = device_array<double>(1);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    total += dot(n, d_a, d_b, result);
  double elapsed = seconds_since(start);
  report(total, elapsed);
  return 0;
}
