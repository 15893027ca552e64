#include "profile.h"
#include "emulator_hooks.h"
#include "settings.h"
#include "timeline.h"
#include <cerrno>
#include <cstdio>
#include <cstring>

#ifdef ACC2CUDA_NVTX
#include <nvtx3/nvToolsExt.h>
#endif

namespace acc2cuda::runtime {
namespace {

struct KindInfo {
  const char *name;
  Notify bit;
};

constexpr KindInfo kinds[kind_count] = {
    {"launch", notify_launches}, {"upload", notify_transfers},     {"download", notify_transfers},
    {"copy", notify_transfers},  {"enter", notify_regions},        {"exit", notify_regions},
    {"wait", notify_waits},      {"allocate", notify_allocations}, {"free", notify_allocations}};

Tally tallies[kind_count];

struct NotifyOutput {
  std::FILE *file = stderr;

  NotifyOutput() {
    const char *path = the<Settings>().notify_file;
    if (!path)
      return;
    // Appending, one write to a line, lets the ranks of an MPI program share the file.
    if (std::FILE *opened = std::fopen(path, "a"))
      std::setvbuf(file = opened, nullptr, _IONBF, 0);
    else
      warn_once(format("cannot write ACC2CUDA_NOTIFY_FILE=%s: %s", path, std::strerror(errno)));
  }
};

void print_line(Kind kind, const Action &action, size_t bytes, const char *details) {
  auto [name, site] = action.label;
  std::string line = name_of(kind);
  if (name && *name)
    line += format(" %s=%s", kind == Kind::launch ? "kernel" : "variable", name);
  if (site)
    line += format(" site=%s", site);
  line += format(" device=%d queue=%s", action.lane.device, queue_name(action.lane).c_str());
  if (bytes)
    line += format(" bytes=%zu", bytes);
  line += format("%s\n", details);
  std::fwrite(line.data(), 1, line.size(), the<NotifyOutput>().file);
}

} // namespace

const char *name_of(Kind kind) { return kinds[static_cast<int>(kind)].name; }

Tally &tally(Kind kind) { return tallies[static_cast<int>(kind)]; }

bool is_notified(Kind kind) { return the<Settings>().notify & kinds[static_cast<int>(kind)].bit; }

void announce(Kind kind, const Action &action, size_t bytes, const char *details) {
  tally(kind).count.fetch_add(1, std::memory_order_relaxed);
  tally(kind).bytes.fetch_add(bytes, std::memory_order_relaxed);
  latest_site = action.label.site;
  emulator_label(action.label);
  if (is_notified(kind))
    print_line(kind, action, bytes, details);
}

Interval begin_work(Kind kind, const Action &action, size_t bytes, const char *details) {
  announce(kind, action, bytes, details);
  push_range(action.label.name ? action.label.name : name_of(kind));
  Interval interval{kind, action, bytes, nullptr, nullptr};
  if (the<Settings>().time || the<Settings>().trace_file)
    start_timing(interval);
  return interval;
}

void end_work(Interval interval) {
  if (interval.start)
    stop_timing(interval);
  pop_range();
}

#ifdef ACC2CUDA_NVTX
void push_range(const char *name) { nvtxRangePushA(name); }
void pop_range() { nvtxRangePop(); }
#else
void push_range(const char *) {}
void pop_range() {}
#endif

} // namespace acc2cuda::runtime
