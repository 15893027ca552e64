#include "kernels.h"
#include "blocks.h"
#include "faults.h"
#include "observer.h"
#include "statistics.h"
#include "streams.h"
#include <cstring>

uint3 threadIdx, blockIdx, blockDim, gridDim;

namespace acc2cuda_emulator {

constexpr size_t max_argument_bytes = 32764;

Observer *observer;
__thread bool in_kernel;
const Kernel *running_kernel;

/// Twice what a block may have, so that an overrun stays inside.
alignas(1024) char dynamic_shared[128 << 10];

struct SharedMemory {
  std::vector<SharedVariable> at_file_scope, of_block;
  size_t bytes_of_functions = 0;
};

static std::uint64_t volume(dim3 size) { return std::uint64_t(size.x) * size.y * size.z; }

std::string Kernel::argument_text(unsigned argument) const {
  const char *start = spelling;
  for (; argument > 0 && std::strchr(start, '\n'); argument--)
    start = std::strchr(start, '\n') + 1;
  return std::string(start, std::strcspn(start, "\n"));
}

std::ptrdiff_t Kernel::bytes_before(const Allocation &allocation) const {
  for (const PassedWord &word : words)
    if (argument_text(word.argument) == allocation.label->name && allocation.start >= word.value &&
        allocation.start - word.value < settings().device_memory)
      return allocation.start - word.value;
  return 0;
}

const std::vector<SharedVariable> &shared_variables() { return lasting<SharedMemory>().of_block; }

const SharedVariable *shared_variable_near(Address address) {
  const SharedVariable *nearest = nullptr;
  Address least = 4096;
  for (const SharedVariable &variable : shared_variables()) {
    const Address end = variable.start + variable.bytes;
    const Address distance = address < variable.start ? variable.start - address
                             : address >= end         ? address - end + 1
                                                      : 0;
    if (distance < least) {
      least = distance;
      nearest = &variable;
    }
  }
  return least > 0 && allocation_holding(address) ? nullptr : nearest;
}

static void add_shared(const SharedVariable &variable) {
  lasting<SharedMemory>().of_block.push_back(variable);
  std::memset(bytes_at(variable.start), poison, variable.bytes);
  if (observer)
    observer->shared_declared(variable);
}

bool declare_shared(const volatile void *pointer, size_t bytes, const char *name) {
  SharedMemory &shared = lasting<SharedMemory>();
  const SharedVariable variable{address_of(pointer), bytes, name};
  if (!in_kernel) {
    shared.at_file_scope.push_back(variable);
    return true;
  }
  for (const SharedVariable &known : shared.of_block)
    if (known.start == variable.start)
      return true;
  shared.bytes_of_functions += bytes;
  if (shared.bytes_of_functions + running_kernel->shape.shared_bytes >
      settings().max_shared_bytes())
    fail_kernel(cudaErrorLaunchFailure, "the kernel needs more shared memory than a block has");
  add_shared(variable);
  return true;
}

static bool run_one_block(const Kernel &kernel) {
  SharedMemory &shared = lasting<SharedMemory>();
  if (observer)
    observer->block_begins();
  shared.bytes_of_functions = 0;
  for (const SharedVariable &variable : shared.at_file_scope)
    add_shared(variable);
  if (kernel.shape.shared_bytes)
    add_shared({address_of(dynamic_shared), kernel.shape.shared_bytes, "dynamic shared memory"});
  const bool has_finished = run_block();
  if (observer)
    observer->block_ends();
  shared.of_block.clear();
  return has_finished;
}

static void run_blocks(const Kernel &kernel) {
  // Starting each block in its middle defeats the CPU's prefetcher. Threads that never wait for one
  // another gain nothing from it once a few blocks have shown that they can bear it.
  constexpr std::uint64_t trial_blocks = 32;
  bool has_waited = false;
  prepare_blocks(true);
  const Order order(volume(gridDim), 1);
  for (std::uint64_t turn = 0; turn < order.count; turn++) {
    if (turn == trial_blocks && !has_waited)
      prepare_blocks(false);
    const std::uint64_t block = order[turn], row = block / gridDim.x;
    blockIdx = {unsigned(block % gridDim.x), unsigned(row % gridDim.y), unsigned(row / gridDim.y)};
    if (!run_one_block(kernel))
      return;
    has_waited |= block_has_waited;
  }
}

static void run_kernel(const Kernel &kernel) {
  if (device(kernel.device).failure)
    return;
  catch_faults();
  const unsigned reachable = 1u << kernel.device | device(kernel.device).peers;
  if (note_operation(address_of(kernel.counts) + kernel.device))
    close_other_devices(reachable);
  open_device_memory(reachable);
  running_kernel = &kernel;
  gridDim = kernel.shape.grid;
  blockDim = kernel.shape.block;
  if (observer)
    observer->kernel_begins();
  run_blocks(kernel);
  if (observer)
    observer->kernel_ends();
  running_kernel = nullptr;
}

static bool fits_hardware(const Shape &shape) {
  const dim3 grid = shape.grid, block = shape.block;
  const bool hip = settings().hip;
  const bool block_fits = block.x <= 1024 && block.y <= 1024 && block.z <= (hip ? 1024 : 64) &&
                          volume(block) >= 1 && volume(block) <= max_block_threads;
  const bool grid_fits =
      grid.x <= 0x7fffffff && grid.y <= 65535 && grid.z <= 65535 && volume(grid) >= 1;
  // AMD's hardware counts a dimension's threads in 32 bits.
  return block_fits && grid_fits && (!hip || std::uint64_t(grid.x) * block.x <= 0xffffffff);
}

static KernelCounts &count_launch(const char *name, const Shape &shape) {
  KernelCounts &counts = statistics().kernels[std::string(current_site()) + ' ' + name];
  if (counts.launches++ == 0) {
    counts.name = name;
    counts.site = current_site();
  }
  counts.blocks += volume(shape.grid);
  counts.threads += volume(shape.grid) * volume(shape.block);
  return counts;
}

static std::vector<PassedWord> words_of(const Argument *arguments) {
  std::vector<PassedWord> words;
  for (unsigned index = 0; arguments[index].value; index++) {
    for (size_t end = sizeof(Address); end <= arguments[index].size; end += sizeof(Address)) {
      Address word;
      std::memcpy(&word, bytes_at(address_of(arguments[index].value) + end - sizeof word),
                  sizeof word);
      words.push_back({word, index});
    }
  }
  return words;
}

void launch(const char *name, const Shape &shape, Closure closure, const Argument *arguments,
            const char *spelling) {
  const std::shared_ptr<Kernel> kernel(
      new Kernel{shape, closure, spelling, current_device(), nullptr, {}});
  stream_call(shape.stream, [&](Stream &stream) {
    if (!fits_hardware(shape))
      return cudaErrorInvalidConfiguration;
    if (shape.shared_bytes > settings().max_shared_bytes() || closure.size > max_argument_bytes)
      return cudaErrorInvalidValue;
    if (stream.device != current_device())
      return cudaErrorInvalidResourceHandle;
    kernel->counts = &count_launch(name, shape);
    if (observer)
      kernel->words = words_of(arguments);
    enqueue(stream, [kernel] { run_kernel(*kernel); });
    return cudaSuccess;
  });
}

} // namespace acc2cuda_emulator

int acc2cuda_emulator_in_kernel() { return acc2cuda_emulator::in_kernel; }
