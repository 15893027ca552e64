/* Compresses the range of a signal in chunks. Each chunk goes up, is processed and comes back on one
 * of three queues, so that the copies of one chunk overlap the kernel of another. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CHUNKS = 7, QUEUES = 3 };

/* Gives the largest sample. */
static float compress(int length, const float *input, float *output, float gain) {
  int chunk_length = (length + CHUNKS - 1) / CHUNKS;
  float peak = 0.0f;

#pragma acc data create(input[0:length], output[0:length])
  {
    for (int chunk = 0; chunk < CHUNKS; chunk++) {
      int first = chunk * chunk_length;
      int count = first + chunk_length > length ? length - first : chunk_length;
      int queue = chunk % QUEUES;

#pragma acc update device(input[first:count]) async(queue)
#pragma acc parallel loop async(queue)
      for (int i = first; i < first + count; i++)
        output[i] = tanhf(gain * input[i]);
#pragma acc update self(output[first:count]) async(queue)
    }
#pragma acc wait
    for (int i = 0; i < length; i++)
      peak = fmaxf(peak, output[i]);
  }
  return peak;
}

int main(void) {
  const int length = 5000;
  float *input = malloc(length * sizeof *input);
  float *output = calloc(length, sizeof *output);
  for (int i = 0; i < length; i++)
    input[i] = 0.5f + sinf(0.01f * i) * (1.0f + i / 2000.0f);

  printf("peak %.5f\n", compress(length, input, output, 0.8f));

  for (int first = 0; first < length; first += 1000) {
    double energy = 0.0;
    for (int i = first; i < first + 1000; i++)
      energy += output[i] * output[i];
    printf("samples from %4d: energy %.4f\n", first, energy);
  }
  free(input);
  free(output);
  return 0;
}
