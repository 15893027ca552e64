// Follows the emulator's events, and keeps the shadow memory and the ordering in step with them.
#include "../library/observer.h"
#include "device_access.h"
#include "host_access.h"

namespace acc2cuda_emulator {

static void settle() {
  if (has_suspects)
    settle_suspects();
}

static void end_interval() {
  const Unwatched unwatched;
  settle();
  if (is_profiling)
    count_requests();
}

/// The copy fits its allocation, but a pooled one may be larger than its variable.
static void check_copy_bounds(const Copy &copy, const Rows &rows) {
  const Allocation *allocation = allocation_around(rows.start);
  if (!rows.is_on_device || !allocation)
    return;
  const Address end = allocation->start + (allocation->is_mapped ? allocation->label->bytes : 0);
  if (rows.end() <= end || !is_first("out-of-bounds", std::hash<std::string>()(copy.site)))
    return;
  Finding finding{"out-of-bounds", "", subject_at(std::max(end, rows.start), 0)};
  finding.message =
      "a copy reaches " + finding.subject.describe("memory") + ", outside what is on the device";
  finding.site = copy.site;
  report(finding);
}

class Checker final : public Observer {
  void mapped(const Allocation &allocation) override {
    const size_t bytes = allocation.label->bytes;
    set_state(allocation.start, bytes, all_usable | (allocation.is_on_device() ? 0 : all_written));
    if (allocation.space != Space::symbol)
      mark_global(allocation.start, bytes, allocation.is_on_device());
    if (allocation.space == Space::heap)
      forget_history(allocation.start, bytes);
  }

  void unmapped(const Allocation &allocation) override {
    if (allocation.is_mapped)
      set_state(allocation.start, allocation.label->bytes, 0);
  }

  void copying(const Copy &copy, const Rows &source) override {
    check_copy_bounds(copy, copy.to);
    check_copy_bounds(copy, copy.from);
    bool brings_garbage = false;
    for (size_t index = 0; index < source.height; index++) {
      if (copy.is_upload())
        mark_written(copy.to.row(index), source.width);
      else if (copy.is_download())
        brings_garbage |= !is_all_written(source.row(index), source.width);
      else if (copy.to.is_on_device)
        copy_written(copy.to.row(index), source.row(index), source.width);
    }
    if (brings_garbage)
      note_garbage(copy);
    if (is_profiling && (copy.is_upload() || copy.is_download()))
      profile_transfer(copy, source);
  }

  void filled(Address start, size_t bytes) override { mark_written(start, bytes); }
  void copies_in_flight_changed() override { update_in_flight_hull(); }

  void kernel_begins() override { ordering.begin_kernel(); }
  void kernel_ends() override { forget_recent_findings(); }
  void block_begins() override { ordering.begin_block(); }

  void block_ends() override {
    end_interval();
    for (const SharedVariable &variable : shared_variables())
      set_state(variable.start, variable.bytes, 0);
  }

  void shared_declared(const SharedVariable &variable) override {
    set_state(variable.start, variable.bytes, all_usable);
    forget_history(variable.start, variable.bytes);
  }

  void thread_runs(unsigned thread, Address stack, size_t stack_bytes) override {
    settle();
    if (is_profiling)
      profile_thread(thread);
    ordering.thread = thread;
    own_stack = stack;
    own_stack_bytes = stack_bytes;
  }

  void barrier_opens() override {
    end_interval();
    ordering.pass_barrier();
  }

  void warp_meets(unsigned first_thread, Lanes lanes) override {
    ordering.meet(first_thread, lanes);
  }

  void fence(bool device_wide) override { ordering.fence(device_wide); }
};

/// Before the program's own constructors, which may allocate on the device.
__attribute__((constructor(101))) static void install_checker() {
  start_shadow();
  // Clang instruments reads of these, although kernels see them as constants.
  for (const uint3 *coordinates : {&threadIdx, &blockIdx, &blockDim, &gridDim})
    admit(address_of(coordinates), sizeof *coordinates);
  admit(address_of(&acc2cuda_emulator_warp_size), sizeof acc2cuda_emulator_warp_size);
  is_profiling = settings().profile;
  observer = &lasting<Checker>();
}

} // namespace acc2cuda_emulator
