// Finds accesses to one word that nothing orders, of which one writes and one is not atomic.
//
// A conflict is only suspected at first, since two kinds do no harm: a write that leaves the value
// as it was, and the plain read that opens a compare-and-swap loop.
#pragma once

#include "access.h"
#include "ordering.h"

namespace acc2cuda_emulator {

/// `bytes` has a bit for each byte of the word that the access touches.
void check_for_race(const Access &access, History &history, unsigned bytes);

/// Reports what is still suspected. Called before anything that orders or changes threads.
void settle_suspects();

/// Whether that has anything to do.
extern bool has_suspects;

/// Instructions are stored relative to this.
inline Address code_origin() { return reinterpret_cast<Address>(&settle_suspects); }

inline Tag tag_of(unsigned bytes, bool is_atomic) {
  return ordering.thread | bytes << bytes_shift | (is_atomic ? atomic_bit : 0);
}

inline void record_write(History &history, Tag tag, Address instruction) {
  history.write_time = ordering.now;
  history.writer = tag;
  history.write_instruction = std::int32_t(instruction - code_origin());
}

/// An earlier read that is not ordered with this one stays: this thread's own write races with it.
__attribute__((always_inline)) inline void record_read(History &history, Tag tag) {
  if (history.read_time != ordering.now &&
      ordering.plainly_precedes(history.read_time, history.reader)) {
    history.read_time = ordering.now;
    history.reader = tag;
  }
}

} // namespace acc2cuda_emulator
