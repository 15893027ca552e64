// One load or store of the program.
#pragma once

#include "../library/report.h"

namespace acc2cuda_emulator {

struct Access {
  Address address;
  size_t bytes;
  Address instruction;
  bool is_write;
  bool is_atomic; ///< or volatile
};

/// Whether this is the first finding of its kind at the instruction. Quick when it is not.
bool is_news(const char *kind, const Access &access);

/// Forgets what is_news remembers for speed.
void forget_recent_findings();

/// Adds the access's place to the finding, and reports it unless that line already has its like.
void report_access(Finding finding, const Access &access);

} // namespace acc2cuda_emulator
