#include "timeline.h"
#include "settings.h"
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <unistd.h>
#include <vector>

namespace acc2cuda::runtime {
namespace {

Event record_timed_event(const Action &action) {
  Event event = nullptr;
  GPU(action.label, EventCreate, (&event));
  GPU(action.label, EventRecord, (event, action.lane.stream));
  return event;
}

std::string json_string(const char *text) {
  std::string json = "\"";
  for (const char *c = text ? text : ""; *c; ++c) {
    bool plain = *c != '"' && *c != '\\' && static_cast<unsigned char>(*c) >= ' ';
    json += plain ? std::string(1, *c) : format("\\u%04x", *c);
  }
  return json + '"';
}

// Chrome's trace event format: a process is a device, and a thread a queue.
class TraceFile {
public:
  explicit TraceFile(const char *pattern) {
    if (!pattern)
      return;
    std::string path = pattern;
    if (size_t at = path.find("%p"); at != std::string::npos)
      path.replace(at, 2, std::to_string(getpid()));
    file = std::fopen(path.c_str(), "w");
    if (!file)
      warn_once(format("cannot write ACC2CUDA_TRACE=%s: %s", path.c_str(), std::strerror(errno)));
  }

  void add(const Interval &interval, double start_ms, double length_ms) {
    if (!file)
      return;
    auto [name, site] = interval.action.label;
    std::string track = track_of(interval.action.lane);
    write(format(R"({"ph":"X","name":%s,"cat":"%s",%s,"ts":%.3f,"dur":%.3f,)"
                 R"("args":{"site":%s,"bytes":%zu}})",
                 json_string(name ? name : site).c_str(), name_of(interval.kind), track.c_str(),
                 start_ms * 1000, length_ms * 1000, json_string(site).c_str(), interval.bytes));
  }

  void close() {
    if (!file)
      return;
    std::fputs(empty ? "[]\n" : "\n]\n", file);
    std::fclose(file);
    file = nullptr;
  }

private:
  std::string track_of(Lane lane) {
    auto [entry, is_new] = tracks.try_emplace({lane.device, lane.queue}, tracks.size() + 1);
    std::string track = format(R"("pid":%d,"tid":%zu)", lane.device + 1, entry->second);
    if (is_new) {
      const char *pattern = R"({"ph":"M","name":"%s_name",%s,"args":{"name":"%s %s"}})";
      write(
          format(pattern, "process", track.c_str(), "device", std::to_string(lane.device).c_str()));
      write(format(pattern, "thread", track.c_str(), "queue", queue_name(lane).c_str()));
    }
    return track;
  }

  void write(const std::string &event) {
    std::fprintf(file, "%s\n%s", empty ? "[" : ",", event.c_str());
    empty = false;
  }

  std::FILE *file = nullptr;
  bool empty = true;
  std::map<std::pair<int, int>, size_t> tracks;
};

// The sums per site, in the order in which the sites first ran.
class TimeTable {
public:
  void add(const Interval &interval, double length_ms) {
    std::string site = interval.action.label.site ? interval.action.label.site : "";
    auto [entry, is_new] = row_of.try_emplace(site, rows.size());
    if (is_new)
      rows.push_back({site});
    Row &row = rows[entry->second];
    (interval.kind == Kind::launch ? row.kernel_ms : row.copy_ms) += length_ms;
    row.launches += interval.kind == Kind::launch;
    row.bytes_in += interval.kind == Kind::upload ? interval.bytes : 0;
    row.bytes_out += interval.kind == Kind::download ? interval.bytes : 0;
  }

