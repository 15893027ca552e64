// What the runtime tells the emulator, so that its findings name the program's variables and lines.
// In a build for a GPU these do nothing.
#pragma once

#include "section.h"

namespace acc2cuda::runtime {

#ifdef ACC2CUDA_EMULATOR

inline void emulator_label(Label label) { acc2cuda_emulator_site(label.name, label.site); }

// Pooled memory starts and stops standing for a variable, in the order of the action's stream.
inline void emulator_mapped(const void *device, const void *host, size_t bytes,
                            const Action &action) {
  acc2cuda_emulator_mapped(device, host, bytes, action.label.name, action.label.site,
                           action.lane.stream);
}

inline void emulator_unmapped(const void *device, const Action &action) {
  acc2cuda_emulator_unmapped(device, action.lane.stream);
}

inline void emulator_elements(const void *device, const Piece &piece) {
  ptrdiff_t offset = piece.range.begin - piece.base;
  acc2cuda_emulator_elements(device, piece.element_size,
                             offset / static_cast<ptrdiff_t>(piece.element_size));
}

inline void emulator_share_host_memory() { acc2cuda_emulator_share_host_memory(); }
inline bool emulator_in_kernel() { return acc2cuda_emulator_in_kernel(); }

#else

inline void emulator_label(Label) {}
inline void emulator_mapped(const void *, const void *, size_t, const Action &) {}
inline void emulator_unmapped(const void *, const Action &) {}
inline void emulator_elements(const void *, const Piece &) {}
inline void emulator_share_host_memory() {}
inline bool emulator_in_kernel() { return false; }

#endif

} // namespace acc2cuda::runtime
