// From instructions to places in the source, through addr2line and the program's line tables.
#pragma once

#include "memory.h"
#include <vector>

namespace acc2cuda_emulator {

struct Position {
  std::string file;
  int line;
};

using Positions = std::vector<Position>;

/// Each instruction's place and those it was inlined into, less the emulator's own headers. An
/// instruction is given by the address that follows it, as a return address is.
Positions positions_of(const std::vector<Address> &instructions);

/// `instruction` and, if it is on the call stack, its nearest callers.
std::vector<Address> with_callers(Address instruction);

/// Whether `address` is in a part of the program or its libraries that never changes.
bool is_constant(Address address);

} // namespace acc2cuda_emulator
