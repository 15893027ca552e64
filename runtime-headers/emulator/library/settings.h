// What the environment and the program choose about the emulated machine.
#pragma once

#include <cstddef>

namespace acc2cuda_emulator {

constexpr int max_devices = 16;
constexpr unsigned max_block_threads = 1024;

struct Settings {
  int devices;
  size_t device_memory;
  bool profile;
  const char *report_path;
  /// The device is the host, as for an OpenACC original that calls hand-written kernels: all memory
  /// serves both sides, and work runs at once.
  bool is_host;
  bool host_memory_is_shared;
  bool device_memory_stays_open;
  bool hip = false;

  size_t max_shared_bytes() const { return (hip ? 64 : 48) << 10; }
};

Settings &settings();

/// The one object of its type. It is never destroyed, since a program may use the device from
/// static constructors and destructors.
template <class T> T &lasting() {
  static T &object = *new T();
  return object;
}

} // namespace acc2cuda_emulator

extern "C" int acc2cuda_emulator_warp_size;
