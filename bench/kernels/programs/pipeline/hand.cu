// The pipeline, on three streams, from pinned memory.
#include "hand.cuh"

__global__ void change(int count, double *a) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < count)
    a[i] = 0.5 * a[i] + 1;
}

static void pass(int n, int chunk, double *a, double *d_a, const cudaStream_t *streams) {
  for (int first = 0; first < n; first += chunk) {
    cudaStream_t stream = streams[first / chunk % 3];
    cudaMemcpyAsync(d_a + first, a + first, chunk * sizeof *a, cudaMemcpyHostToDevice, stream);
    change<<<blocks(chunk, 256), 256, 0, stream>>>(chunk, d_a + first);
    cudaMemcpyAsync(a + first, d_a + first, chunk * sizeof *a, cudaMemcpyDeviceToHost, stream);
  }
  cudaDeviceSynchronize();
}

int main() {
  int chunk = 16384 * SCALE * SCALE, n = 8 * chunk;
  double *a = new double[n]();
  for (int i = 0; i < n; i++)
    a[i] = sample(i);
  double *d_a = device_array<double>(n);
  cudaStream_t streams[3];
  for (cudaStream_t &stream : streams)
    cudaStreamCreate(&stream);
  cudaHostRegister(a, n * sizeof *a, cudaHostRegisterDefault);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    pass(n, chunk, a, d_a, streams);
  double elapsed = seconds_since(start);
  double sum = 0;
  CHECKSUM(sum, a, n);
  report(sum, elapsed);
  return 0;
}
