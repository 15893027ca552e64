// CSR matrix times vector: a warp per row.
#include "hand.cuh"

__global__ void multiply(int n, const int *__restrict__ starts, const int *__restrict__ columns,
                         const double *__restrict__ values, const double *__restrict__ x,
                         double *__restrict__ y) {
  int i = blockIdx.x * blockDim.y + threadIdx.y;
  if (i >= n)
    return;
  double sum = 0;
  for (int k = starts[i] + threadIdx.x, end = starts[i + 1]; k < end; k += 32)
    sum += values[k] * x[columns[k]];
  for (int distance = 16; distance > 0; distance /= 2)
    sum += __shfl_down_sync(~0u, sum, distance);
  if (threadIdx.x == 0)
    y[i] = sum;
}

int main() {
  int n = 2048 * SCALE * SCALE;
  double *x = new double[n]();
  double *y = new double[n]();
  int *starts = new int[n + 1]();
  for (int i = 0; i < n; i++) {
    x[i] = sample(i);
    starts[i + 1] = starts[i] + 20 + 3 * sample(i);
  }
  int count = starts[n];
  int *columns = new int[count]();
  double *values = new double[count]();
  for (int i = 0; i < n; i++)
    for (int k = starts[i]; k < starts[i + 1]; k++) {
      columns[k] = (i + 2 * (k - starts[i])) % n;
      values[k] = sample(k);
    }
  int *d_starts = device_array(n + 1, starts), *d_columns = device_array(count, columns);
  double *d_values = device_array(count, values), *d_x = device_array(n, x);
  double *d_y = device_array<double>(n);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    multiply<<<blocks(n, 4), dim3(32, 4)>>>(n, d_starts, d_columns, d_values, d_x, d_y);
  double elapsed = seconds_since(start);
  fetch(y, d_y, n);
  double sum = 0;
  CHECKSUM(sum, y, n);
  report(sum, elapsed);
  return 0;
}
