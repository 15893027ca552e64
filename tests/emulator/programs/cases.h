// A program is a list of named cases, and runs the one that its argument names. The tests add main.
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __HIPCC__
#define API(name) hip##name
#else
#define API(name) cuda##name
#endif

#define EXPECT(condition)                                                                          \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fprintf(stderr, "%s:%d: expected %s\n", __FILE__, __LINE__, #condition);                     \
      exit(3);                                                                                     \
    }                                                                                              \
  } while (0)

#define OK(call) EXPECT((call) == API(Success))

struct Case {
  static inline Case *last;
  const char *name;
  void (*run)();
  Case *previous = last;
  Case(const char *title, void (*body)()) : name(title), run(body) { last = this; }
};

#define CASE(name)                                                                                 \
  static void name();                                                                              \
  static Case name##_case(#name, name);                                                            \
  static void name()

/// Device memory that holds no values yet.
template <class T> T *fresh(const char *name, size_t count) {
  T *data;
  acc2cuda_emulator_site(name, "cases.h:1");
  OK(API(Malloc)(&data, count * sizeof(T)));
  return data;
}

template <class T> T *zeroed(const char *name, size_t count) {
  T *data = fresh<T>(name, count);
  OK(API(Memset)(data, 0, count * sizeof(T)));
  return data;
}

template <class T> T fetch(const T *element) {
  T value;
  OK(API(Memcpy)(&value, element, sizeof value, API(MemcpyDeviceToHost)));
  return value;
}

inline int run_case(const char *name) {
  for (Case *entry = Case::last; entry; entry = entry->previous) {
    if (strcmp(entry->name, name) == 0) {
      entry->run();
      OK(API(DeviceSynchronize)());
      return 0;
    }
  }
  return 4;
}
