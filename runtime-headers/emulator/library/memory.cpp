// An allocation sits in the middle of a slot, a power of two at least twice its size. Freed slots
// wait in a queue for each size, so a stale pointer is not valid again at once.
#include "memory.h"
#include "devices.h"
#include "faults.h"
#include "observer.h"
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <list>
#include <sys/mman.h>

namespace acc2cuda_emulator {

constexpr size_t huge_page = 2 << 20;
constexpr size_t alignment = 256;

struct Arena {
  Address start = 0, used_end = 0, end = 0;
  size_t device_bytes = 0, heap_bytes = 0;
  std::list<Allocation> freed[64]; ///< by the logarithm of the slot's size

  size_t open_bytes() const { return (used_end - start + huge_page - 1) & -huge_page; }
  void protect(int access) const { mprotect(bytes_at(start), open_bytes(), access); }
};

/// One arena for each device, and a last one for managed and pinned memory.
struct Arenas {
  Arena of[max_devices + 1];
};

static unsigned open_devices;
static bool is_closing_due;

static Arena &arena_for(Space space, int device) {
  return lasting<Arenas>()
      .of[space == Space::device || space == Space::heap ? device : max_devices];
}

static void *map_pages(size_t bytes, int access) {
  void *pages = mmap(nullptr, bytes, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return pages == MAP_FAILED ? nullptr : pages;
}

void *reserve_pages(size_t bytes) {
  void *pages = map_pages(bytes, PROT_READ | PROT_WRITE);
  if (!pages) {
    std::perror("acc2cuda emulator: cannot reserve memory (is `ulimit -v` set?)");
    std::_Exit(2);
  }
  return pages;
}

static void reserve(Arena &arena) {
  catch_faults();
  for (size_t bytes = size_t(1) << 39; bytes > huge_page && !arena.start; bytes /= 2) {
    if (void *pages = map_pages(bytes + huge_page, PROT_NONE)) {
      arena.start = arena.used_end = (address_of(pages) + huge_page - 1) & -huge_page;
      arena.end = arena.start + bytes;
#ifdef MADV_HUGEPAGE
      // Opening and closing takes time for each page.
      madvise(bytes_at(arena.start), bytes, MADV_HUGEPAGE);
#endif
    }
  }
}

static int slot_class(size_t bytes) {
  return 64 - __builtin_clzll(2 * std::max<size_t>(bytes, 1024) - 1);
}

static size_t slot_size(size_t bytes) { return size_t(1) << slot_class(bytes); }

/// The address for an allocation of this size, or 0.
static Address take_slot(Arena &arena, size_t bytes) {
  const size_t size = slot_size(bytes);
  std::list<Allocation> &freed = arena.freed[slot_class(bytes)];
  if (freed.size() > (size < huge_page ? 8 : 0)) {
    const Address start = freed.front().start;
    freed.pop_front();
    return start;
  }
  if (!arena.start)
    reserve(arena);
  if (size > arena.end - arena.used_end)
    return 0;
  // Arrays that start a power of two apart would compete for the same lines of the CPU's cache.
  const size_t stagger = size < 65536 ? 0 : allocations().size() % 15 * alignment;
  const Address start = arena.used_end + size / 4 + stagger;
  const size_t was_open = arena.open_bytes();
  arena.used_end += size;
  const int number = int(&arena - lasting<Arenas>().of);
  if (arena.open_bytes() != was_open && (number == max_devices || open_devices >> number & 1))
    arena.protect(PROT_READ | PROT_WRITE);
  return start;
}

static void account(const Allocation &allocation, std::ptrdiff_t sign) {
  Arena &arena = arena_for(allocation.space, allocation.device);
  if (allocation.space == Space::heap)
    arena.heap_bytes += sign * allocation.bytes;
  else if (allocation.space == Space::device)
    arena.device_bytes += sign * ((allocation.bytes + alignment - 1) & -alignment);
}

static Allocation &record(Space space, int device, Address start, size_t bytes) {
  const auto label = std::make_shared<Label>();
  label->bytes = bytes;
  return allocations()[start] = {start, bytes, space, device, label, label};
}

Allocations &allocations() { return lasting<Allocations>(); }

size_t bytes_in_use(int device, Space space) {
  const Arena &arena = arena_for(space, device);
  return space == Space::heap ? arena.heap_bytes : arena.device_bytes;
}

Allocation *allocate(Space space, int number, size_t bytes) {
  const size_t capacity = space == Space::heap     ? device(number).limits[cudaLimitMallocHeapSize]
                          : space == Space::device ? settings().device_memory
                                                   : size_t(1) << 37;
  if (bytes > capacity - std::min(capacity, bytes_in_use(number, space)))
    return nullptr;
  const Address start = take_slot(arena_for(space, number), bytes);
  if (!start)
    return nullptr;
  Allocation &allocation = record(space, number, start, bytes);
  account(allocation, 1);
  if (allocation.is_on_device()) {
    note_operation(start);
    open_memory_at(start);
    std::memset(bytes_at(start - alignment), poison, bytes + 2 * alignment);
  }
  if (observer)
    observer->mapped(allocation);
  return &allocation;
}

Allocation &adopt(Space space, Address start, size_t bytes) {
  return record(space, current_device(), start, bytes);
}

void release(Allocation &allocation) {
  if (observer)
    observer->unmapped(allocation);
  account(allocation, -1);
  allocation.is_mapped = false;
  if (allocation.space != Space::registered)
    arena_for(allocation.space, allocation.device)
        .freed[slot_class(allocation.bytes)]
        .push_back(allocation);
  allocations().erase(Address(allocation.start));
}

void release_all(int device) {
  for (auto next = allocations().begin(); next != allocations().end();) {
    Allocation &allocation = (next++)->second;
    if (allocation.device == device && allocation.space != Space::symbol)
      release(allocation);
  }
}

Allocation *allocation_holding(Address address) {
  auto found = allocations().upper_bound(address);
  if (found == allocations().begin())
    return nullptr;
  --found;
  return found->second.holds(address, 1) ? &found->second : nullptr;
}

static bool surrounds(const Allocation &allocation, Address address) {
  if (allocation.space == Space::registered || allocation.space == Space::symbol)
    return allocation.holds(address, 1);
  const size_t size = slot_size(allocation.bytes);
  return address - (allocation.start - size / 4) < size;
}

const Allocation *allocation_around(Address address) {
  const auto next = allocations().upper_bound(address);
  if (next != allocations().begin() && surrounds(std::prev(next)->second, address))
    return &std::prev(next)->second;
  if (next != allocations().end() && surrounds(next->second, address))
    return &next->second;
  for (const Arena &arena : lasting<Arenas>().of)
    if (address >= arena.start && address < arena.used_end)
      for (const auto &freed : arena.freed)
        for (const Allocation &allocation : freed)
          if (surrounds(allocation, address))
            return &allocation;
  return nullptr;
}

int device_holding(Address address) {
  for (int number = 0; number < settings().devices; number++) {
    const Arena &arena = lasting<Arenas>().of[number];
    if (address >= arena.start && address < arena.end)
      return number;
  }
  return -1;
}

static void protect_devices(unsigned devices, int access) {
  for (; devices; devices &= devices - 1)
    lasting<Arenas>().of[__builtin_ctz(devices)].protect(access);
}

void open_device_memory(unsigned devices) {
  protect_devices(devices & ~open_devices, PROT_READ | PROT_WRITE);
  open_devices |= devices;
}

void open_memory_at(Address address) {
  const int number = device_holding(address);
  if (number >= 0)
    open_device_memory(1u << number);
}

bool note_operation(size_t identity) {
  static unsigned occurrences[4093];
  const unsigned count = ++occurrences[identity % std::size(occurrences)];
  const bool is_watched = (count & (count - 1)) == 0 && !settings().device_memory_stays_open;
  is_closing_due |= is_watched;
  return is_watched;
}

void close_device_memory_if_due() {
  if (!is_closing_due)
    return;
  protect_devices(open_devices, PROT_NONE);
  open_devices = 0;
  is_closing_due = false;
}

void close_other_devices(unsigned kept) {
  protect_devices(open_devices & ~kept, PROT_NONE);
  open_devices &= kept;
}

} // namespace acc2cuda_emulator
