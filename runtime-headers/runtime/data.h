// What the data directives share: clauses, and the actions that constructs take too.
#pragma once

#include "device.h"

namespace acc2cuda::runtime {

// The flags of acc2cuda.h.
class Clause {
public:
  explicit Clause(int flags) : flags(flags) {}

  bool is(int action) const { return (flags & action_mask) == action; }
  bool has(int modifier) const { return flags & modifier; }
  bool creates() const { return (flags & action_mask) <= ACC2CUDA_COPY; }
  bool copies_in() const { return creates() && (flags & ACC2CUDA_COPYIN); }
  bool copies_out() const { return creates() && (flags & ACC2CUDA_COPYOUT); }

private:
  static constexpr int action_mask = 7;
  int flags;
};

// Gives a new piece its first contents.
void initialise(Table &table, Clause clause, const Piece &piece, const Block &block,
                const Action &action);

// The attach clause. `variable` is a pointer, or a Fortran descriptor, which starts with one.
bool attach_variable(Table &table, Range variable, const Action &action);

// Maps those of the program's declared variables that the device does not have yet.
void map_declared(Device &device);

} // namespace acc2cuda::runtime
