// A block starts as a plain loop over its threads, on one fiber. Only when a thread has to wait, at
// a barrier or a warp function, does it keep that fiber and the others get their own. A warp that
// can go on does so at once, and so gets as far ahead of the others as the hardware would let it.
#include "blocks.h"
#include "fibers.h"
#include "kernels.h"
#include "observer.h"
#include "settings.h"
#include "statistics.h"
#include <cstdlib>

namespace acc2cuda_emulator {

bool block_has_waited;

struct Thread {
  uint3 index;
  Fiber *fiber; ///< null until it starts
  bool is_at_barrier;
  const char *barrier_file;
  int barrier_line;
  Lanes partners;
  unsigned long long offer;
  unsigned source_lane;
  Exchange result;
};

struct Warp {
  Lanes alive, waiting;
};

/// The threads that can run.
class ReadyQueue {
public:
  bool empty() const { return head == tail; }
  void clear() { head = tail; }
  void push_front(unsigned thread) { slots[--head % max_block_threads] = thread; }
  void push_back(unsigned thread) { slots[tail++ % max_block_threads] = thread; }
  unsigned pop_front() { return slots[head++ % max_block_threads]; }

private:
  unsigned head, tail;
  unsigned short slots[max_block_threads];
};

/// Threads that run one after the other and differ only in x.
struct Row {
  unsigned first_thread, length;
};

static struct {
  unsigned size, warp_size, warp_shift, row_count;
  unsigned short order[max_block_threads];
  Row rows[max_block_threads];
  Thread threads[max_block_threads];
  Warp warps[max_block_threads / 32];
  ReadyQueue ready;
  unsigned current, alive, at_barrier;
  int votes, last_votes;
  bool was_abandoned;
} block;

static struct {
  Fiber host, all[max_block_threads];
  Fiber *idle[max_block_threads], *running;
  unsigned started, idle_count;
} fibers;

static void work();

static Fiber &idle_fiber() {
  if (fibers.idle_count > 0)
    return *fibers.idle[--fibers.idle_count];
  Fiber &fiber = fibers.all[fibers.started++];
  start_fiber(fiber, work);
  return fiber;
}

static void switch_to(Fiber &next) {
  Fiber &previous = *fibers.running;
  fibers.running = &next;
  if (&next != &previous)
    switch_fiber(previous, next);
}

static void make_current(unsigned thread, const Fiber &fiber) {
  block.current = thread;
  threadIdx = block.threads[thread].index;
  if (observer)
    observer->thread_runs(thread, fiber.stack, fiber_stack_bytes);
}

static unsigned running_thread() {
  return threadIdx.x + blockDim.x * (threadIdx.y + blockDim.y * threadIdx.z);
}

static Warp &warp_of(unsigned thread) { return block.warps[thread >> block.warp_shift]; }
static unsigned lane_of(unsigned thread) { return thread & (block.warp_size - 1); }
static Lanes bit_of(unsigned thread) { return Lanes(1) << lane_of(thread); }

/// Leaves the plain loop: the threads before this one have ended, and the rest have not started.
static void begin_waiting() {
  block_has_waited = true;
  block.current = running_thread();
  block.ready.clear();
  block.alive = block.at_barrier = block.votes = 0;
  for (Warp &warp : block.warps)
    warp = {};
  for (unsigned turn = 0; turn < block.size; turn++) {
    const unsigned thread = block.order[turn];
    block.threads[thread].fiber = thread == block.current ? fibers.running : nullptr;
    block.threads[thread].is_at_barrier = false;
    if (block.alive > 0)
      block.ready.push_back(thread);
    else if (thread != block.current)
      continue;
    block.alive++;
    warp_of(thread).alive |= bit_of(thread);
  }
}

/// A lane that takes no part offers nothing, and what is read from it is undefined.
static void release_lanes(unsigned first_thread, Lanes lanes) {
  Thread *threads = &block.threads[first_thread];
  Lanes votes = 0;
  for (Lanes rest = lanes; rest; rest &= rest - 1)
    votes |= threads[__builtin_ctzll(rest)].offer ? rest & -rest : 0;
  for (Lanes rest = lanes; rest; rest &= rest - 1) {
    Thread &thread = threads[__builtin_ctzll(rest)];
    const bool has_source = lanes >> thread.source_lane & 1;
    thread.result = {has_source ? threads[thread.source_lane].offer : ~0ull / 255 * poison, lanes,
                     votes};
    block.ready.push_front(first_thread + __builtin_ctzll(rest));
  }
  warp_of(first_thread).waiting &= ~lanes;
  if (observer)
    observer->warp_meets(first_thread, lanes);
}

/// Those of `lanes` that wait with this mask.
static Lanes waiting_with(unsigned first_thread, Lanes lanes, Lanes mask) {
  Lanes found = 0;
  for (Lanes rest = lanes; rest; rest &= rest - 1)
    found |=
        block.threads[first_thread + __builtin_ctzll(rest)].partners == mask ? rest & -rest : 0;
  return found;
}

static void report_divergence(const std::string &message, const Positions &positions,
                              const Positions &others = {}) {
  if (!is_first("divergent-barrier", positions.empty() ? 0 : positions[0].line))
    return;
  Finding finding{"divergent-barrier", message};
  finding.positions = positions;
  finding.other_positions = others;
  report(finding);
}

/// When no thread can run, releases lanes whose partners have ended or that asked for none in
/// particular. With `by_force`, releases any that wait.
static bool release_some_lanes(bool by_force) {
  for (unsigned first = 0; first < block.size; first += block.warp_size) {
    const Warp &warp = warp_of(first);
    for (Lanes rest = warp.waiting; rest; rest &= rest - 1) {
      const Lanes mask = block.threads[first + __builtin_ctzll(rest)].partners;
      const Lanes present = waiting_with(first, warp.waiting, mask);
      if (by_force || (mask & warp.alive & ~present) == 0) {
        release_lanes(first, present);
        return true;
      }
    }
  }
  return false;
}

static void check_barrier() {
  const Thread *first = nullptr, *stray = nullptr;
  for (unsigned thread = 0; thread < block.size; thread++) {
    const Thread &other = block.threads[thread];
    if (other.is_at_barrier && !first)
      first = &other;
    else if (other.is_at_barrier && other.barrier_line != first->barrier_line)
      stray = &other;
  }
  if (!stray && block.at_barrier == block.size)
    return;
  const Unwatched unwatched;
  const Positions here = {{first->barrier_file, first->barrier_line}};
  if (stray)
    report_divergence("the threads of a block wait at different barriers", here,
                      {{stray->barrier_file, stray->barrier_line}});
  else
    report_divergence("only " + std::to_string(block.at_barrier) + " of a block's " +
                          std::to_string(block.size) + " threads reach a barrier",
                      here);
}

static void open_barrier() {
  if (observer) {
    check_barrier();
    observer->barrier_opens();
  }
  running_kernel->counts->barriers++;
  block.last_votes = block.votes;
  block.votes = block.at_barrier = 0;
  for (unsigned turn = 0; turn < block.size; turn++) {
    Thread &thread = block.threads[block.order[turn]];
    if (thread.is_at_barrier)
      block.ready.push_back(block.order[turn]);
    thread.is_at_barrier = false;
  }
}

/// Some thread is alive.
static unsigned next_thread() {
  if (block.ready.empty()) {
    if (block.at_barrier == block.alive) {
      open_barrier();
    } else if (!release_some_lanes(false)) {
      const Unwatched unwatched;
      report_divergence("a warp function waits for lanes that never reach it", {});
      release_some_lanes(true);
    }
  }
  return block.ready.pop_front();
}

static void resume(unsigned number) {
  Thread &thread = block.threads[number];
  if (!thread.fiber)
    thread.fiber = &idle_fiber();
  make_current(number, *thread.fiber);
  switch_to(*thread.fiber);
}

static void run_rows() {
  const Closure &closure = running_kernel->closure;
  for (unsigned index = 0; index < block.row_count && !block_has_waited; index++) {
    const Row &row = block.rows[index];
    make_current(row.first_thread, *fibers.running);
    closure.run(closure.data, threadIdx.x, threadIdx.x + 1 - row.length);
  }
}

/// The life of a fiber. One whose thread has ended is the next to be taken, often by itself.
static void work() {
  for (;;) {
    if (block_has_waited)
      running_kernel->closure.run(running_kernel->closure.data, threadIdx.x, threadIdx.x);
    else
      run_rows();
    fibers.idle[fibers.idle_count++] = fibers.running;
    warp_of(block.current).alive &= ~bit_of(block.current);
    if (block_has_waited && --block.alive > 0)
      resume(next_thread());
    else
      switch_to(fibers.host);
  }
}

void prepare_blocks(bool from_the_middle) {
  block.size = blockDim.x * blockDim.y * blockDim.z;
  block.warp_size = acc2cuda_emulator_warp_size;
  block.warp_shift = __builtin_ctz(block.warp_size);
  block.row_count = 0;
  const unsigned unit = block.size > block.warp_size ? block.warp_size : 1;
  const Order order(block.size, from_the_middle ? unit : block.size);
  for (unsigned turn = 0; turn < block.size; turn++) {
    const unsigned thread = block.order[turn] = order[turn], row = thread / blockDim.x;
    const unsigned x = thread % blockDim.x;
    block.threads[thread].index = {x, row % blockDim.y, row / blockDim.y};
    if (observer || turn == 0 || turn == order.split || x == blockDim.x - 1)
      block.rows[block.row_count++] = {thread, 0};
    block.rows[block.row_count - 1].length++;
  }
}

bool run_block() {
  block_has_waited = block.was_abandoned = false;
  fibers.running = &fibers.host;
  in_kernel = true;
  switch_to(idle_fiber());
  in_kernel = false;
  return !block.was_abandoned;
}

bool is_on_a_thread_stack(Address address) {
  for (unsigned index = 0; index < fibers.started; index++)
    if (address - fibers.all[index].stack < fiber_stack_bytes)
      return true;
  return false;
}

void abandon_block() {
  block.was_abandoned = true;
  fibers.started = fibers.idle_count = 0;
  switch_to(fibers.host);
  std::abort();
}

static Thread &thread_about_to_wait() {
  if (!block_has_waited)
    begin_waiting();
  return block.threads[block.current];
}

int barrier(bool vote, const char *file, int line) {
  Thread &thread = thread_about_to_wait();
  thread.is_at_barrier = true;
  thread.barrier_file = file;
  thread.barrier_line = line;
  block.at_barrier++;
  block.votes += vote;
  resume(next_thread());
  return block.last_votes;
}

Exchange exchange(Lanes lanes, unsigned long long offer, unsigned source_lane) {
  Thread &thread = thread_about_to_wait();
  thread.partners = lanes;
  thread.offer = offer;
  thread.source_lane = source_lane;
  Warp &warp = warp_of(block.current);
  warp.waiting |= bit_of(block.current);
  const Lanes needed = (lanes == converged ? ~Lanes() : lanes | bit_of(block.current)) & warp.alive;
  const unsigned first = block.current - lane_of(block.current);
  if ((needed & ~warp.waiting) == 0 && waiting_with(first, needed, lanes) == needed)
    release_lanes(first, needed);
  resume(next_thread());
  return thread.result;
}

void spin() {
  static unsigned spins;
  if (!in_kernel || ++spins % 64 != 0)
    return;
  thread_about_to_wait();
  if (block.ready.empty())
    release_some_lanes(false);
  block.ready.push_back(block.current);
  resume(next_thread());
}

unsigned lane() { return lane_of(block_has_waited ? block.current : running_thread()); }
unsigned warp_width() { return block.warp_size; }

void fence(bool device_wide) {
  if (observer && in_kernel)
    observer->fence(device_wide);
}

} // namespace acc2cuda_emulator
