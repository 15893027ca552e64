// A program with no data clauses for its heap, as --memory managed and --memory unified allow.
#include "acc2cuda.h"
#include "openacc.h"
#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

struct Node {
  Node *next;
  int *value;
};

__global__ void add_up(const Node *node, const int *more, int *sum) {
  for (*sum = *more; node; node = node->next)
    *sum += *node->value;
}

// Blocks that are allocated, grown and freed at random never overlap.
static bool heap_is_sound() {
  std::minstd_rand random(1);
  struct {
    unsigned char *bytes;
    size_t size;
  } blocks[50] = {};
  for (int round = 0; round < 2000; ++round) {
    unsigned char mark = random() % 50;
    auto &[bytes, size] = blocks[mark];
    if (random() % 2) {
      std::free(bytes);
      bytes = nullptr, size = 0;
    }
    size_t next_size = 1 + random() % 3000;
    bytes = static_cast<unsigned char *>(std::realloc(bytes, next_size));
    for (size_t index = 0; index < next_size; bytes[index++] = mark)
      if (index < size && bytes[index] != mark)
        return false;
    size = next_size;
  }
  return true;
}

int main() {
  std::string grown_by_the_library = std::string(40, 'x') + std::string(400, 'y');
  std::vector<int> more(1, 100);
  Node *list =
      new Node{new Node{nullptr, new int[1]{20}}, static_cast<int *>(std::calloc(1, sizeof(int)))};
  *list->value += 3;
  int sum = 0; // on the stack, which managed memory does not cover
  acc2cuda_begin("list.c:1", ACC2CUDA_SYNC);
  acc2cuda_map(ACC2CUDA_COPYOUT, ACC2CUDA_OBJECT(sum));
  acc2cuda_map(ACC2CUDA_COPYIN, ACC2CUDA_SECTION(list, 0, 1));
  add_up<<<1, 1>>>(acc2cuda::device(list, "list"), acc2cuda::device(more.data(), "more"),
                   acc2cuda::device(&sum, "sum"));
  acc2cuda_end();
  std::printf("sum %d, bytes moved %lu, heap %s\n", sum, acc_bytesin() + acc_bytesout(),
              heap_is_sound() ? "sound" : "broken");
}
