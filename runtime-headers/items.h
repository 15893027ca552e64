/* The macros that describe a variable or a section to the runtime. acc2cuda.h includes this file
 * and lists them. They take addresses and sizes only, and read no element. */
#ifndef ACC2CUDA_ITEMS_H
#define ACC2CUDA_ITEMS_H

acc2cuda_item acc2cuda_object(const char *name, void *address, size_t size);
acc2cuda_item acc2cuda_section(const char *name, void *base, void *pointer, size_t element_size,
                               ptrdiff_t first, ptrdiff_t count);
acc2cuda_item acc2cuda_subsection(acc2cuda_item item, int through_pointers, size_t element_size,
                                  ptrdiff_t first, ptrdiff_t count);

#ifdef __cplusplus
/* A class may overload &. */
#define ACC2CUDA_ADDRESS(x) ((void *)__builtin_addressof(x))
#else
#define ACC2CUDA_ADDRESS(x) ((void *)&(x))
#endif

#define ACC2CUDA_OBJECT(x) acc2cuda_object(#x, ACC2CUDA_ADDRESS(x), sizeof(x))

#define ACC2CUDA_SECTION(a, first, count)                                                          \
  acc2cuda_section(#a, ACC2CUDA_ADDRESS((a)[0]), NULL, sizeof((a)[0]), (ptrdiff_t)(first),         \
                   (ptrdiff_t)(count))

#define ACC2CUDA_TARGET(p, first, count)                                                           \
  acc2cuda_section(#p, ACC2CUDA_ADDRESS((p)[0]), ACC2CUDA_ADDRESS(p), sizeof((p)[0]),              \
                   (ptrdiff_t)(first), (ptrdiff_t)(count))

#define ACC2CUDA_SUBSECTION(item, row, first, count)                                               \
  acc2cuda_subsection(item, 0, sizeof((row)[0]), (ptrdiff_t)(first), (ptrdiff_t)(count))

#define ACC2CUDA_ROWS(item, row, first, count)                                                     \
  acc2cuda_subsection(item, 1, sizeof((row)[0]), (ptrdiff_t)(first), (ptrdiff_t)(count))

#endif
