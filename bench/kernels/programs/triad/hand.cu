// Stream triad: a thread per element.
#include "hand.cuh"

__global__ void triad(int n, double scalar, double *__restrict__ a, const double *__restrict__ b,
                      const double *__restrict__ c) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n)
    a[i] = b[i] + scalar * c[i];
}

int main() {
  int n = 65536 * SCALE * SCALE;
  double *a = new double[n]();
  double *b = new double[n]();
  double *c = new double[n]();
  for (int i = 0; i < n; i++) {
    b[i] = sample(i);
    c[i] = sample(i + 1);
  }
  double *d_a = device_array<double>(n), *d_b = device_array(n, b), *d_c = device_array(n, c);
  double start = seconds();
  for (int step = 0; step < STEPS; step++)
    triad<<<blocks(n, 256), 256>>>(n, 3, d_a, d_b, d_c);
  double elapsed = seconds_since(start);
  fetch(a, d_a, n);
  double sum = 0;
  CHECKSUM(sum, a, n);
  report(sum, elapsed);
  return 0;
}
