// The counts that every run keeps, and writes to the report at exit.
#pragma once

#include "report.h"
#include <cstdint>
#include <map>

namespace acc2cuda_emulator {

/// What one instruction of a kernel asks of global memory. The profiler fills these in.
struct AccessCounts {
  std::string variable;
  bool is_write = false;
  std::uint64_t requests = 0, sectors = 0, ideal_sectors = 0;
};

struct KernelCounts {
  std::string name, site;
  std::uint64_t launches = 0, blocks = 0, threads = 0, barriers = 0;
  std::map<Address, AccessCounts> accesses; ///< by instruction
};

struct TransferCounts {
  std::string variable, site;
  bool is_upload = false;
  std::uint64_t copies = 0, bytes = 0, unchanged_copies = 0, unchanged_bytes = 0;
};

struct Statistics {
  std::map<std::string, KernelCounts> kernels;
  std::map<std::string, TransferCounts> transfers;
  std::uint64_t bytes_to_device = 0, bytes_to_host = 0, allocations = 0;
};

Statistics &statistics();

} // namespace acc2cuda_emulator
