// 2-D Jacobi: a thread per point, and one atomic per block for the largest change.
#include "hand.cuh"
#include <math.h>

__global__ void sweep_kernel(int n, const double *__restrict__ u, double *__restrict__ v,
                             double *result) {
  int i = 1 + blockIdx.x * blockDim.x + threadIdx.x, j = 1 + blockIdx.y * blockDim.y + threadIdx.y;
  double change = 0;
  if (i < n - 1 && j < n - 1) {
    int at = j * n + i;
    double next = 0.25 * (u[at - 1] + u[at + 1] + u[at - n] + u[at + n]);
    v[at] = next;
    change = fabs(next - u[at]);
  }
  change = reduce_block(change, [](double x, double y) { return fmax(x, y); });
  if (threadIdx.x == 0 && threadIdx.y == 0) // doubles that are not negative order as their bits do
    atomicMax((unsigned long long *)result, (unsigned long long)__double_as_longlong(change));
}

static double sweep(int n, const double *u, double *v, double *result) {
  double change;
  cudaMemsetAsync(result, 0, sizeof change);
  sweep_kernel<<<dim3(blocks(n - 2, 64), blocks(n - 2, 4)), dim3(64, 4)>>>(n, u, v, result);
  fetch(&change, result, 1);
  return change;
}

int main() {
  int n = 256 * SCALE;
  double *u = new double[n * n]();
  double *v = new double[n * n]();
  for (int i = 0; i < n * n; i++)
    u[i] = v[i] = sample(i);
  double change = 0;
  double *d_u = device_array(n * n, u), *d_v = device_array(n * n, v);
  double *result = device_array<double>(1);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    change += sweep(n, d_u, d_v, result), change += sweep(n, d_v, d_u, result);
  double elapsed = seconds_since(start);
  fetch(u, d_u, n * n);
  double sum = change;
  CHECKSUM(sum, u, n * n);
  report(sum, elapsed);
  return 0;
}
