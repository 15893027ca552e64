#include "shadow.h"
#include <algorithm>
#include <cstring>

namespace acc2cuda_emulator {

Chunk **chunks;
static Chunk *first_chunk;

void start_shadow() { chunks = static_cast<Chunk **>(reserve_pages(chunk_count * sizeof *chunks)); }

static Chunk &make_chunk(Address address) {
  Chunk *&chunk = chunk_of(address);
  if (!chunk) {
    chunk = static_cast<Chunk *>(reserve_pages(sizeof *chunk));
    chunk->next = first_chunk;
    first_chunk = chunk;
  }
  return *chunk;
}

/// Calls `visit(states, count, bits)` for runs of words. `bits` selects the range's part of a
/// state.
template <class Visit> static void for_states(Address start, size_t bytes, Visit visit) {
  const Address end = start + bytes;
  for (Address word = start & -4; word < end && bytes > 0;) {
    const unsigned part = bytes_within(word, start, end);
    const size_t count =
        part == 0xf ? std::min((end - word) / 4, Chunk::words - word / 4 % Chunk::words) : 1;
    visit(&make_chunk(word).state(word), count, std::uint8_t(part * 0x11));
    word += 4 * count;
  }
}

void set_state(Address start, size_t bytes, std::uint8_t state) {
  for_states(start, bytes, [=](std::uint8_t *states, size_t count, std::uint8_t bits) {
    std::memset(states, (*states & ~bits) | (state & bits), count);
  });
}

void admit(Address start, size_t bytes) {
  for_states(start, bytes, [](std::uint8_t *states, size_t count, std::uint8_t bits) {
    for (size_t index = 0; index < count; index++)
      states[index] |= (~states[index] >> 4 & all_written) * 0x11 & bits;
  });
}

void mark_written(Address start, size_t bytes) {
  for_states(start, bytes, [](std::uint8_t *states, size_t count, std::uint8_t bits) {
    for (size_t index = 0; index < count; index++)
      states[index] |= bits & all_written;
  });
}

void mark_global(Address start, size_t bytes, bool is_closed_to_host) {
  for (Address at = start; at < start + bytes; at = ((at >> Chunk::shift) + 1) << Chunk::shift) {
    Chunk &chunk = make_chunk(at);
    chunk.is_global_memory = true;
    chunk.is_closed_to_host = is_closed_to_host;
  }
}

bool is_all_written(Address start, size_t bytes) {
  unsigned missing = 0;
  for_states(start, bytes, [&](const std::uint8_t *states, size_t count, std::uint8_t bits) {
    std::uint8_t common = all_written;
    for (size_t index = 0; index < count; index++)
      common &= states[index];
    missing |= ~common & bits & all_written;
  });
  return missing == 0;
}

void copy_written(Address to, Address from, size_t bytes) {
  if (is_all_written(from, bytes))
    return mark_written(to, bytes);
  for (size_t offset = 0; offset < bytes; offset++) {
    const Address source = from + offset, target = to + offset;
    const unsigned written = make_chunk(source).state(source) >> source % 4 & 1;
    std::uint8_t &state = make_chunk(target).state(target);
    state = (state & ~(1 << target % 4)) | written << target % 4;
  }
}

void forget_history(Address start, size_t bytes) {
  for (Address word = start & -4; word < start + bytes; word += 4)
    make_chunk(word).history(word) = {};
}

void forget_all_history() {
  for (Chunk *chunk = first_chunk; chunk; chunk = chunk->next)
    std::memset(chunk->histories, 0, sizeof chunk->histories);
}

} // namespace acc2cuda_emulator
