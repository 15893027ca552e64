// A histogram: each block counts in shared memory, then adds its bins to the total.
#include "hand.cuh"

__global__ void count(int n, const int *__restrict__ keys, int *__restrict__ bins) {
  __shared__ int own[256];
  own[threadIdx.x] = 0;
  __syncthreads();
  for (int i = blockIdx.x * blockDim.x + threadIdx.x; i < n; i += gridDim.x * blockDim.x)
    atomicAdd(&own[keys[i]], 1);
  __syncthreads();
  atomicAdd(&bins[threadIdx.x], own[threadIdx.x]);
}

int main() {
  int n = 262144 * SCALE * SCALE, bins[256] = {0};
  int *keys = new int[n]();
  for (int i = 0; i < n; i++)
    keys[i] = 15 * sample(i) + i % 16;
  int *d_keys = device_array(n, keys), *d_bins = device_array(256, bins);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    count<<<resident_blocks(n), 256>>>(n, d_keys, d_bins);
  double elapsed = seconds_since(start);
  fetch(bins, d_bins, 256);
  double sum = 0;
  CHECKSUM(sum, bins, 256);
  report(sum, elapsed);
  return 0;
}
