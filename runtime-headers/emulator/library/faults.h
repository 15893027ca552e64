// How a kernel fails, and what happens when the host touches device memory.
#pragma once

#include "../cuda_runtime_api.h"
#include <string>

namespace acc2cuda_emulator {

/// Installs the signal handlers, and a stack for them on this thread.
void catch_faults();

/// Ends the running kernel. Its device returns `error` from then on.
[[noreturn]] void fail_kernel(cudaError_t error, const std::string &message);

} // namespace acc2cuda_emulator
