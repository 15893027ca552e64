// A 19-point stencil: a thread per point, on a 3-D grid.
#include "hand.cuh"

#define P(i, j, k) p[((k) * n + (j)) * n + (i)]

__global__ void relax(int n, const float *__restrict__ p, const float *__restrict__ c,
                      float *__restrict__ q) {
  int i = 1 + blockIdx.x * blockDim.x + threadIdx.x, j = 1 + blockIdx.y * blockDim.y + threadIdx.y;
  int k = 1 + blockIdx.z;
  if (i >= n - 1 || j >= n - 1)
    return;
  int at = (k * n + j) * n + i;
  float faces = P(i - 1, j, k) + P(i + 1, j, k) + P(i, j - 1, k) + P(i, j + 1, k) + P(i, j, k - 1) +
                P(i, j, k + 1);
  float edges = P(i - 1, j - 1, k) + P(i + 1, j - 1, k) + P(i - 1, j + 1, k) + P(i + 1, j + 1, k) +
                P(i - 1, j, k - 1) + P(i + 1, j, k - 1) + P(i - 1, j, k + 1) + P(i + 1, j, k + 1) +
                P(i, j - 1, k - 1) + P(i, j + 1, k - 1) + P(i, j - 1, k + 1) + P(i, j + 1, k + 1);
  q[at] = c[at] * P(i, j, k) + 0.125f * faces + 0.0625f * edges;
}

int main() {
  int n = 66 * (SCALE + 3) / 4, size = n * n * n;
  float *p = new float[size]();
  float *q = new float[size]();
  float *c = new float[size]();
  for (int i = 0; i < size; i++) {
    p[i] = sample(i);
    c[i] = sample(i + 1);
  }
  float *d_p = device_array(size, p), *d_c = device_array(size, c), *d_q = device_array(size, q);
  dim3 grid(blocks(n - 2, 64), blocks(n - 2, 4), n - 2);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    relax<<<grid, dim3(64, 4)>>>(n, d_p, d_c, d_q);
  double elapsed = seconds_since(start);
  fetch(q, d_q, size);
  double sum = 0;
  CHECKSUM(sum, q, size);
  report(sum, elapsed);
  return 0;
}
