// With ACC2CUDA_MEMORY_MANAGED, the program's heap is managed memory.
//
// The linker's --wrap sends the program's own allocations here, in any language, and leaves those
// of shared libraries alone. A library may still free or grow what the program allocated, so free
// and realloc are replaced for the whole process. Managed allocations are slow to make, so the heap
// carves up a few large ones.
#include "sharing.h"

#ifdef ACC2CUDA_MEMORY_MANAGED
#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <map>
#include <mutex>
#include <new>
#include <set>

extern "C" {
void *__real_malloc(size_t bytes);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t bytes);
void *__real__Znwm(size_t bytes);
void *__libc_realloc(void *memory, size_t bytes);
void __libc_free(void *memory);
}

namespace acc2cuda::runtime {
namespace {

constexpr int most_arenas = 1024;
Range arenas[most_arenas];
std::atomic<int> arena_count{0};

// Its records are on the host's heap, so that keeping them moves no pages off the device.
class ManagedHeap {
public:
  void *allocate(size_t bytes, size_t alignment) {
    if (bytes > PTRDIFF_MAX / 2)
      return nullptr;
    // Arrays start on a cache line of the GPU, as they would from cudaMalloc.
    alignment = std::max(alignment, bytes < 1024 ? granule : 256);
    bytes = round_up(std::max(bytes, granule), granule);
    size_t padded = bytes + alignment - granule;
    HostHeap heap;
    std::lock_guard<std::mutex> lock(mutex);
    auto fit = gaps_by_size.lower_bound({padded, 0});
    Range gap = fit == gaps_by_size.end() ? add_arena(padded) : take_gap(fit->second);
    if (gap.empty())
      return nullptr;
    Address start = round_up(gap.begin, alignment);
    add_gap({gap.begin, start});
    add_gap({start + bytes, gap.end});
    sizes[start] = bytes;
    return pointer(start);
  }

  void release(void *memory) {
    HostHeap heap;
    size_t bytes = size_of(memory);
    std::lock_guard<std::mutex> lock(mutex);
    Range gap = Range::of(memory, bytes);
    sizes.erase(gap.begin);
    if (gaps.count(gap.end))
      gap = gap.hull(take_gap(gap.end));
    if (auto next = gaps.lower_bound(gap.begin);
        next != gaps.begin() && std::prev(next)->second == gap.begin)
      gap = gap.hull(take_gap(std::prev(next)->first));
    add_gap(gap);
  }

  size_t size_of(void *memory) {
    std::unique_lock<std::mutex> lock(mutex);
    if (auto found = sizes.find(address(memory)); found != sizes.end())
      return found->second;
    lock.unlock();
    fail(nullptr, format("%p is freed twice, or is not the start of an allocation", memory));
  }

private:
  static constexpr size_t granule = alignof(std::max_align_t);

  static size_t round_up(size_t value, size_t step) { return (value + step - 1) / step * step; }

  // The spare granule keeps gaps of neighbouring arenas from joining.
  Range add_arena(size_t least) {
    size_t bytes = std::max({least, size_t{16} << 20, reserved / 4});
    void *memory = nullptr;
    Error error = GPU_TRY(MallocManaged, (&memory, bytes + granule, ACC2CUDA_API(MemAttachGlobal)));
    if (error == ACC2CUDA_API(ErrorMemoryAllocation) || arena_count == most_arenas) {
      (void)GPU_TRY(GetLastError, ());
      return {};
    }
    check(error, GPU_TEXT(ACC2CUDA_API(MallocManaged)), {});
    reserved += bytes;
    arenas[arena_count] = Range::of(memory, bytes + granule);
    ++arena_count;
    return Range::of(memory, bytes);
  }

  void add_gap(Range gap) {
    if (gap.empty())
      return;
    gaps[gap.begin] = gap.end;
    gaps_by_size.insert({gap.size(), gap.begin});
  }

  Range take_gap(Address begin) {
    Range gap{begin, gaps.extract(begin).mapped()};
    gaps_by_size.erase({gap.size(), begin});
    return gap;
  }

  std::mutex mutex;
  std::map<Address, Address> gaps;
  std::set<std::pair<size_t, Address>> gaps_by_size;
  std::map<Address, size_t> sizes;
  size_t reserved = 0;
};

void *allocate_managed(size_t bytes, size_t alignment = 1) {
  return the<ManagedHeap>().allocate(bytes, alignment);
}

} // namespace

bool is_in_managed_heap(Address at) {
  return std::any_of(arenas, arenas + arena_count, [=](Range arena) { return arena.contains(at); });
}

} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

extern "C" {

void *__wrap_malloc(size_t bytes) {
  return HostHeap::depth ? __real_malloc(bytes) : allocate_managed(bytes);
}

void *__wrap_calloc(size_t count, size_t size) {
  size_t bytes;
  if (HostHeap::depth || __builtin_mul_overflow(count, size, &bytes))
    return __real_calloc(count, size);
  void *memory = allocate_managed(bytes);
  return memory ? std::memset(memory, 0, bytes) : nullptr;
}

void *__wrap_aligned_alloc(size_t alignment, size_t bytes) {
  return HostHeap::depth ? __real_aligned_alloc(alignment, bytes)
                         : allocate_managed(bytes, alignment);
}

int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes) {
  *memory = __wrap_aligned_alloc(alignment, bytes);
  return *memory ? 0 : ENOMEM;
}

// operator new and operator new[]. The library's operator delete calls free.
void *__wrap__Znwm(size_t bytes) {
  void *memory = HostHeap::depth ? __real__Znwm(bytes) : allocate_managed(bytes);
  return memory ? memory : throw std::bad_alloc();
}

void *__wrap__Znam(size_t bytes) { return __wrap__Znwm(bytes); }

void free(void *memory) noexcept {
  if (is_in_managed_heap(address(memory)))
    the<ManagedHeap>().release(memory);
  else
    __libc_free(memory);
}

void *realloc(void *memory, size_t bytes) noexcept {
  if (!is_in_managed_heap(address(memory)))
    return __libc_realloc(memory, bytes);
  void *moved = allocate_managed(bytes);
  if (moved) {
    std::memcpy(moved, memory, std::min(bytes, the<ManagedHeap>().size_of(memory)));
    the<ManagedHeap>().release(memory);
  }
  return moved;
}

void *__wrap_realloc(void *memory, size_t bytes) {
  return memory ? realloc(memory, bytes) : __wrap_malloc(bytes);
}
}
#endif
