// Whether an earlier access is ordered before the running thread's, whatever order a GPU chooses.
//
// Blocks run one after the other, and a clock ticks at each launch, block and synchronisation, so
// an access's time says which block made it and which barriers have passed since. A block publishes
// what it has done by a fence and then an atomic write, and another sees all that was published
// once it reads such a write atomically. Where this is coarser than CUDA's memory model it assumes
// more order, never less: it may miss a race, and does not invent one.
#pragma once

#include "../library/settings.h"
#include "shadow.h"
#include <algorithm>
#include <vector>

namespace acc2cuda_emulator {

struct Ordering {
  std::uint32_t now, kernel_start, block_start, last_barrier;
  unsigned thread, warp_size;
  std::uint32_t last_warp_meeting[max_block_threads];
  bool has_block_fence, has_device_fence, has_acquired;
  std::uint32_t published_to_block; ///< the running block's accesses before this time

  /// A block's accesses from `start` to before `end`.
  struct Publication {
    std::uint32_t start, end;
  };
  static std::vector<Publication> &publications() { return lasting<std::vector<Publication>>(); }

  bool is_in_this_kernel(std::uint32_t time) const { return time >= kernel_start; }
  bool is_in_this_block(std::uint32_t time) const { return time >= block_start; }

  /// For an access of the running block.
  __attribute__((always_inline)) bool precedes_in_block(std::uint32_t time, Tag tag) const {
    const unsigned other = tag & thread_bits;
    return other == thread || time < last_barrier ||
           ((other ^ thread) < warp_size && time < last_warp_meeting[thread]) ||
           (has_acquired && time < published_to_block);
  }

  /// Quick, and true of most accesses that precede.
  __attribute__((always_inline)) bool plainly_precedes(std::uint32_t time, Tag tag) const {
    return !is_in_this_kernel(time) || (is_in_this_block(time) && precedes_in_block(time, tag));
  }

  bool precedes(std::uint32_t time, Tag tag) const {
    return plainly_precedes(time, tag) ||
           (!is_in_this_block(time) && has_acquired && was_published(time));
  }

  static bool was_published(std::uint32_t time) {
    const auto &all = publications();
    const auto next = std::partition_point(
        all.begin(), all.end(), [=](const Publication &entry) { return entry.start <= time; });
    return next != all.begin() && time < std::prev(next)->end;
  }

  void begin_kernel() {
    if (now >> 31) {
      forget_all_history();
      *this = {};
    }
    kernel_start = ++now;
    warp_size = acc2cuda_emulator_warp_size;
    publications().clear();
  }

  void begin_block() {
    block_start = ++now;
    has_block_fence = has_device_fence = has_acquired = false;
  }

  void pass_barrier() { last_barrier = ++now; }

  void meet(unsigned first_thread, unsigned long long lanes) {
    for (++now; lanes; lanes &= lanes - 1)
      last_warp_meeting[first_thread + __builtin_ctzll(lanes)] = now;
  }

  void fence(bool device_wide) {
    has_block_fence = true;
    has_device_fence |= device_wide;
  }

  /// After an atomic write.
  void publish() {
    if (!has_block_fence)
      return;
    published_to_block = ++now;
    if (!has_device_fence)
      return;
    if (publications().empty() || publications().back().start != block_start)
      publications().push_back({block_start, 0});
    publications().back().end = now;
  }
};

extern Ordering ordering;

} // namespace acc2cuda_emulator
