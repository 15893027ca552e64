// OpenACC's routines that choose, start, stop and describe devices.
//
// The host is a device that can be asked about but not chosen: kernels are GPU code.
#include "../openacc.h"
#include "device.h"
#include "emulator_hooks.h"
#include "sharing.h"

namespace acc2cuda::runtime {
namespace {

#ifdef ACC2CUDA_HIP
constexpr acc_device_t own_type = acc_device_radeon;
constexpr const char *vendor = "AMD";
#else
constexpr acc_device_t own_type = acc_device_nvidia;
constexpr const char *vendor = "NVIDIA";
#endif

bool names_gpu(acc_device_t type) {
  return type == own_type || type == acc_device_nvidia || type == acc_device_not_host ||
         type == acc_device_default || type == acc_device_current;
}

// Whether the type can be chosen.
bool accept_type(acc_device_t type) {
  if (!names_gpu(type))
    warn_once(format("the program selects another type of device, but its kernels run only on "
                     "type %s, and they stay there",
                     own_device_type));
  return names_gpu(type);
}

// Null for a device that does not exist.
Device *described_device(int number, acc_device_t type, const char *site) {
  if (!names_gpu(type) || device_count() == 0)
    return nullptr;
  if (type == acc_device_current)
    return &current_device(site);
  return number >= 0 && number < device_count() ? &device_numbered(number, site) : nullptr;
}

// What the pool has cached is free to the program.
size_t free_memory(Device &device, const char *site) {
  Locked locked(device);
  size_t free = 0, total = 0;
  GPU((Label{nullptr, site}), MemGetInfo, (&free, &total));
  return free + device.pool.cached_bytes();
}

struct DriverVersion {
  DriverVersion() {
    int version = 0;
    GPU({}, DriverGetVersion, (&version));
    text = std::to_string(version);
  }
  std::string text;
};

void start(Device &device, const char *site) {
  Visit visit(device);
  GPU((Label{nullptr, site}), Free, (nullptr)); // makes the driver's context now
  current_device(site);
}

} // namespace
} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

int acc_get_num_devices(acc_device_t type) {
  return names_gpu(type) ? device_count() : type == acc_device_host;
}

void acc_set_device_type(acc_device_t type) {
  if (accept_type(type))
    current_device_number(__func__);
}

acc_device_t acc_get_device_type(void) { return device_count() > 0 ? own_type : acc_device_none; }

void acc_set_device_num(int number, acc_device_t type) {
  if (type == acc_device_none || accept_type(type)) // none means every type
    select_device(number, __func__);
}

int acc_get_device_num(acc_device_t type) {
  if (names_gpu(type) && device_count() > 0)
    return current_device_number(__func__);
  return type == acc_device_host ? 0 : -1;
}

size_t acc_get_property(int number, acc_device_t type, acc_device_property_t property) {
  Device *device = described_device(number, type, __func__);
  if (!device)
    return 0;
  switch (property) {
  case acc_property_memory:
    return device->properties.totalGlobalMem;
  case acc_property_free_memory:
    return free_memory(*device, __func__);
  case acc_property_shared_memory_support:
    return managed_memory || unified_memory;
  default:
    return 0;
  }
}

const char *acc_get_property_string(int number, acc_device_t type, acc_device_property_t property) {
  Device *device = described_device(number, type, __func__);
  if (!device)
    return nullptr;
  switch (property) {
  case acc_property_name:
    return device->properties.name;
  case acc_property_vendor:
    return vendor;
  case acc_property_driver:
    return the<DriverVersion>().text.c_str();
  default:
    return nullptr;
  }
}

void acc_init(acc_device_t type) {
  if (names_gpu(type))
    start(current_device(__func__), __func__);
}

void acc_init_device(int number, acc_device_t type) {
  if (!names_gpu(type))
    return;
  current_device_number(__func__);
  start(device_numbered(number, __func__), __func__);
}

void acc_shutdown(acc_device_t type) {
  for (int number = 0; names_gpu(type) && number < device_count(); ++number)
    acc_shutdown_device(number, type);
}

void acc_shutdown_device(int number, acc_device_t type) {
  if (names_gpu(type))
    shut_down(device_numbered(number, __func__), __func__);
}

// The parentheses keep off the macro that device code uses.
int(acc_on_device)(acc_device_t type) {
  return emulator_in_kernel() ? names_gpu(type) : type == acc_device_host;
}
