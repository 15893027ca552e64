// The multigrid residual: a block per row, with its two buffers in shared memory.
#include "hand.cuh"

#define N (66 * (SCALE + 3) / 4)
typedef double plane[N][N];

__global__ void residual(const plane *__restrict__ u, const plane *__restrict__ v,
                         plane *__restrict__ r) {
  __shared__ double sides[N], corners[N];
  int j = 1 + blockIdx.x, k = 1 + blockIdx.y;
  for (int i = threadIdx.x; i < N; i += blockDim.x) {
    sides[i] = u[k][j - 1][i] + u[k][j + 1][i] + u[k - 1][j][i] + u[k + 1][j][i];
    corners[i] = u[k - 1][j - 1][i] + u[k - 1][j + 1][i] + u[k + 1][j - 1][i] + u[k + 1][j + 1][i];
  }
  __syncthreads();
  for (int i = 1 + threadIdx.x; i < N - 1; i += blockDim.x)
    r[k][j][i] = v[k][j][i] + 2.5 * u[k][j][i] -
                 0.125 * (corners[i] + sides[i - 1] + sides[i + 1]) -
                 0.0625 * (corners[i - 1] + corners[i + 1]);
}

int main() {
  int size = N * N * N;
  double *u = new double[size]();
  double *v = new double[size]();
  double *r = new double[size]();
  for (int i = 0; i < size; i++) {
    u[i] = sample(i);
    v[i] = sample(i + 1);
  }
  double *d_u = device_array(size, u), *d_v = device_array(size, v), *d_r = device_array(size, r);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    residual<<<dim3(N - 2, N - 2), 128>>>((plane *)d_u, (plane *)d_v, (plane *)d_r);
  double elapsed = seconds_since(start);
  fetch(r, d_r, size);
  double sum = 0;
  CHECKSUM(sum, r, size);
  report(sum, elapsed);
  return 0;
}
