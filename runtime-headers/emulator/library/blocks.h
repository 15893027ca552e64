// Runs the threads of one block of the running kernel.
#pragma once

#include "memory.h"

namespace acc2cuda_emulator {

/// For the blocks that follow. Their threads run in an Order, or else simply downwards.
void prepare_blocks(bool from_the_middle);

/// False if the block was abandoned.
bool run_block();

/// Whether `address` is in the local memory of any thread.
bool is_on_a_thread_stack(Address address);

/// Stops the running block where it is; called from one of its threads.
[[noreturn]] void abandon_block();

} // namespace acc2cuda_emulator
