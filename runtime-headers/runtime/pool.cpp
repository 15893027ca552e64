#include "pool.h"
#include "emulator_hooks.h"
#include "profile.h"

namespace acc2cuda::runtime {
namespace {

// Sixteen sizes to each doubling, so that near sizes share chunks and at most 6% is wasted.
size_t capacity_for(size_t bytes) {
  size_t step = 512;
  while (step < bytes / 32)
    step *= 2;
  return std::max(bytes, (bytes + step - 1) / step * step);
}

} // namespace

void *Pool::allocate(size_t bytes, const void *host, const Action &action) {
  if (bytes == 0)
    return nullptr;
  size_t capacity = capacity_for(bytes);
  void *memory = take(in_flight[action.lane.stream], capacity);
  if (!memory)
    memory = take(idle, capacity);
  if (!memory) {
    if (cached > std::max(least_limit, 2 * peak))
      trim();
    memory = ask_driver(capacity, action);
  }
  if (!memory)
    memory = ask_driver(capacity = bytes, action);
  if (!memory)
    fail_out_of_memory(bytes, action.label);
  remember(memory, {bytes, capacity}, action);
  emulator_mapped(memory, host, bytes, action);
  return memory;
}

void Pool::release(void *memory, const Action &action) {
  if (!memory)
    return;
  size_t capacity = forget(memory, action).capacity;
  emulator_unmapped(memory, action);
  in_flight[action.lane.stream].insert({capacity, {memory, releases++}});
  cached += capacity;
}

void *Pool::try_allocate_unpooled(size_t bytes, const Action &action) {
  void *memory = bytes ? ask_driver(bytes, action) : nullptr;
  if (memory)
    remember(memory, {bytes, 0}, action);
  return memory;
}

void *Pool::allocate_unpooled(size_t bytes, const Action &action) {
  void *memory = try_allocate_unpooled(bytes, action);
  if (bytes && !memory)
    fail_out_of_memory(bytes, action.label);
  return memory;
}

void Pool::release_unpooled(void *memory, const Action &action) {
  if (!memory)
    return;
  forget(memory, action);
  GPU(action.label, Free, (memory));
}

void *Pool::allocation_of(const void *memory) const {
  auto next = allocations.upper_bound(address(memory));
  if (next == allocations.begin())
    return nullptr;
  auto &[start, allocation] = *std::prev(next);
  return address(memory) - start < allocation.bytes ? pointer(start) : nullptr;
}

bool Pool::is_pooled(const void *allocation) const {
  auto found = allocations.find(address(allocation));
  return found != allocations.end() && found->second.capacity > 0;
}

void Pool::settle(Stream stream, unsigned long mark) {
  Shelf &shelf = in_flight[stream];
  for (auto next = shelf.begin(); next != shelf.end();) {
    auto chunk = next++;
    if (chunk->second.serial < mark)
      idle.insert(shelf.extract(chunk));
  }
}

void Pool::settle_all(unsigned long mark) {
  for (auto &entry : in_flight)
    settle(entry.first, mark);
}

void Pool::trim() {
  if (cached == 0)
    return;
  GPU({}, DeviceSynchronize, ());
  settle_all(mark());
  for (auto &entry : idle)
    GPU({}, Free, (entry.second.memory));
  idle.clear();
  cached = 0;
}

void *Pool::take(Shelf &shelf, size_t capacity) {
  auto chunk = shelf.find(capacity);
  if (chunk == shelf.end())
    return nullptr;
  void *memory = chunk->second.memory;
  shelf.erase(chunk);
  cached -= capacity;
  return memory;
}

void *Pool::ask_driver(size_t bytes, const Action &action) {
  void *memory = nullptr;
  emulator_label(action.label);
  Error error = GPU_TRY(Malloc, (&memory, bytes));
  if (error != ACC2CUDA_API(ErrorMemoryAllocation)) {
    check(error, GPU_TEXT(ACC2CUDA_API(Malloc)), action.label);
    return memory;
  }
  (void)GPU_TRY(GetLastError, ());
  if (cached == 0)
    return nullptr;
  trim();
  return ask_driver(bytes, action);
}

void Pool::fail_out_of_memory(size_t bytes, Label label) const {
  fail(label.site, format("out of device memory: %s needs %zu bytes, and %zu are in use",
                          quoted_name(label).c_str(), bytes, live));
}

void Pool::remember(void *memory, Allocation allocation, const Action &action) {
  announce(Kind::allocate, action, allocation.bytes);
  allocations[address(memory)] = allocation;
  live += allocation.bytes;
  peak = std::max(peak, live);
}

// Memory that the program got from the driver by itself is not on record.
Pool::Allocation Pool::forget(void *memory, const Action &action) {
  auto node = allocations.extract(address(memory));
  Allocation allocation = node ? node.mapped() : Allocation{0, 0};
  announce(Kind::free, action, allocation.bytes);
  live -= allocation.bytes;
  return allocation;
}

} // namespace acc2cuda::runtime
