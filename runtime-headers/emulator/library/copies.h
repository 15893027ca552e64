// A copy of `height` rows of `width` bytes, and the ones that are queued and touch host memory.
#pragma once

#include "memory.h"
#include <list>

namespace acc2cuda_emulator {

/// One end of a copy.
struct Rows {
  Address start;
  size_t pitch, width, height;
  bool is_on_device = false;

  Address row(size_t index) const { return start + index * pitch; }
  Address end() const { return row(height - 1) + width; }
  bool overlaps(Address first, size_t bytes) const {
    if (first >= end() || first + bytes <= start)
      return false;
    const size_t column = (first - start) % pitch;
    return first < start || column < width || column + bytes > pitch;
  }
};

struct Copy {
  Rows to, from;
  std::shared_ptr<Label> label; ///< of the end that is on the device
  size_t offset_in_label;
  std::string site;

  size_t bytes() const { return to.width * to.height; }
  bool is_upload() const { return to.is_on_device && !from.is_on_device; }
  bool is_download() const { return from.is_on_device && !to.is_on_device; }
  const Rows &host_end() const { return to.is_on_device ? from : to; }
  const Rows &device_end() const { return to.is_on_device ? to : from; }
};

/// Queued copies that have yet to read or write host memory.
std::list<Copy> &copies_in_flight();

} // namespace acc2cuda_emulator
