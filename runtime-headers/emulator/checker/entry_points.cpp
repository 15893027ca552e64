// The functions that -fsanitize=thread makes a program call before each access, and in place of
// each atomic operation. Host threads use the atomic ones too, so they really are atomic.
#include "../library/observer.h"
#include "device_access.h"
#include "host_access.h"

namespace acc2cuda_emulator {

__attribute__((noinline)) static void on_scalar(const volatile void *pointer, size_t bytes,
                                                bool is_write, bool is_atomic, void *caller) {
  const Access access{address_of(pointer), bytes, address_of(caller), is_write, is_atomic};
  if (in_kernel)
    check_device_scalar(access);
  else
    check_host_access(access);
}

/// Nearly all the checker's time is spent here.
template <size_t bytes, bool is_write>
__attribute__((always_inline)) inline void on_plain(const void *pointer, void *caller) {
  const Address address = address_of(pointer);
  const bool passes = in_kernel ? pass_device_scalar<bytes, is_write>(address, address_of(caller))
                                : pass_host_scalar<bytes, is_write>(address);
  if (__builtin_expect(!passes, false))
    on_scalar(pointer, bytes, is_write, false, caller);
}

static void on_range(const void *pointer, size_t bytes, bool is_write, void *caller,
                     bool is_atomic = false) {
  const Access access{address_of(pointer), bytes, address_of(caller), is_write, is_atomic};
  if (in_kernel)
    check_device_range(access);
  else if (bytes > 0)
    check_against_copies(access);
}

static void on_order(int order) {
  if (in_kernel && order != __ATOMIC_RELAXED)
    ordering.fence(true);
}

template <class T, bool is_write>
static void on_atomic(const volatile T *pointer, int order, void *caller) {
  on_order(order);
  on_scalar(pointer, sizeof(T), is_write, true, caller);
}

template <class T> static void on_update(const volatile T *pointer, int order, void *caller) {
  on_atomic<T, false>(pointer, order, caller);
  on_atomic<T, true>(pointer, order, caller);
}

template <class T>
static bool compare_exchange(volatile T *pointer, T *expected, T value, int order, void *caller) {
  on_atomic<T, false>(pointer, order, caller);
  if (*pointer == *expected)
    on_atomic<T, true>(pointer, order, caller);
  const bool has_swapped = __atomic_compare_exchange_n(pointer, expected, value, false,
                                                       __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  if (!has_swapped)
    spin();
  return has_swapped;
}

} // namespace acc2cuda_emulator

using namespace acc2cuda_emulator;

#define CALLER __builtin_return_address(0)

#define PLAIN_ACCESS(verb, bytes, is_write)                                                        \
  void __tsan_##verb##bytes(void *at) { on_plain<bytes, is_write>(at, CALLER); }                   \
  void __tsan_volatile_##verb##bytes(void *at) { on_scalar(at, bytes, is_write, true, CALLER); }   \
  void __tsan_unaligned_##verb##bytes(void *at) { on_range(at, bytes, is_write, CALLER); }         \
  void __tsan_unaligned_volatile_##verb##bytes(void *at) {                                         \
    on_range(at, bytes, is_write, CALLER, true);                                                   \
  }

#define PLAIN_ACCESSES(bytes) PLAIN_ACCESS(read, bytes, false) PLAIN_ACCESS(write, bytes, true)

#define ATOMIC_UPDATE(bits, T, name, builtin)                                                      \
  T __tsan_atomic##bits##_##name(volatile T *at, T value, int order) {                             \
    on_update(at, order, CALLER);                                                                  \
    return __atomic_##builtin(at, value, __ATOMIC_SEQ_CST);                                        \
  }

#define COMPARE_EXCHANGE(bits, T, strength)                                                        \
  int __tsan_atomic##bits##_compare_exchange_##strength(volatile T *at, T *expected, T value,      \
                                                        int order, int) {                          \
    return compare_exchange(at, expected, value, order, CALLER);                                   \
  }

#define ATOMIC_ACCESSES(bits, T)                                                                   \
  T __tsan_atomic##bits##_load(const volatile T *at, int order) {                                  \
    on_atomic<T, false>(at, order, CALLER);                                                        \
    return __atomic_load_n(at, __ATOMIC_SEQ_CST);                                                  \
  }                                                                                                \
  void __tsan_atomic##bits##_store(volatile T *at, T value, int order) {                           \
    on_atomic<T, true>(at, order, CALLER);                                                         \
    __atomic_store_n(at, value, __ATOMIC_SEQ_CST);                                                 \
  }                                                                                                \
  T __tsan_atomic##bits##_compare_exchange_val(volatile T *at, T old, T value, int order, int) {   \
    compare_exchange(at, &old, value, order, CALLER);                                              \
    return old;                                                                                    \
  }                                                                                                \
  COMPARE_EXCHANGE(bits, T, strong)                                                                \
  COMPARE_EXCHANGE(bits, T, weak)                                                                  \
  ATOMIC_UPDATE(bits, T, exchange, exchange_n)                                                     \
  ATOMIC_UPDATE(bits, T, fetch_add, fetch_add)                                                     \
  ATOMIC_UPDATE(bits, T, fetch_sub, fetch_sub)                                                     \
  ATOMIC_UPDATE(bits, T, fetch_and, fetch_and)                                                     \
  ATOMIC_UPDATE(bits, T, fetch_or, fetch_or)                                                       \
  ATOMIC_UPDATE(bits, T, fetch_xor, fetch_xor)                                                     \
  ATOMIC_UPDATE(bits, T, fetch_nand, fetch_nand)

extern "C" {

PLAIN_ACCESSES(1)
PLAIN_ACCESSES(2)
PLAIN_ACCESSES(4)
PLAIN_ACCESSES(8)
PLAIN_ACCESSES(16)

ATOMIC_ACCESSES(8, std::uint8_t)
ATOMIC_ACCESSES(16, std::uint16_t)
ATOMIC_ACCESSES(32, std::uint32_t)
ATOMIC_ACCESSES(64, std::uint64_t)

void __tsan_read_range(void *at, size_t bytes) { on_range(at, bytes, false, CALLER); }
void __tsan_write_range(void *at, size_t bytes) { on_range(at, bytes, true, CALLER); }
void __tsan_vptr_read(void **at) { on_range(at, sizeof *at, false, CALLER); }
void __tsan_vptr_update(void **at, void *) { on_range(at, sizeof *at, true, CALLER); }

void *__tsan_memmove(void *to, const void *from, size_t bytes) {
  on_range(from, bytes, false, CALLER);
  on_range(to, bytes, true, CALLER);
  return std::memmove(to, from, bytes);
}

void *__tsan_memcpy(void *to, const void *from, size_t bytes) {
  on_range(from, bytes, false, CALLER);
  on_range(to, bytes, true, CALLER);
  return std::memcpy(to, from, bytes);
}

void *__tsan_memset(void *to, int value, size_t bytes) {
  on_range(to, bytes, true, CALLER);
  return std::memset(to, value, bytes);
}

void __tsan_atomic_thread_fence(int order) {
  on_order(order);
  __atomic_thread_fence(__ATOMIC_SEQ_CST);
}

// The checker has no use for these.
void __tsan_atomic_signal_fence(int) {}
void __tsan_init() {}
void __tsan_func_entry(void *) {}
void __tsan_func_exit() {}
}
