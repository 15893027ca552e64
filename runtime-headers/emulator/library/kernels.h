// A launch, from the check of its shape to the run of its blocks.
#pragma once

#include "../detail/engine.h"
#include "memory.h"
#include <vector>

namespace acc2cuda_emulator {

struct KernelCounts;

/// A word of a kernel's arguments that may be a pointer.
struct PassedWord {
  Address value;
  unsigned argument;
};

struct Kernel {
  Shape shape;
  Closure closure;
  const char *spelling;
  int device;
  KernelCounts *counts;
  std::vector<PassedWord> words;

  ~Kernel() { closure.destroy(closure.data); }

  /// As the launch spells it.
  std::string argument_text(unsigned argument) const;

  /// A section is passed by the address that its array's first element would have. This is how far
  /// that lies before the allocation, if an argument has the variable's name.
  std::ptrdiff_t bytes_before(const Allocation &allocation) const;
};

/// Null between kernels.
extern const Kernel *running_kernel;

struct SharedVariable {
  Address start;
  size_t bytes;
  const char *name;
};

/// Those that the running block has declared so far.
const std::vector<SharedVariable> &shared_variables();

/// The running block's variable that holds `address`, or failing that one that is close to it.
const SharedVariable *shared_variable_near(Address address);

/// The order in which `count` blocks or threads run: downwards from the middle, then downwards from
/// the top. Whether a program counts on number 0 being first or last, it is neither.
struct Order {
  std::uint64_t count, split;

  /// Groups of `unit` stay together; `total` is at least `unit`.
  Order(std::uint64_t total, unsigned unit)
      : count(total), split(total > 2 ? (total / unit + 1) / 2 * unit : total) {}

  std::uint64_t operator[](std::uint64_t turn) const {
    return (turn < split ? split : count + split) - 1 - turn;
  }
};

} // namespace acc2cuda_emulator
