/* dim3 and the short vectors, with the alignment that they have on a GPU. */
#ifndef ACC2CUDA_EMULATOR_VECTOR_TYPES_H
#define ACC2CUDA_EMULATOR_VECTOR_TYPES_H

#define ACC2CUDA_EMULATOR_VECTORS(name, T)                                                         \
  typedef struct __attribute__((aligned(2 * sizeof(T)))) name##2 { T x, y; }                       \
  name##2;                                                                                         \
  typedef struct name##3 { T x, y, z; }                                                            \
  name##3;                                                                                         \
  typedef struct __attribute__((aligned(sizeof(T) < 4 ? 4 * sizeof(T) : 16))) name##4 {            \
    T x, y, z, w;                                                                                  \
  }                                                                                                \
  name##4;                                                                                         \
  static inline name##2 make_##name##2(T x, T y) {                                                 \
    name##2 made = {x, y};                                                                         \
    return made;                                                                                   \
  }                                                                                                \
  static inline name##3 make_##name##3(T x, T y, T z) {                                            \
    name##3 made = {x, y, z};                                                                      \
    return made;                                                                                   \
  }                                                                                                \
  static inline name##4 make_##name##4(T x, T y, T z, T w) {                                       \
    name##4 made = {x, y, z, w};                                                                   \
    return made;                                                                                   \
  }

ACC2CUDA_EMULATOR_VECTORS(char, signed char)
ACC2CUDA_EMULATOR_VECTORS(uchar, unsigned char)
ACC2CUDA_EMULATOR_VECTORS(short, short)
ACC2CUDA_EMULATOR_VECTORS(int, int)
ACC2CUDA_EMULATOR_VECTORS(uint, unsigned)
ACC2CUDA_EMULATOR_VECTORS(longlong, long long)
ACC2CUDA_EMULATOR_VECTORS(float, float)
ACC2CUDA_EMULATOR_VECTORS(double, double)

typedef struct dim3 {
  unsigned x, y, z;
#ifdef __cplusplus
  constexpr dim3(unsigned nx = 1, unsigned ny = 1, unsigned nz = 1) : x(nx), y(ny), z(nz) {}
  constexpr dim3(uint3 size) : x(size.x), y(size.y), z(size.z) {}
  constexpr operator uint3() const { return {x, y, z}; }
#endif
} dim3;

#endif
