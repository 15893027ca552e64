// Turns one build into many mutants: $MUTANT names the one to be. Kernels ask is_mutant themselves.
// Copies and waits are dropped by the linker's --wrap, which serves every language and data form;
// the unmutated run lists them in $MUTANT_LIST.
#include <cstdio>
#include <cstdlib>
#include <cstring>

extern "C" bool is_mutant(const char *name) {
  static const char *chosen = std::getenv("MUTANT");
  return chosen && std::strcmp(name, chosen) == 0;
}

static thread_local char variable[256], site[256];

static bool drops(const char *what, const char *subject, const char *place) {
  char name[1024];
  std::snprintf(name, sizeof name, "%s%s at %s", what, subject, place);
  if (const char *path = std::getenv("MUTANT_LIST")) {
    std::FILE *list = std::fopen(path, "a");
    std::fprintf(list, "%s\n", name);
    std::fclose(list);
  }
  return is_mutant(name);
}

static bool drops_copy(int kind) {
  return drops(kind == 1 ? "drop the upload of " : "drop the download of ",
               *variable ? variable : "a result", site);
}

#define WRAP(Result, name, parameters, arguments, condition)                                       \
  extern "C" Result __real_##name parameters;                                                      \
  extern "C" Result __wrap_##name parameters {                                                     \
    return condition ? Result() : __real_##name arguments;                                         \
  }

WRAP(int, cudaMemcpy, (void *to, void *from, size_t bytes, int kind), (to, from, bytes, kind),
     drops_copy(kind))
WRAP(int, cudaMemcpyAsync, (void *to, void *from, size_t bytes, int kind, void *stream),
     (to, from, bytes, kind, stream), drops_copy(kind))
WRAP(void, acc2cuda_wait, (int on, const char *place, int queue), (on, place, queue),
     drops("drop the wait", "", place))
WRAP(void, acc2cuda_wait_all, (const char *place, int queue), (place, queue),
     drops("drop the wait", "", place))

extern "C" void __real_acc2cuda_emulator_site(const char *, const char *);
extern "C" void __wrap_acc2cuda_emulator_site(const char *name, const char *place) {
  std::snprintf(variable, sizeof variable, "%s", name ? name : "");
  std::snprintf(site, sizeof site, "%s", place ? place : "");
  __real_acc2cuda_emulator_site(name, place);
}
