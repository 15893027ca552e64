#include "settings.h"
#include "../detail/hooks.h"
#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>

int acc2cuda_emulator_warp_size = 32;

namespace acc2cuda_emulator {

[[noreturn]] static void reject_setting(const char *name, const char *expected) {
  std::fprintf(stderr, "acc2cuda emulator: %s=%s: expected %s\n", name, std::getenv(name),
               expected);
  std::_Exit(2);
}

static long number_setting(const char *name, long fallback, long low, long high,
                           const char *expected) {
  const char *text = std::getenv(name);
  if (!text || !*text)
    return fallback;
  char *end;
  const long value = std::strtol(text, &end, 10);
  if (*end || value < low || value > high)
    reject_setting(name, expected);
  return value;
}

static bool switch_setting(const char *name) {
  return number_setting(name, 0, 0, 1, "0 or 1") == 1;
}

static Settings read_settings() {
  Settings chosen{};
  chosen.devices = int(number_setting("ACC2CUDA_EMULATOR_DEVICES", 2, 0, max_devices, "0 to 16"));
  chosen.device_memory =
      size_t(number_setting("ACC2CUDA_EMULATOR_MEMORY", 16384, 1, 65536, "1 to 65536 megabytes"))
      << 20;
  chosen.profile = switch_setting("ACC2CUDA_EMULATOR_PROFILE");
  const char *report = std::getenv("ACC2CUDA_EMULATOR_REPORT");
  chosen.report_path = report && *report ? report : nullptr;
  chosen.is_host = chosen.host_memory_is_shared = switch_setting("ACC2CUDA_EMULATOR_SHARED");
  // MPI libraries for GPUs take device addresses.
  chosen.device_memory_stays_open = chosen.is_host || dlsym(RTLD_DEFAULT, "MPI_Init");
  return chosen;
}

Settings &settings() {
  static Settings chosen = read_settings();
  return chosen;
}

} // namespace acc2cuda_emulator

void acc2cuda_emulator_choose_hip() {
  using namespace acc2cuda_emulator;
  const char *name = "ACC2CUDA_EMULATOR_WARP_SIZE";
  settings().hip = true;
  acc2cuda_emulator_warp_size = int(number_setting(name, 64, 32, 64, "32 or 64"));
  if (acc2cuda_emulator_warp_size % 32 != 0)
    reject_setting(name, "32 or 64");
}

void acc2cuda_emulator_share_host_memory() {
  acc2cuda_emulator::settings().host_memory_is_shared = true;
}
