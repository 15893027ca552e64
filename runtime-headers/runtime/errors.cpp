// How the runtime complains.
#include "../launch_support.h"
#include "../openacc.h"
#include "common.h"
#include <atomic>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <set>

namespace acc2cuda::runtime {
namespace {

std::atomic<void (*)(char *)> error_routine{nullptr};

// cudaErrorCudartUnloading and hipErrorDeinitialized: a static object outlived the driver.
constexpr int driver_unloading = 4;

struct Warnings {
  std::mutex mutex;
  std::set<std::string> given;
};

} // namespace

std::string format(const char *pattern, ...) {
  va_list arguments, again;
  va_start(arguments, pattern);
  va_copy(again, arguments);
  std::string text(std::vsnprintf(nullptr, 0, pattern, arguments), '\0');
  std::vsnprintf(text.data(), text.size() + 1, pattern, again);
  va_end(again);
  va_end(arguments);
  return text;
}

void fail(const char *site, const std::string &message) {
  static std::atomic<bool> failing{false};
  std::string text = format("%s: error: %s", site ? site : "acc2cuda", message.c_str());
  std::fflush(stdout);
  std::fprintf(stderr, "%s\n", text.c_str());
  if (failing.exchange(true))
    std::_Exit(1); // exit must not run twice
  if (auto routine = error_routine.load())
    routine(text.data());
  std::exit(1);
}

void warn_once(const std::string &message) {
  Warnings &warnings = the<Warnings>();
  std::lock_guard<std::mutex> lock(warnings.mutex);
  if (warnings.given.insert(message).second)
    std::fprintf(stderr, "acc2cuda: warning: %s\n", message.c_str());
}

std::string quoted_name(Label label) {
  return label.name && *label.name ? format("'%s'", label.name) : "the data";
}

void check(Error error, const char *call, Label label) {
  if (error == ACC2CUDA_API(Success) || static_cast<int>(error) == driver_unloading)
    return;
  std::string subject = label.name && *label.name ? " for " + quoted_name(label) : "";
  std::string message =
      format("%s failed%s: %s", call, subject.c_str(), ACC2CUDA_API(GetErrorString)(error));
  if (last_launch.name && last_launch.name != label.name)
    message += format("\nnote: a kernel's fault shows in a later call; the last kernel was %s (%s)"
                      "\nhelp: ACC2CUDA_SYNCHRONOUS=1 checks each kernel as it ends",
                      last_launch.name, last_launch.site);
  fail(label.site, message);
}

} // namespace acc2cuda::runtime

void acc2cuda_fail(const char *site, const char *message) {
  acc2cuda::runtime::fail(site, message);
}

void acc_set_error_routine(void (*routine)(char *)) { acc2cuda::runtime::error_routine = routine; }
