// The runtime's tests are cases of one program, each run in a process of its own by name.
#pragma once

#include "acc2cuda.h"
#include "openacc.h"
#include <cstdio>
#include <cstdlib>
#include <initializer_list>

struct Case {
  Case(const char *name, void (*run)()) : name(name), run(run), next(first) { first = this; }

  static inline const Case *first = nullptr;
  const char *name;
  void (*run)();
  const Case *next;
};

// It passes by returning.
#define CASE(name)                                                                                 \
  static void name();                                                                              \
  static Case name##_case(#name, name);                                                            \
  static void name()

// The test that runs it judges its output and its exit status.
#define SCENARIO CASE

#define EXPECT(...)                                                                                \
  ((__VA_ARGS__)                                                                                   \
       ? (void)0                                                                                   \
       : (std::printf("%s:%d: expected %s\n", __FILE__, __LINE__, #__VA_ARGS__), std::exit(3)))

constexpr const char *site = "test.c:1";
constexpr int now = ACC2CUDA_SYNC;

// A construct that lasts to the end of its scope.
struct Region {
  explicit Region(int queue = now) { acc2cuda_begin(site, queue); }
  ~Region() { acc2cuda_end(); }
};

// A kernel's read and write of one element.
template <class T> T peek(T *device) {
  T value;
  acc_memcpy_from_device(&value, device, sizeof value);
  return value;
}

template <class T> void poke(T *device, T value) {
  acc_memcpy_to_device(device, &value, sizeof value);
}

template <class T> T *on_device(T *host) { return acc2cuda::device(host, "pointer"); }
