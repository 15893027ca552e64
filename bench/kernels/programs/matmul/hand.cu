// Matrix multiply, with tiles of 16 by 16 staged in shared memory.
#include "hand.cuh"

__global__ void multiply(int n, const float *__restrict__ a, const float *__restrict__ b,
                         float *__restrict__ c) {
  __shared__ float a_tile[16][16], b_tile[16][16];
  int x = threadIdx.x, y = threadIdx.y, i = blockIdx.y * 16 + y, j = blockIdx.x * 16 + x;
  float sum = 0;
  for (int first = 0; first < n; first += 16) {
    a_tile[y][x] = a[i * n + first + x];
    b_tile[y][x] = b[(first + y) * n + j];
    __syncthreads();
    for (int k = 0; k < 16; k++)
      sum += a_tile[y][k] * b_tile[k][x];
    __syncthreads();
  }
  c[i * n + j] = sum;
}

int main() {
  int n = 96 * SCALE;
  float *a = new float[n * n]();
  float *b = new float[n * n]();
  float *c = new float[n * n]();
  for (int i = 0; i < n * n; i++) {
    a[i] = sample(i);
    b[i] = sample(i + 1);
  }
  float *d_a = device_array(n * n, a), *d_b = device_array(n * n, b);
  float *d_c = device_array<float>(n * n);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    multiply<<<dim3(n / 16, n / 16), dim3(16, 16)>>>(n, d_a, d_b, d_c);
  double elapsed = seconds_since(start);
  fetch(c, d_c, n * n);
  double sum = 0;
  CHECKSUM(sum, c, n * n);
  report(sum, elapsed);
  return 0;
}
