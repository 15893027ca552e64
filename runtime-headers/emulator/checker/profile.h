// Counts what kernels ask of global memory, and which transfers move nothing new.
//
// The lanes of a warp run one after the other here, so a request is put together afterwards: it is
// each lane's nth execution of one instruction since the last barrier.
#pragma once

#include "../library/copies.h"
#include "access.h"

namespace acc2cuda_emulator {

extern bool is_profiling;

void profile_access(const Access &access);
void profile_thread(unsigned thread);

/// At a barrier, and at the end of a block.
void count_requests();

void profile_transfer(const Copy &copy, const Rows &source);

} // namespace acc2cuda_emulator
