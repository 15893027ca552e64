#include "pins.h"
#include "queues.h"
#include "settings.h"
#include <algorithm>

namespace acc2cuda::runtime {
namespace {

// The driver stages smaller uploads without waiting.
constexpr size_t least_pinned_bytes = 64 * 1024;

constexpr Range everything{0, ~Address{0}};

} // namespace

void Pins::pin(Range host, const void *holder) {
  if (host.size() < least_pinned_bytes || !the<Settings>().pin)
    return;
  std::lock_guard<std::recursive_mutex> lock(mutex);
  for (Range part : split(host, holder)) {
    auto next = pins.upper_bound(part.begin);
    if (next == pins.end() || !next->second.host.overlaps(part))
      add(part, holder);
  }
}

std::vector<Range> Pins::split(Range host, const void *holder) {
  std::lock_guard<std::recursive_mutex> lock(mutex);
  sweep_within(host);
  std::vector<Range> parts;
  for (auto next = pins.upper_bound(host.begin); next != pins.end(); ++next) {
    Pin &pin = next->second;
    if (host.empty() || !pin.host.overlaps(host))
      break;
    if (holder && std::find(pin.holders.begin(), pin.holders.end(), holder) == pin.holders.end())
      pin.holders.push_back(holder);
    if (host.begin < pin.host.begin)
      parts.push_back({host.begin, pin.host.begin});
    parts.push_back({std::max(host.begin, pin.host.begin), std::min(host.end, pin.host.end)});
    host.begin = parts.back().end;
  }
  if (!host.empty())
    parts.push_back(host);
  return parts;
}

void Pins::release(const void *holder, const Action &action) {
  std::lock_guard<std::recursive_mutex> lock(mutex);
  for (auto &[end, pin] : pins) {
    auto found = std::find(pin.holders.begin(), pin.holders.end(), holder);
    if (found == pin.holders.end())
      continue;
    pin.holders.erase(found);
    pin.releases.push_back({action.lane.stream, record_event(action.lane.stream, action.label)});
  }
}

void Pins::sweep(Stream stream) {
  sweep_if(everything, [=](const Release &release) { return release.stream == stream; });
}

void Pins::sweep_all() { sweep_within(everything); }

void Pins::sweep_within(Range host) {
  sweep_if(host, [](const Release &) { return true; });
}

template <class Predicate> void Pins::sweep_if(Range host, Predicate concerns) {
  auto finish = [&](const Release &release) {
    if (!concerns(release) || !is_ready(GPU_TRY(EventQuery, (release.event)), {}))
      return false;
    GPU({}, EventDestroy, (release.event));
    return true;
  };
  std::lock_guard<std::recursive_mutex> lock(mutex);
  auto next = pins.upper_bound(host.begin);
  while (next != pins.end() && next->second.host.overlaps(host)) {
    Pin &pin = next->second;
    pin.releases.erase(std::remove_if(pin.releases.begin(), pin.releases.end(), finish),
                       pin.releases.end());
    bool unused = pin.holders.empty() && pin.releases.empty();
    if (unused && pin.locked)
      GPU({}, HostUnregister, (pointer(pin.host.begin)));
    next = unused ? pins.erase(next) : std::next(next);
  }
}

void Pins::add(Range host, const void *holder) {
  Error error =
      GPU_TRY(HostRegister, (pointer(host.begin), host.size(), ACC2CUDA_API(HostRegisterPortable)));
  bool locked = error == ACC2CUDA_API(Success);
  if (!locked)
    (void)GPU_TRY(GetLastError, ());
  pins[host.end] = {host, locked, {holder}, {}};
}

} // namespace acc2cuda::runtime
