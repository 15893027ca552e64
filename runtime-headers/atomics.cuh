// OpenACC's atomic operations, on objects of 1, 2, 4 or 8 bytes in global or shared memory.
//
// atomic_add(&x, v) means exactly x = x + v, whatever the two types, and returns the old x. It is
// one instruction where that gives the same bits, and a compare-and-swap loop otherwise. None of
// these orders other memory. In a __host__ __device__ function they work on the host too.
#ifndef ACC2CUDA_ATOMICS_CUH
#define ACC2CUDA_ATOMICS_CUH

#include "device_platform.cuh"
#include <type_traits>

namespace acc2cuda {
namespace atomic_detail {

template <size_t Bytes> struct Sized;
template <> struct Sized<1> {
  using Bits = unsigned char;
};
template <> struct Sized<2> {
  using Bits = unsigned short;
};
template <> struct Sized<4> {
  using Bits = unsigned;
  using Signed = int;
};
template <> struct Sized<8> {
  using Bits = unsigned long long;
  using Signed = long long;
};

template <class T> using Bits = typename Sized<sizeof(T)>::Bits;

// What the object holds. As a parameter's type it is not deduced, so the argument converts.
template <class T> using Value = std::remove_cv_t<T>;

template <class T> constexpr bool is_word = sizeof(T) >= 4;

// Integer arithmetic wraps, so narrowing the operand first changes nothing.
template <class T, class V>
constexpr bool wraps = is_word<T> && std::is_integral_v<T> && std::is_integral_v<V>;

// C computes x op v in the type of x.
template <class T, class V> constexpr bool computes_in_own_type() {
  if constexpr (std::is_arithmetic_v<T> && std::is_arithmetic_v<V>)
    return is_word<T> && std::is_same_v<Value<T>, decltype(T() + V())>;
  else
    return false;
}

template <class T, class V>
constexpr bool adds_floats = std::is_floating_point_v<T> && computes_in_own_type<T, V>();

template <class T, class V>
constexpr bool orders_integers = std::is_integral_v<T> && computes_in_own_type<T, V>();

// The type in which atomicMin and atomicMax order T.
template <class T>
using Ordered = std::conditional_t<std::is_signed_v<T>, typename Sized<sizeof(T)>::Signed, Bits<T>>;

template <class To, class From> ACC2CUDA_INLINE To same_bits(From from) {
  To to;
  __builtin_memcpy((void *)&to, &from, sizeof to);
  return to;
}

template <class T> ACC2CUDA_INLINE Bits<T> *bits_of(T *x) { return (Bits<T> *)x; }

template <class B> ACC2CUDA_INLINE B load(B *x) {
#ifdef ACC2CUDA_ON_GPU
  return *(volatile B *)x;
#else
  return __atomic_load_n(x, __ATOMIC_RELAXED);
#endif
}

template <class B> ACC2CUDA_INLINE void store(B *x, B value) {
#ifdef ACC2CUDA_ON_GPU
  *(volatile B *)x = value;
#else
  __atomic_store_n(x, value, __ATOMIC_RELAXED);
#endif
}

// Returns what it found. A GPU swaps a narrow object within the word around it.
template <class B> ACC2CUDA_INLINE B compare_and_swap(B *x, B expected, B desired) {
#ifdef ACC2CUDA_ON_GPU
  if constexpr (is_word<B>) {
    return atomicCAS(x, expected, desired);
  } else {
    unsigned offset = (size_t)x % 4, shift = 8 * offset;
    unsigned *word = (unsigned *)((char *)x - offset);
    unsigned seen = load(word);
    while (B(seen >> shift) == expected) {
      unsigned found = atomicCAS(word, seen, seen ^ (unsigned(expected ^ desired) << shift));
      if (found == seen)
        break;
      seen = found;
    }
    return B(seen >> shift);
  }
#else
  __atomic_compare_exchange_n(x, &expected, desired, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
  return expected;
#endif
}

// The emulator has the GPU's instructions, in all code; a GPU compiler has them only in device
// code.
#if defined(ACC2CUDA_ON_GPU) || defined(ACC2CUDA_EMULATOR)
constexpr bool has_instructions = true;
#else
constexpr bool has_instructions = false;
#endif

// Older versions of HIP lack atomicMin and atomicMax of long long.
#if defined(ACC2CUDA_HIP) && !defined(ACC2CUDA_EMULATOR)
template <class T>
constexpr bool has_min_and_max = has_instructions && (sizeof(T) == 4 || std::is_unsigned_v<T>);
#else
template <class T> constexpr bool has_min_and_max = has_instructions;
#endif

} // namespace atomic_detail

template <class T> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_read(T *x) {
  using namespace atomic_detail;
  return same_bits<Value<T>>(load(bits_of(x)));
}

template <class T> ACC2CUDA_INLINE void atomic_write(T *x, atomic_detail::Value<T> value) {
  using namespace atomic_detail;
  store(bits_of(x), same_bits<Bits<T>>(value));
}

// x = f(x). `f` may be called more than once. Bits are compared, so a NaN does not loop for ever.
template <class T, class F> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_update(T *x, F f) {
  using namespace atomic_detail;
  for (Bits<T> seen = load(bits_of(x));;) {
    Value<T> old = same_bits<Value<T>>(seen);
    Bits<T> next = same_bits<Bits<T>>(static_cast<Value<T>>(f(old)));
    if (next == seen) // as when most threads lose a race for a maximum
      return old;
    Bits<T> found = compare_and_swap(bits_of(x), seen, next);
    if (found == seen)
      return old;
    seen = found;
  }
}

template <class T>
ACC2CUDA_INLINE atomic_detail::Value<T> atomic_exchange(T *x, atomic_detail::Value<T> value) {
  using namespace atomic_detail;
  if constexpr (has_instructions && is_word<T>)
    return same_bits<Value<T>>(atomicExch(bits_of(x), same_bits<Bits<T>>(value)));
  else
    return atomic_update(x, [=](Value<T>) { return value; });
}

template <class T, class V> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_add(T *x, V v) {
  using namespace atomic_detail;
  if constexpr (has_instructions && wraps<T, V>)
    return Value<T>(atomicAdd(bits_of(x), Bits<T>(v)));
  else if constexpr (has_instructions && adds_floats<T, V>)
    return atomicAdd((Value<T> *)x, Value<T>(v));
  else
    return atomic_update(x, [=](Value<T> old) { return old + v; });
}

template <class T, class V> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_sub(T *x, V v) {
  using namespace atomic_detail;
  if constexpr (has_instructions && wraps<T, V>)
    return Value<T>(atomicAdd(bits_of(x), 0 - Bits<T>(v)));
  else if constexpr (has_instructions && adds_floats<T, V>)
    return atomicAdd((Value<T> *)x, -Value<T>(v));
  else
    return atomic_update(x, [=](Value<T> old) { return old - v; });
}

template <class T, class V> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_and(T *x, V v) {
  using namespace atomic_detail;
  if constexpr (has_instructions && wraps<T, V>)
    return Value<T>(atomicAnd(bits_of(x), Bits<T>(v)));
  else
    return atomic_update(x, [=](Value<T> old) { return old & v; });
}

template <class T, class V> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_or(T *x, V v) {
  using namespace atomic_detail;
  if constexpr (has_instructions && wraps<T, V>)
    return Value<T>(atomicOr(bits_of(x), Bits<T>(v)));
  else
    return atomic_update(x, [=](Value<T> old) { return old | v; });
}

template <class T, class V> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_xor(T *x, V v) {
  using namespace atomic_detail;
  if constexpr (has_instructions && wraps<T, V>)
    return Value<T>(atomicXor(bits_of(x), Bits<T>(v)));
  else
    return atomic_update(x, [=](Value<T> old) { return old ^ v; });
}

template <class T, class V> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_min(T *x, V v) {
  using namespace atomic_detail;
  if constexpr (has_min_and_max<T> && orders_integers<T, V>)
    return Value<T>(atomicMin((Ordered<T> *)x, Ordered<T>(Value<T>(v))));
  else
    return atomic_update(x, [=](Value<T> old) {
      using Common = std::common_type_t<T, V>;
      return Common(v) < Common(old) ? Common(v) : Common(old);
    });
}

template <class T, class V> ACC2CUDA_INLINE atomic_detail::Value<T> atomic_max(T *x, V v) {
  using namespace atomic_detail;
  if constexpr (has_min_and_max<T> && orders_integers<T, V>)
    return Value<T>(atomicMax((Ordered<T> *)x, Ordered<T>(Value<T>(v))));
  else
    return atomic_update(x, [=](Value<T> old) {
      using Common = std::common_type_t<T, V>;
      return Common(old) < Common(v) ? Common(v) : Common(old);
    });
}

} // namespace acc2cuda

#endif
