// Every range of memory that the emulator knows. Each device has an address range of its own, which
// is closed to the host. Allocations lie far apart, so an index that is out of bounds does not land
// in a neighbour.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>

namespace acc2cuda_emulator {

using Address = std::uintptr_t;
inline Address address_of(const volatile void *pointer) { return Address(pointer); }
inline char *bytes_at(Address address) { return reinterpret_cast<char *>(address); }

/// Fills memory that holds no value. It reads as a huge number in every type: a NaN would pass a
/// test such as `fabs(a - b) > tolerance`.
constexpr unsigned char poison = 0x5a;

enum class Space {
  device,
  heap, ///< from malloc in a kernel
  managed,
  pinned,
  registered, ///< the program's own memory, pinned after the fact
  symbol      ///< a __device__ or __constant__ variable
};

/// The variable that an allocation stands for.
struct Label {
  std::string name, site;
  size_t bytes = 0;
  Address host = 0;
  size_t element_size = 0;
  std::ptrdiff_t first_element = 0;
};

struct Allocation {
  Address start;
  size_t bytes;
  Space space;
  int device;
  std::shared_ptr<Label> label;        ///< as the work that is running sees it
  std::shared_ptr<Label> newest_label; ///< once all queued work has run
  bool is_mapped = true;
  int queued_changes = 0; ///< to `label` and `is_mapped`

  bool is_on_device() const { return space == Space::device || space == Space::heap; }
  bool holds(Address first, size_t count) const {
    return first >= start && first - start <= bytes && count <= bytes - (first - start);
  }
};

using Allocations = std::map<Address, Allocation>;
Allocations &allocations();

/// Null when the device is full.
Allocation *allocate(Space space, int device, size_t bytes);

/// Records memory that the program owns.
Allocation &adopt(Space space, Address start, size_t bytes);

void release(Allocation &allocation);
void release_all(int device);
size_t bytes_in_use(int device, Space space);

Allocation *allocation_holding(Address address);

/// The allocation, live or lately freed, whose surroundings hold `address`.
const Allocation *allocation_around(Address address);

/// The device whose address range holds `address`, or -1.
int device_holding(Address address);

/// Makes accessible the memory of these devices, one bit each.
void open_device_memory(unsigned devices);

/// Closing and reopening costs time for each page in use, often more than a kernel does. So memory
/// closes only around the 1st, 2nd, 4th, 8th... occurrence of each operation, which `identity`
/// tells from the others. Returns whether this is one of those.
bool note_operation(size_t identity);

/// Closes the memory of all devices, if an operation since the last time has called for it.
void close_device_memory_if_due();

void close_other_devices(unsigned kept);

/// Opens the memory of the device that holds `address` as well, if any does.
void open_memory_at(Address address);

/// Fresh zero pages that cost nothing until they are touched. Ends the program if there are none.
void *reserve_pages(size_t bytes);

} // namespace acc2cuda_emulator
