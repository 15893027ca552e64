// Turns an item into the pieces of host memory that it names.
#pragma once

#include "common.h"
#include <vector>

namespace acc2cuda::runtime {

// `height` runs of `width` bytes, `pitch` apart: what one call of the driver can copy.
struct Plane {
  Address start;
  size_t width, height, pitch;

  static Plane of(Range range) { return {range.begin, range.size(), 1, range.size()}; }
  Range range() const { return {start, start + (height - 1) * pitch + width}; }
  Range run(size_t index) const { return {start + index * pitch, start + index * pitch + width}; }
};

// Memory that one block must hold. An item is one piece, or a table of pointers and their rows.
struct Piece {
  struct Step {
    size_t count, stride;
  };

  Address base; // where index zero is, which may be outside the range
  Address slot; // of the pointer to attach, or zero
  size_t element_size;
  bool is_table;           // its elements are pointers to later pieces
  Range range;             // from its lowest byte to its highest
  size_t run;              // its bytes come in runs of this size...
  std::vector<Step> steps; // ...repeated by each of these, shortest stride first

  static Piece of(Range bytes, Address slot = 0) {
    return {bytes.begin, slot, 1, false, bytes, bytes.size(), {}};
  }
  bool contiguous() const { return steps.empty(); }
  std::vector<Plane> planes() const;
};

// A table comes before its rows. An item with a null base has no pieces; one with no elements has
// a piece with an empty range.
std::vector<Piece> pieces_of(const acc2cuda_item &item);

// The value of the host pointer at `slot`, whatever its type.
Address load_pointer(Address slot);

} // namespace acc2cuda::runtime