  void print() const {
    int width = 6;
    for (const Row &row : rows)
      width = std::max(width, static_cast<int>(row.site.size()));
#ifdef ACC2CUDA_EMULATOR
    std::fputs("These times are the CPU emulator's, not a GPU's.\n", stderr);
#endif
    std::fprintf(stderr, "%-*s %9s %12s %15s %15s %12s\n", width, "region", "launches", "kernel ms",
                 "bytes to device", "bytes to host", "copy ms");
    for (const Row &row : rows)
      std::fprintf(stderr, "%-*s %9zu %12.3f %15zu %15zu %12.3f\n", width, row.site.c_str(),
                   row.launches, row.kernel_ms, row.bytes_in, row.bytes_out, row.copy_ms);
  }

private:
  struct Row {
    std::string site;
    size_t launches = 0, bytes_in = 0, bytes_out = 0;
    double kernel_ms = 0, copy_ms = 0;
  };
  std::vector<Row> rows;
  std::map<std::string, size_t> row_of;
};

class Timeline {
public:
  // The driver is up by now, so its own exit handler runs after this one.
  Timeline() {
    std::atexit([] { the<Timeline>().finish(); });
  }

  void start(Interval &interval) {
    std::lock_guard<std::recursive_mutex> lock(mutex);
    if (finished)
      return;
    Batch &batch = batches[interval.action.lane.device];
    if (!batch.origin)
      set_origin(batch, interval.action);
    interval.start = record_timed_event(interval.action);
  }

  void stop(Interval &interval) {
    interval.stop = record_timed_event(interval.action);
    std::lock_guard<std::recursive_mutex> lock(mutex);
    Batch &batch = batches[interval.action.lane.device];
    batch.intervals.push_back(interval);
    if (batch.intervals.size() < batch_size)
      return;
    read(batch);
    // Events give times as floats, which lose precision far from the origin.
    GPU(interval.action.label, EventDestroy, (batch.origin));
    set_origin(batch, interval.action);
  }

private:
  static constexpr size_t batch_size = 4096;
  using Clock = std::chrono::steady_clock;

  // One device's unread intervals. `origin` ties its clock to the host's.
  struct Batch {
    Event origin = nullptr;
    double origin_ms = 0;
    std::vector<Interval> intervals;
  };

  void set_origin(Batch &batch, const Action &action) {
    batch.origin = record_timed_event(action);
    GPU(action.label, EventSynchronize, (batch.origin));
    batch.origin_ms = std::chrono::duration<double, std::milli>(Clock::now() - began).count();
  }

  // After a fault the events cannot be read; the counts are still worth having.
  void read(Batch &batch) {
    for (const Interval &interval : batch.intervals) {
      float offset_ms = 0, length_ms = 0;
      (void)GPU_TRY(EventSynchronize, (interval.stop));
      (void)GPU_TRY(EventElapsedTime, (&offset_ms, batch.origin, interval.start));
      (void)GPU_TRY(EventElapsedTime, (&length_ms, interval.start, interval.stop));
      (void)GPU_TRY(EventDestroy, (interval.start));
      (void)GPU_TRY(EventDestroy, (interval.stop));
      table.add(interval, length_ms);
      trace.add(interval, batch.origin_ms + offset_ms, length_ms);
    }
    batch.intervals.clear();
  }

  void finish() {
    std::lock_guard<std::recursive_mutex> lock(mutex);
    HostHeap heap;
    finished = true;
    for (auto &[device, batch] : batches)
      read(batch);
    trace.close();
    if (the<Settings>().time)
      table.print();
  }

  std::recursive_mutex mutex; // a failure exits, and so finishes, while holding it
  bool finished = false;
  Clock::time_point began = Clock::now();
  std::map<int, Batch> batches;
  TimeTable table;
  TraceFile trace{the<Settings>().trace_file};
};

} // namespace

void start_timing(Interval &interval) { the<Timeline>().start(interval); }

void stop_timing(Interval &interval) { the<Timeline>().stop(interval); }

std::string queue_name(Lane lane) {
  return lane.queue != ACC2CUDA_SYNC ? std::to_string(lane.queue)
         : lane.synchronous()        ? "sync"
                                     : "other";
}

} // namespace acc2cuda::runtime
