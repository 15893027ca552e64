// Staging in shared memory, for the tile and cache clauses.
//
// A block takes its loops a stretch at a time. stage() has the block evaluate a read once for each
// point of one or two stretches, and gives a function of the same indices that finds the value:
//
//   const auto a_tile = acc2cuda::stage(i_stretch, k_stretch, [=](int i, int k) { return a[i][k];
//   });
//   __syncthreads();
//   ... a_tile(i, k) ...
#ifndef ACC2CUDA_TILES_CUH
#define ACC2CUDA_TILES_CUH

#include "loops.cuh"

namespace acc2cuda {

// Which threads' indices a stretch holds. Those of `none` belong to a loop that every thread runs.
enum class axis { none, x, y };

// Up to `Size` consecutive values of an index.
template <class T, int Size, axis Axis> struct stretch {
  T first;
  unsigned count;

  ACC2CUDA_DEVICE T end() const { return at(count); }
  ACC2CUDA_DEVICE T at(unsigned place) const {
    return T(typename iterations<T>::counter(first) + place);
  }
  ACC2CUDA_DEVICE unsigned place_of(T index) const { return unsigned(index) - unsigned(first); }

  // This thread's index, and whether the loop has it.
  ACC2CUDA_DEVICE T mine() const { return at(lane()); }
  ACC2CUDA_DEVICE bool has_mine() const { return lane() < count; }

private:
  static ACC2CUDA_DEVICE unsigned lane() { return Axis == axis::x ? threadIdx.x : threadIdx.y; }
};

// From each index plus `Low` to each index plus `High`.
template <int Low, int High, class T, int Size, axis Axis>
ACC2CUDA_DEVICE auto halo(stretch<T, Size, Axis> core) {
  constexpr int extra = High > Low ? High - Low : 0;
  return stretch<T, Size + extra, Axis>{T(core.first + Low), High < Low ? 0 : core.count + extra};
}

// A loop of step 1, in stretches that start at every `Size`-th iteration.
template <class T, int Size, axis Axis> struct stretches {
  using counter = typename iterations<T>::counter;
  counter first, count;

  ACC2CUDA_DEVICE stretch<T, Size, Axis> operator[](counter k) const {
    return {T(first + k), count - k < Size ? unsigned(count - k) : Size};
  }
};

#define ACC2CUDA_STRETCHES(NAME, AXIS, team, teams)                                                \
  template <int Size, class T>                                                                     \
  ACC2CUDA_DEVICE share<stretches<T, Size, AXIS>> NAME(const iterations<T> &loop) {                \
    using C = typename iterations<T>::counter;                                                     \
    return {{loop.first, loop.count}, C(team) * Size, C(teams) * Size};                            \
  }                                                                                                \
  template <int Size, class A, class B> ACC2CUDA_DEVICE auto NAME(A first, B bound) {              \
    return NAME<Size>(below(first, bound));                                                        \
  }

// A stretch per block, along an axis on which the block has `Size` threads.
ACC2CUDA_STRETCHES(tiles_x, axis::x, blockIdx.x, gridDim.x)
ACC2CUDA_STRETCHES(tiles_y, axis::y, blockIdx.y, gridDim.y)
// All of them, in order.
ACC2CUDA_STRETCHES(strips, axis::none, 0, 1)

#undef ACC2CUDA_STRETCHES

// Neighbouring threads read neighbouring columns. Each lambda has a type of its own, and so has
// shared memory of its own. Every thread of the block must make the call.
template <class R, int Rows, axis RowAxis, class C, int Columns, axis ColumnAxis, class Read>
ACC2CUDA_DEVICE auto stage(stretch<R, Rows, RowAxis> rows, stretch<C, Columns, ColumnAxis> columns,
                           Read read) {
  using T = decltype(read(rows.first, columns.first));
  // Where a warp will read down a column, an odd pitch spreads it over the banks.
  constexpr unsigned pitch = RowAxis == axis::x ? Columns | 1 : Columns;
  __shared__ T values[Rows * pitch];
  ACC2CUDA_ROLLED
  for (unsigned at = block::rank(); at < Rows * Columns; at += block::size()) {
    const unsigned row = at / Columns, column = at % Columns;
    if (row < rows.count && column < columns.count)
      values[row * pitch + column] = read(rows.at(row), columns.at(column));
  }
  const T *staged = values;
  return [=](R row, C column) {
    return staged[rows.place_of(row) * pitch + columns.place_of(column)];
  };
}

template <class C, int Columns, axis Axis, class Read>
ACC2CUDA_DEVICE auto stage(stretch<C, Columns, Axis> columns, Read read) {
  const auto staged = stage(stretch<int, 1, axis::none>{0, 1}, columns,
                            [=](int, C column) { return read(column); });
  return [=](C column) { return staged(0, column); };
}

} // namespace acc2cuda

#endif
