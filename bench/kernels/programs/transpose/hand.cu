// Matrix transpose through a padded tile, so that reads and writes both coalesce.
#include "hand.cuh"

__global__ void transpose(int n, const float *__restrict__ a, float *__restrict__ b) {
  __shared__ float tile[32][33];
  int x = threadIdx.x, top = blockIdx.y * 32, left = blockIdx.x * 32;
  for (int y = threadIdx.y; y < 32; y += 8)
    if (left + y < n && top + x < n)
      tile[y][x] = a[(left + y) * n + top + x];
  __syncthreads();
  for (int y = threadIdx.y; y < 32; y += 8)
    if (top + y < n && left + x < n)
      b[(top + y) * n + left + x] = tile[x][y];
}

int main() {
  int n = 256 * SCALE;
  float *a = new float[n * n]();
  float *b = new float[n * n]();
  for (int i = 0; i < n * n; i++)
    a[i] = sample(i);
  float *d_a = device_array(n * n, a), *d_b = device_array<float>(n * n);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    transpose<<<dim3(blocks(n, 32), blocks(n, 32)), dim3(32, 8)>>>(n, d_a, d_b);
  double elapsed = seconds_since(start);
  fetch(b, d_b, n * n);
  double sum = 0;
  CHECKSUM(sum, b, n * n);
  report(sum, elapsed);
  return 0;
}
