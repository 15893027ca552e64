#include "access.h"
#include <functional>

namespace acc2cuda_emulator {

static struct {
  const char *kind;
  Address instruction;
} recent_findings[256];

bool is_news(const char *kind, const Access &access) {
  auto &recent = recent_findings[access.instruction % 251];
  if (recent.kind == kind && recent.instruction == access.instruction)
    return false;
  recent = {kind, access.instruction};
  return is_first(kind, access.instruction);
}

void forget_recent_findings() {
  for (auto &recent : recent_findings)
    recent.kind = nullptr;
}

void report_access(Finding finding, const Access &access) {
  finding.access = access.is_write ? "write" : "read";
  finding.positions = positions_of(with_callers(access.instruction));
  if (!finding.positions.empty()) {
    const Position &place = finding.positions.front();
    const std::string key = place.file + std::to_string(place.line) + finding.subject.variable;
    if (!is_first(finding.kind, std::hash<std::string>()(key)))
      return;
  }
  report(finding);
}

} // namespace acc2cuda_emulator
