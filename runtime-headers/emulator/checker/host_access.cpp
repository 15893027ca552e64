#include "host_access.h"
#include "../library/devices.h"

namespace acc2cuda_emulator {

Hull in_flight_hull, garbage_hull;

/// Counts the changes to the copies in flight.
static std::atomic<unsigned> flight_version;

/// A range that no copy touched at that version, so a loop beside a queued copy takes no lock.
struct Clearing {
  unsigned version;
  Address start, end;
};
static thread_local Clearing clearings[4];
static thread_local unsigned next_clearing;

struct GarbageCopies : std::list<Copy> {};

static void surround(Hull &hull, const std::list<Copy> &copies) {
  Address start = ~Address(), end = 0;
  for (const Copy &copy : copies) {
    start = std::min(start, copy.host_end().start);
    end = std::max(end, copy.host_end().end());
  }
  hull.start = start;
  hull.bytes = copies.empty() ? 0 : end - start;
}

void update_in_flight_hull() {
  flight_version++;
  surround(in_flight_hull, copies_in_flight());
}

void note_garbage(const Copy &copy) {
  constexpr size_t remembered = 64;
  GarbageCopies &copies = lasting<GarbageCopies>();
  copies.push_front(copy);
  if (copies.size() > remembered)
    copies.pop_back();
  surround(garbage_hull, copies);
}

static Subject copied_subject(const Copy &copy, const Access &access) {
  const Rows &host = copy.host_end();
  const size_t offset = std::max(access.address, host.start) - host.start;
  const size_t on_device = offset / host.pitch * copy.device_end().pitch + offset % host.pitch;
  Subject subject = subject_in(*copy.label, copy.offset_in_label + on_device, access.bytes);
  subject.memory = "host";
  return subject;
}

static void report_missing_wait(const Copy &copy, const Access &access) {
  Finding finding{"missing-wait", "", copied_subject(copy, access)};
  finding.message = std::string("the host ") + (access.is_write ? "writes " : "reads ") +
                    finding.subject.describe("data") + " without waiting for its async copy " +
                    (copy.is_upload() ? "to" : "from") + " the device";
  finding.site = copy.site;
  report_access(finding, access);
}

void check_against_copies(const Access &access) {
  if (!in_flight_hull.touches(access.address, access.bytes))
    return;
  const Address end = access.address + access.bytes;
  for (const Clearing &known : clearings)
    if (known.version == flight_version && access.address >= known.start && end <= known.end)
      return;
  if (is_inside_emulator())
    return; // a host function in a stream, which is ordered with the copies around it
  const Exclusive exclusive;
  Clearing clearing{flight_version, 0, ~Address()};
  for (const Copy &copy : copies_in_flight()) {
    const Rows &rows = copy.host_end();
    if (rows.end() <= access.address)
      clearing.start = std::max(clearing.start, rows.end());
    else
      clearing.end = std::min(clearing.end, rows.start);
    if (rows.overlaps(access.address, access.bytes) && (access.is_write || copy.is_download())) {
      if (is_news("missing-wait", access))
        report_missing_wait(copy, access);
      return;
    }
  }
  if (end <= clearing.end)
    clearings[next_clearing++ % 4] = clearing;
}

static void check_for_garbage(const Access &access) {
  const Exclusive exclusive;
  for (const Copy &copy : lasting<GarbageCopies>()) {
    if (!copy.to.overlaps(access.address, access.bytes))
      continue;
    if (!is_news("uninitialized-read", access))
      return;
    Finding finding{"uninitialized-read", "", copied_subject(copy, access)};
    finding.message = "the host reads " + finding.subject.describe("data") +
                      ", which was copied back from device memory that nothing had written";
    finding.site = copy.site;
    return report_access(finding, access);
  }
}

static void report_device_memory(const Access &access) {
  const Exclusive exclusive;
  if (!is_news("device-memory-on-host", access))
    return;
  const Subject subject = subject_at(access.address, access.bytes);
  report_access({"device-memory-on-host",
                 "the host uses the device's copy of " + subject.describe("some data"), subject},
                access);
  is_first("illegal-address", 0); // if it faults too, that is nothing new
}

void check_host_access(const Access &access) {
  if (is_device_memory(access.address))
    report_device_memory(access);
  check_against_copies(access);
  if (!access.is_write && may_read_garbage(access.address, access.bytes))
    check_for_garbage(access);
}

} // namespace acc2cuda_emulator
