// What launchers use: launch shapes, checks around a launch, and device memory for one launch.
#ifndef ACC2CUDA_LAUNCH_CUH
#define ACC2CUDA_LAUNCH_CUH

#include "launch_support.h"
#include "loops.cuh"
#include "reduce.cuh"

namespace acc2cuda {

struct shape {
  dim3 grid, block;
  unsigned shared_bytes = 0;
};

// How many iterations an axis has: {first, bound}, an index space, or `unknown`.
struct extent {
  long long count;
  constexpr explicit extent(long long count) : count(count) {}
  template <class A, class B> extent(A first, B bound) : count(below(first, bound).count) {}
  template <class Space> extent(const Space &space) : count(space.count) {}
};

// Only the kernel can compute the bounds.
constexpr extent unknown(-1ll);
// One thread runs all iterations of the axis, in order.
constexpr extent in_order(1ll);

namespace detail {

inline unsigned clamped(long long value, long long most) {
  return unsigned(value < 1 ? 1 : value > most ? most : value);
}

// Enough groups of `size` for the extent, or `otherwise` if it is unknown. A stride of at most 2^31
// keeps a 32-bit counter from wrapping.
inline unsigned groups(extent axis, unsigned size, unsigned otherwise, long long most) {
  const long long limit = (1ll << 31) / size < most ? (1ll << 31) / size : most;
  return axis.count < 0 ? otherwise : clamped((axis.count + size - 1) / size, limit);
}

inline unsigned resident_blocks(dim3 threads) {
  return clamped(acc2cuda_resident_threads() / thread::per_block(threads), 65535);
}

// Halves `size` while the extent would leave half of it idle. Gives the factor that this frees.
inline unsigned shrink(unsigned &size, extent axis) {
  const unsigned before = size;
  if (axis.count == 1)
    size = 1;
  while (axis.count >= 0 && size % 2 == 0 && size / 2 >= axis.count)
    size /= 2;
  return before / size;
}

} // namespace detail

// One thread per iteration of up to three nested loops. Threads that a short axis cannot use go to
// the next.
inline shape cover(dim3 threads, extent x, extent y = in_order, extent z = in_order) {
  using namespace detail;
  threads.y *= shrink(threads.x, x);
  threads.z = clamped(threads.z * shrink(threads.y, y), 64);
  shrink(threads.z, z);
  const unsigned fill = resident_blocks(threads);
  const bool flat = y.count == 1 && z.count == 1;
  return {dim3(groups(x, threads.x, flat ? fill : 1, 0x7fffffff),
               groups(y, threads.y, z.count == 1 ? fill : 1, 65535),
               groups(z, threads.z, fill, 65535)),
          threads};
}

// The same for two loops that do not stride: rows past the limit of the grid's y go to its z.
inline shape cover_all(dim3 threads, extent x, extent y) {
  using namespace detail;
  threads.y *= shrink(threads.x, x);
  shrink(threads.y, y);
  const unsigned rows = groups(y, threads.y, 1, 0x7fffffff), layers = (rows - 1) / 32768 + 1;
  return {dim3(groups(x, threads.x, 1, 0x7fffffff), layers > 1 ? 32768 : rows, layers), threads};
}

// One block per tile. The kernel counts on the block's shape, so it stays as it is.
inline shape cover_tiles(dim3 threads, extent x, extent y = in_order, extent z = in_order) {
  using namespace detail;
  threads.z = 1;
  const unsigned fill = resident_blocks(threads);
  return {dim3(groups(x, threads.x, y.count == 1 ? fill : 1, 0x7fffffff),
               groups(y, threads.y, z.count == 1 ? fill : 1, 65535), groups(z, 1, fill, 65535)),
          threads};
}

// A block of `length` threads, within the hardware's limit.
inline dim3 threads(long long length) { return dim3(detail::clamped(length, 1024)); }

// A block of `count` warps.
inline dim3 warps(long long count) {
  return dim3(acc2cuda_warp_size(), detail::clamped(count, max_workers));
}

// One team per iteration, in at most `gangs` blocks.
template <class Team> shape teams(dim3 threads, extent iterations, long long gangs = 0x7fffffff) {
  using namespace detail;
  const unsigned most = clamped(gangs, (1ll << 31) / thread::per_block(threads) - 1);
  const unsigned fill = clamped(resident_blocks(threads), most);
  return {dim3(groups(iterations, Team::per_block(threads), fill, most)), threads};
}

// Exactly `count` blocks.
inline shape gangs(dim3 threads, long long count) {
  return {dim3(detail::clamped(count, 0x7fffffff)), threads};
}

// No more blocks than the device holds at once, nor than need 256 MiB at `bytes` a block: for
// kernels that keep something per block. Their loops stride over the rest.
inline shape resident(shape launch, size_t bytes = 0) {
  using namespace detail;
  unsigned left = clamped((size_t(256) << 20) / (bytes + 1), resident_blocks(launch.block));
  unsigned *const axes[] = {&launch.grid.x, &launch.grid.y, &launch.grid.z};
  for (unsigned *axis : axes) {
    *axis = clamped(*axis, left);
    left /= *axis;
  }
  return launch;
}

// Whether two ranges of memory have no byte in common.
inline bool apart(const void *a, const void *a_end, const void *b, const void *b_end) {
  return size_t(a_end) <= size_t(b) || size_t(b_end) <= size_t(a);
}

inline void announce(const char *kernel, const char *site, shape launch, acc2cuda_stream_t stream) {
  const unsigned grid[3] = {launch.grid.x, launch.grid.y, launch.grid.z};
  const unsigned block[3] = {launch.block.x, launch.block.y, launch.block.z};
  acc2cuda_launching(kernel, site, grid, block, stream);
}

inline void check_launch() { acc2cuda_launched(); }

// `count` elements of device memory, which last for the work that is in the stream when this ends.
template <class T> class scratch {
public:
  scratch(size_t count, acc2cuda_stream_t stream)
      : data(static_cast<T *>(acc2cuda_scratch((count ? count : 1) * sizeof(T), stream))),
        stream(stream) {}
  // A copy of host values.
  scratch(const T *values, size_t count, acc2cuda_stream_t stream) : scratch(count, stream) {
    acc2cuda_upload(data, values, count * sizeof(T), stream);
  }
  scratch(const scratch &) = delete;
  ~scratch() { acc2cuda_release(data, stream); }

  // Waits for the stream, and reads the first element into `value`.
  void fetch(T &value) const { acc2cuda_download(&value, data, sizeof(T), stream); }

  T *const data;

private:
  const acc2cuda_stream_t stream;
};

// One value, from the device and to it. The first waits for the stream.
template <class T> T download(const T *device, acc2cuda_stream_t stream) {
  T value;
  acc2cuda_download(&value, device, sizeof value, stream);
  return value;
}

template <class T>
void upload(T *device, const typename exactly<T>::type &value, acc2cuda_stream_t stream) {
  acc2cuda_upload(device, &value, sizeof value, stream);
}

inline size_t blocks_of(shape launch) {
  return size_t(launch.grid.x) * launch.grid.y * launch.grid.z;
}

// The memory of a slab. Arrays that a team shares go to the launch's shared memory while they fit.
template <class T, class Team> class slab_memory {
public:
  slab_memory(shape &launch, long long count, acc2cuda_stream_t stream)
      : stream(stream), arrays{nullptr, size_t(count > 0 ? count : 0), launch.shared_bytes} {
    const size_t bytes = Team::per_block(launch.block) * arrays.count * sizeof(T);
    if (!std::is_same_v<Team, thread> && alignof(T) <= 16 &&
        launch.shared_bytes + bytes <= most_shared_bytes)
      launch.shared_bytes += (bytes + 15) / 16 * 16;
    else
      arrays.data = static_cast<T *>(acc2cuda_scratch(blocks_of(launch) * bytes + 1, stream));
  }
  slab_memory(const slab_memory &) = delete;
  ~slab_memory() { acc2cuda_release(arrays.data, stream); }
  operator slab<T, Team>() const { return arrays; }

private:
  // What a kernel's own arrays and its reductions leave of the 48 KiB that every GPU gives a block.
  static constexpr size_t most_shared_bytes = 12 * 1024;

  const acc2cuda_stream_t stream;
  slab<T, Team> arrays;
};

// The memory of a reduction.
template <class Op, class T> class reduction_memory {
public:
  // Into a scalar of the host's: fetch() gives the result.
  reduction_memory(shape launch, acc2cuda_stream_t stream)
      : memory(blocks_of(launch) + 1, stream),
        total{memory.data, memory.data + 1, acc2cuda_ticket(stream), 1, false} {}
  // Into `count` values on the device.
  reduction_memory(shape launch, T *result, long long count, acc2cuda_stream_t stream)
      : memory(blocks_of(launch) * (count > 0 ? count : 0), stream),
        total{result, memory.data, acc2cuda_ticket(stream), size_t(count > 0 ? count : 0), true} {}
  operator reduction<Op, T>() const { return total; }

  // Waits for the kernel, and reduces its result into `value`.
  void fetch_into(T &value) const {
    T result = Op::template identity<T>();
    memory.fetch(result);
    value = Op::apply(value, result);
  }

private:
  const scratch<T> memory;
  const reduction<Op, T> total;
};

} // namespace acc2cuda

#endif
