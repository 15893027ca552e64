// Finds accesses to one word that nothing orders, of which one writes and one is not atomic.
//
// A conflict is only suspected at first, since two kinds do no harm: a write that leaves the value
// as it was, and the plain read that opens a compare-and-swap loop.
#pragma once

#include "access.h"
#include "ordering.h"

namespace acc2cuda_emulator {

void suspect_read(Access access, const History &history);
void suspect_write(Access access, const History &history, bool with_writer);

/// Reports what is still suspected. Called before anything that orders or changes threads.
void settle_suspects();

void note_atomic_read(Address address, History &history);

inline std::int32_t compressed(Address instruction) {
  return std::int32_t(instruction - reinterpret_cast<Address>(&settle_suspects));
}

inline bool conflicts(std::uint32_t time, Tag earlier, Tag own) {
  return ordering.is_in_this_kernel(time) && !ordering.precedes(time, earlier) &&
         (earlier & own) >> bytes_shift & 0xf && !(earlier & own & atomic_bit);
}

/// `bytes` has a bit for each byte of the word that the access touches.
__attribute__((always_inline)) inline void check_for_race(const Access access, History &history,
                                                          unsigned bytes) {
  const Tag tag = ordering.thread | bytes << bytes_shift | (access.is_atomic ? atomic_bit : 0);
  if (access.is_atomic && !access.is_write)
    note_atomic_read(access.address, history);
  const bool with_writer = conflicts(history.write_time, history.writer, tag);
  if (access.is_write) {
    if (with_writer || conflicts(history.read_time, history.reader, tag))
      suspect_write(access, history, with_writer);
    history.write_time = ordering.now;
    history.writer = tag;
    history.write_instruction = compressed(access.instruction);
    return;
  }
  if (with_writer)
    suspect_read(access, history);
  // An earlier read that is not ordered with this one stays: this thread's own write races with it.
  if (!ordering.is_in_this_kernel(history.read_time) ||
      ordering.precedes(history.read_time, history.reader)) {
    history.read_time = ordering.now;
    history.reader = tag;
  }
}

/// Whether settle_suspects has anything to do.
extern bool has_suspects;

} // namespace acc2cuda_emulator
