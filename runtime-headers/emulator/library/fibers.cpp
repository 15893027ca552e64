#include "fibers.h"
#include <sys/mman.h>

namespace acc2cuda_emulator {

static void give_stack(Fiber &fiber) {
  constexpr size_t guard_bytes = 64 << 10;
  void *pages = reserve_pages(guard_bytes + fiber_stack_bytes);
  mprotect(pages, guard_bytes, PROT_NONE);
  fiber.stack = address_of(pages) + guard_bytes;
}

#ifdef ACC2CUDA_EMULATOR_UCONTEXT

void start_fiber(Fiber &fiber, void (*entry)()) {
  if (!fiber.stack)
    give_stack(fiber);
  getcontext(&fiber.context);
  fiber.context.uc_stack.ss_sp = bytes_at(fiber.stack);
  fiber.context.uc_stack.ss_size = fiber_stack_bytes;
  fiber.context.uc_link = nullptr;
  makecontext(&fiber.context, entry, 0);
}

void switch_fiber(Fiber &from, Fiber &to) { swapcontext(&from.context, &to.context); }

#else

extern "C" void acc2cuda_emulator_switch(void **from, void *to);

// Pushes the registers that a call must preserve, changes stacks, and pops the other fiber's.
asm(R"(
  .pushsection .text
  .p2align 4
  .globl acc2cuda_emulator_switch
  .hidden acc2cuda_emulator_switch
  .type acc2cuda_emulator_switch, @function
acc2cuda_emulator_switch:
  .irp register, rbp, rbx, r12, r13, r14, r15
  pushq %\register
  .endr
  movq %rsp, (%rdi)
  movq %rsi, %rsp
  .irp register, r15, r14, r13, r12, rbx, rbp
  popq %\register
  .endr
  ret
  .size acc2cuda_emulator_switch, . - acc2cuda_emulator_switch
  .popsection
)");

void start_fiber(Fiber &fiber, void (*entry)()) {
  static unsigned started;
  if (!fiber.stack)
    give_stack(fiber);
  // Stacks start at different offsets, or their tops would all share a few sets of the cache.
  const Address top = fiber.stack + fiber_stack_bytes - started++ % 64 * 448;
  // Six registers, the address that the switch returns to, and a null one that ends backtraces.
  Address *frame = reinterpret_cast<Address *>(top) - 8;
  frame[6] = reinterpret_cast<Address>(entry);
  frame[7] = 0;
  fiber.context = frame;
}

void switch_fiber(Fiber &from, Fiber &to) { acc2cuda_emulator_switch(&from.context, to.context); }

#endif

} // namespace acc2cuda_emulator
