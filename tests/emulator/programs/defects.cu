// What the checker must find, and what it must leave alone. A comment that names a case marks the
// line of its finding.
#include "cases.h"

__global__ void copy(int *out, const int *in, int shift) {
  out[threadIdx.x] = in[threadIdx.x + shift]; // host_pointer out_of_bounds freed uninitialized
}

CASE(host_pointer) {
  int *values = (int *)calloc(8, sizeof *values);
  copy<<<1, 1>>>(fresh<int>("out", 1), values, 3);
}

CASE(out_of_bounds) {
  int *block = fresh<int>("block", 64);
  acc2cuda_emulator_mapped(block, nullptr, 32, "section", "user.c:5", nullptr);
  acc2cuda_emulator_elements(block, sizeof(int), 100);
  OK(cudaMemset(block, 0, 32));
  copy<<<1, 8>>>(fresh<int>("out", 8), block, 1);
}

CASE(freed) {
  int *gone = zeroed<int>("gone", 8);
  OK(cudaFree(gone));
  copy<<<1, 1>>>(fresh<int>("out", 8), gone, 2);
}

CASE(uninitialized) {
  int *in = fresh<int>("in", 8);
  OK(cudaMemset(in, 0, 7 * sizeof *in));
  int *moved = fresh<int>("moved", 8);
  OK(cudaMemcpy(moved, in, 8 * sizeof *in, cudaMemcpyDeviceToDevice));
  copy<<<1, 8>>>(fresh<int>("out", 8), moved, 0);
}

CASE(garbage_copied_back) {
  int *out = fresh<int>("out", 4), *host = (int *)malloc(16);
  copy<<<1, 3>>>(out, zeroed<int>("in", 3), 0);
  OK(cudaMemcpy(host, out, 16, cudaMemcpyDeviceToHost));
  printf("%d\n", host[2]);
  printf("%d\n", host[3]); // garbage_copied_back
}

CASE(missing_wait) {
  int *host = (int *)calloc(4, sizeof *host);
  OK(cudaMemcpyAsync(host, zeroed<int>("result", 3), 12, cudaMemcpyDeviceToHost));
  printf("%d\n", host[3]);
  printf("%d\n", host[2]); // missing_wait
}

CASE(device_memory_on_host) {
  printf("%d\n", zeroed<int>("field", 4)[2]); // device_memory_on_host
}

__global__ void accumulate(double *sum) {
  *sum += 1; // lost_update_in_block lost_update_across_blocks
}

CASE(lost_update_in_block) { accumulate<<<1, 2>>>(zeroed<double>("sum", 1)); }
CASE(lost_update_across_blocks) { accumulate<<<2, 1>>>(zeroed<double>("sum", 1)); }

__global__ void shift_left(float *a) {
  a[threadIdx.x] = a[threadIdx.x + 1] + 1; // dependent_loop
}

CASE(dependent_loop) { shift_left<<<1, 2>>>(zeroed<float>("a", 3)); }

enum Sync { nothing, warp, block };

__global__ void rotate(int *out, Sync sync, int distance) {
  __shared__ int tile[64];
  tile[threadIdx.x] = 0;
  __syncthreads();
  tile[threadIdx.x] = threadIdx.x + 1; // missing_barrier warp_sync_across_warps
  if (sync == warp)
    __syncwarp();
  if (sync == block)
    __syncthreads();
  out[threadIdx.x] = tile[threadIdx.x ^ distance]; // missing_barrier warp_sync_across_warps
}

CASE(missing_barrier) { rotate<<<1, 64>>>(fresh<int>("out", 64), nothing, 1); }
CASE(warp_sync_across_warps) { rotate<<<1, 64>>>(fresh<int>("out", 64), warp, 32); }

__global__ void leave_early(int *out) {
  if (threadIdx.x < 40)
    __syncthreads(); // divergent_barrier
  out[threadIdx.x] = 0;
}

CASE(divergent_barrier) { leave_early<<<1, 64>>>(fresh<int>("out", 64)); }

__global__ void last_block_sums(int *partial, unsigned *ticket, int *sum, bool fences) {
  __shared__ bool is_last;
  if (threadIdx.x == 0) {
    partial[blockIdx.x] = blockIdx.x;
    if (fences)
      __threadfence();
    is_last = atomicAdd(ticket, 1) == gridDim.x - 1;
  }
  __syncthreads();
  if (is_last)
    atomicAdd(sum, partial[threadIdx.x]); // missing_fence
  if (is_last && fences && threadIdx.x == 0)
    *ticket = 0;
}

static void sum_by_ticket(bool fences) {
  int *sum = zeroed<int>("sum", 1);
  last_block_sums<<<8, 8>>>(fresh<int>("partial", 8), zeroed<unsigned>("ticket", 1), sum, fences);
  EXPECT(fetch(sum) == 28);
}

CASE(missing_fence) { sum_by_ticket(false); }

__global__ void share_a_local(int *out) {
  __shared__ int *published;
  int local = 1;
  if (threadIdx.x == 0)
    published = &local;
  __syncthreads();
  out[threadIdx.x] = *published; // foreign_local
  __syncthreads();
}

CASE(foreign_local) { share_a_local<<<1, 2>>>(fresh<int>("out", 2)); }

struct Padded {
  char tag;
  double value;
};

__global__ void harmless(int *flag, char *letters, Padded *records, unsigned long long *product) {
  static const int table[] = {3, 1, 4, 1};
  const int id = blockIdx.x * blockDim.x + threadIdx.x;
  *flag = 1;
  letters[id] = "abcd"[table[id % 4] - 1];
  records[id].tag = letters[id];
  records[id].value = id;
  __shared__ double whole[64];
  modf(id * 0.5, &whole[threadIdx.x]);
  records[id].value += whole[threadIdx.x];
  __syncthreads();
  records[128 + id] = records[id ^ 1];
  unsigned long long old = *product, assumed;
  do {
    assumed = old;
    old = atomicCAS(product, assumed, assumed * 3 + 1);
  } while (old != assumed);
}

CASE(no_alarm) {
  harmless<<<2, 64>>>(zeroed<int>("flag", 1), fresh<char>("letters", 128),
                      fresh<Padded>("records", 256), zeroed<unsigned long long>("product", 1));
  rotate<<<1, 64>>>(fresh<int>("out", 64), warp, 1);
  rotate<<<1, 64>>>(fresh<int>("out", 64), block, 32);
  sum_by_ticket(true);
  acc2cuda_emulator_share_host_memory();
  copy<<<1, 4>>>((int *)malloc(16), (int *)calloc(4, 4), 0);
}

__global__ void gather(float *out, const float *in, int stride) {
  const int i = blockIdx.x * blockDim.x + threadIdx.x;
  const float value = in[i * stride]; // profile
  __syncthreads();
  out[i] = value;
}

CASE(profile) {
  static float host[128 * 4] = {1};
  float *in = fresh<float>("in", 128 * 4), *out = fresh<float>("out", 128);
  acc2cuda_emulator_site(nullptr, "user.c:9");
  for (int step = 0; step < 3; step++) {
    host[1] = step > 1;
    OK(cudaMemcpy(in, host, sizeof host, cudaMemcpyHostToDevice));
    gather<<<2, 64>>>(out, in, 4);
  }
}
