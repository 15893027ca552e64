/* The item macros as C99 host code uses them. It is compiled with warnings as errors. */
#include "acc2cuda.h"
#include "openacc.h"

struct mesh {
  double *x;
  float **rows;
};

static int spans(acc2cuda_item item, const void *base, int rank, size_t outer_stride,
                 size_t element) {
  return item.base == base && item.rank == rank && item.element_size == element &&
         (rank == 0 || (size_t)item.dimensions[0].stride == outer_stride);
}

static int describes(int n, int m, const double grid[n][m], struct mesh *mesh) {
  volatile int flag;
  double unset[n][m], *d_unset;
  acc2cuda_item part = ACC2CUDA_SUBSECTION(ACC2CUDA_SECTION(grid, 1, n - 1u), grid[0], 0, m);
  acc2cuda_item rows = ACC2CUDA_ROWS(ACC2CUDA_TARGET(mesh->rows, 0, n), mesh->rows[0], 0, m);
  ACC2CUDA_CHECK(cudaMalloc(&d_unset, sizeof unset), "unset", "items.c:1");
  ACC2CUDA_CHECK(cudaFree(d_unset), "unset", "items.c:1");
  return acc2cuda_use_device(unset, 1, "unset", "items.c:2") == unset &&
         spans(ACC2CUDA_OBJECT(flag), (const void *)&flag, 0, 0, sizeof(int)) &&
         spans(ACC2CUDA_OBJECT(unset), unset, 0, 0, sizeof(double) * n * m) &&
         spans(part, grid, 2, sizeof(double) * m, sizeof(double)) &&
         spans(rows, NULL, 2, sizeof(float *), sizeof(float)) && rows.pointer == &mesh->rows &&
         rows.dimensions[0].indirect && !rows.dimensions[1].indirect;
}

static int is_present_in_block(int *x) {
  acc2cuda_begin("items.c:3", ACC2CUDA_SYNC);
  ACC2CUDA_END_WITH_BLOCK;
  acc2cuda_map(ACC2CUDA_CREATE, ACC2CUDA_SECTION(x, 0, 1));
  return acc_is_present(x, sizeof *x);
}

int main(void) {
  int x = 0;
  static const double grid[2][3];
  struct mesh mesh = {NULL, NULL};
  return !(describes(2, 3, grid, &mesh) && is_present_in_block(&x) && !acc_deviceptr(&x) && _OPENACC == 202211);
}
