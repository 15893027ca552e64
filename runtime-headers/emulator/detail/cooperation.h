// Barriers, fences, shuffles and votes. A `width` of 0 stands for the whole warp.
#ifndef ACC2CUDA_EMULATOR_COOPERATION_H
#define ACC2CUDA_EMULATOR_COOPERATION_H

#include "engine.h"

// A barrier is known by its place in the source, since the compiler may duplicate the call.
#define ACC2CUDA_EMULATOR_PLACE const char *file = __builtin_FILE(), int line = __builtin_LINE()

inline void __syncthreads(ACC2CUDA_EMULATOR_PLACE) {
  acc2cuda_emulator::barrier(false, file, line);
}
inline int __syncthreads_count(int vote, ACC2CUDA_EMULATOR_PLACE) {
  return acc2cuda_emulator::barrier(vote, file, line);
}
inline int __syncthreads_or(int vote, ACC2CUDA_EMULATOR_PLACE) {
  return acc2cuda_emulator::barrier(vote, file, line) != 0;
}
inline int __syncthreads_and(int vote, ACC2CUDA_EMULATOR_PLACE) {
  return acc2cuda_emulator::barrier(!vote, file, line) == 0;
}

inline void __threadfence_block() { acc2cuda_emulator::fence(false); }
inline void __threadfence() { acc2cuda_emulator::fence(true); }
inline void __threadfence_system() { acc2cuda_emulator::fence(true); }
inline void __nanosleep(unsigned) { acc2cuda_emulator::spin(); }

namespace acc2cuda_emulator {

#ifdef __HIPCC__
using Mask = Lanes;
#else
using Mask = unsigned;
#endif

/// `source` gives the lane to read within this lane's group of `width`, or one outside it for none.
template <class T, class Source> T shuffle(Mask lanes, T value, int width, Source source) {
  static_assert(sizeof(T) <= 8, "a shuffle moves at most 8 bytes");
  const int size = width ? width : warp_width(), self = lane(), within = self & (size - 1);
  const int wanted = source(within, size);
  unsigned long long bits = 0;
  __builtin_memcpy(&bits, &value, sizeof value);
  bits = exchange(lanes, bits, wanted >= 0 && wanted < size ? self - within + wanted : self).value;
  __builtin_memcpy(&value, &bits, sizeof value);
  return value;
}

} // namespace acc2cuda_emulator

inline void __syncwarp(acc2cuda_emulator::Mask lanes = ~acc2cuda_emulator::Mask()) {
  acc2cuda_emulator::exchange(lanes, 0, 0);
}
inline acc2cuda_emulator::Mask __activemask() {
  return acc2cuda_emulator::exchange(acc2cuda_emulator::converged, 0, 0).present;
}
inline acc2cuda_emulator::Mask __ballot_sync(acc2cuda_emulator::Mask lanes, int vote) {
  return acc2cuda_emulator::exchange(lanes, vote != 0, 0).votes;
}
inline int __any_sync(acc2cuda_emulator::Mask lanes, int vote) {
  return __ballot_sync(lanes, vote) != 0;
}
inline int __all_sync(acc2cuda_emulator::Mask lanes, int vote) {
  return __ballot_sync(lanes, !vote) == 0;
}

template <class T> T __shfl_sync(acc2cuda_emulator::Mask lanes, T value, int lane, int width = 0) {
  return acc2cuda_emulator::shuffle(lanes, value, width,
                                    [lane](int, int size) { return lane & (size - 1); });
}
template <class T>
T __shfl_up_sync(acc2cuda_emulator::Mask lanes, T value, unsigned delta, int width = 0) {
  return acc2cuda_emulator::shuffle(lanes, value, width,
                                    [delta](int self, int) { return self - int(delta); });
}
template <class T>
T __shfl_down_sync(acc2cuda_emulator::Mask lanes, T value, unsigned delta, int width = 0) {
  return acc2cuda_emulator::shuffle(lanes, value, width,
                                    [delta](int self, int) { return self + int(delta); });
}
template <class T>
T __shfl_xor_sync(acc2cuda_emulator::Mask lanes, T value, int bits, int width = 0) {
  // Unlike the others, this one may read from an earlier group.
  const int self = acc2cuda_emulator::lane(), other = self ^ bits;
  const bool in_later_group = width && other > (self | (width - 1));
  return acc2cuda_emulator::shuffle(lanes, value, 0,
                                    [=](int, int) { return in_later_group ? self : other; });
}

#endif
