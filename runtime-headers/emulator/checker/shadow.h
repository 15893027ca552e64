// What the checker knows of each 4-byte word that kernels may use, in a table over all addresses.
#pragma once

#include "../library/memory.h"

namespace acc2cuda_emulator {

/// The low four bits of a word's state say which bytes hold a value, the high four which may be
/// used.
enum : std::uint8_t { all_written = 0x0f, all_usable = 0xf0 };

/// Who made an access: the thread within its block, the bytes of the word, and whether atomically.
using Tag = std::uint16_t;
constexpr Tag thread_bits = 0x3ff, atomic_bit = 0x4000;
constexpr int bytes_shift = 10;

/// The last write to a word, and the read most likely to race with a later write.
struct History {
  std::uint32_t write_time, read_time;
  Tag writer, reader;
  std::int32_t write_instruction; ///< relative to the checker's own code
};

struct Chunk {
  static constexpr int shift = 20;
  static constexpr size_t words = (size_t(1) << shift) / 4;

  std::uint8_t states[words];
  /// Odd words lie apart, since an 8-byte access uses the history of its first word only.
  History histories[2][words / 2];
  bool is_global_memory, is_closed_to_host;
  Chunk *next;

  std::uint8_t &state(Address address) { return states[address / 4 % words]; }
  History &history(Address address) {
    return histories[address / 4 % 2][address / 8 % (words / 2)];
  }
};

constexpr size_t chunk_count = size_t(1) << (48 - Chunk::shift);
extern Chunk **chunks;

/// Null if no byte near `address` was ever usable.
inline Chunk *&chunk_of(Address address) { return chunks[(address >> Chunk::shift) % chunk_count]; }

/// Which bytes of the word at `word` lie between `start` and `end`.
inline unsigned bytes_within(Address word, Address start, Address end) {
  const unsigned skipped = start > word ? start - word : 0, used = end - word < 4 ? end - word : 4;
  return (1u << used) - (1u << skipped);
}

void start_shadow();

/// Gives the bytes these bits of a state, and no others.
void set_state(Address start, size_t bytes, std::uint8_t state);

/// Lets kernels use whatever bytes of this range they may not yet, as holding values.
void admit(Address start, size_t bytes);

void mark_written(Address start, size_t bytes);
void mark_global(Address start, size_t bytes, bool is_closed_to_host);
bool is_all_written(Address start, size_t bytes);

/// Bytes that held no value at `from` hold none at `to`.
void copy_written(Address to, Address from, size_t bytes);

void forget_history(Address start, size_t bytes);
void forget_all_history();

} // namespace acc2cuda_emulator
