#include "faults.h"
#include "blocks.h"
#include "devices.h"
#include "observer.h"
#include "statistics.h"
#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace acc2cuda_emulator {

static struct sigaction earlier_segv_action, earlier_bus_action;

[[noreturn]] static void end_kernel(cudaError_t error) {
  device(running_kernel->device).failure = error;
  abandon_block();
}

void fail_kernel(cudaError_t error, const std::string &message) {
  std::fprintf(stderr, "acc2cuda emulator: %s: %s\n", running_kernel->counts->name.c_str(),
               message.c_str());
  end_kernel(error);
}

void trap() {
  if (!in_kernel)
    std::abort();
  end_kernel(cudaErrorLaunchFailure);
}

void exceed_launch_bounds(unsigned threads) {
  fail_kernel(cudaErrorLaunchFailure, "launched with more than the " + std::to_string(threads) +
                                          " threads per block of its __launch_bounds__");
}

/// In the form of a return address, or 0 where the machine is not known.
static Address faulting_instruction([[maybe_unused]] void *context) {
#if defined(__linux__) && defined(__x86_64__)
  return static_cast<ucontext_t *>(context)->uc_mcontext.gregs[REG_RIP] + 1;
#elif defined(__linux__) && defined(__aarch64__)
  return static_cast<ucontext_t *>(context)->uc_mcontext.pc + 1;
#else
  return 0;
#endif
}

static void report_fault(const char *kind, const std::string &message, const Subject &subject,
                         void *context) {
  Finding finding{kind, message, subject};
  const Address instruction = faulting_instruction(context);
  finding.positions = positions_of({instruction});
  if (instruction && finding.positions.empty())
    finding.positions = positions_of(with_callers(instruction - 1));
  report(finding);
}

static void on_fault(int signal, siginfo_t *details, void *context) {
  const Address address = address_of(details->si_addr);
  if (in_kernel) {
    in_kernel = false;
    // The checker sees an access before it faults, and has said more about it.
    if (is_first("illegal-address", 0))
      report_fault("invalid-access",
                   device_holding(address) >= 0 && device_holding(address) != running_kernel->device
                       ? "a kernel uses the memory of another device"
                       : "a kernel uses an address that is not memory, or overflows its stack",
                   subject_at(address, 0), context);
    end_kernel(cudaErrorIllegalAddress);
  }
  if (device_holding(address) >= 0 && is_first("illegal-address", 0)) {
    const Subject subject = subject_at(address, 0);
    report_fault("device-memory-on-host",
                 "the host uses the device's copy of " + subject.describe("some data"), subject,
                 context);
  }
  // Returning repeats the access, and the program meets the fault as it would have without us.
  sigaction(signal, signal == SIGSEGV ? &earlier_segv_action : &earlier_bus_action, nullptr);
}

static bool install_handlers() {
  struct sigaction action = {};
  action.sa_sigaction = on_fault;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
  sigaction(SIGSEGV, &action, &earlier_segv_action);
  sigaction(SIGBUS, &action, &earlier_bus_action);
  return true;
}

static bool install_signal_stack() {
  stack_t stack = {};
  if (sigaltstack(nullptr, &stack) == 0 && !(stack.ss_flags & SS_DISABLE))
    return true;
  stack.ss_size = 256 << 10;
  stack.ss_sp = reserve_pages(stack.ss_size);
  stack.ss_flags = 0;
  return sigaltstack(&stack, nullptr) == 0;
}

void catch_faults() {
  [[maybe_unused]] static const bool has_handlers = install_handlers();
  [[maybe_unused]] static thread_local const bool has_stack = install_signal_stack();
}

} // namespace acc2cuda_emulator
