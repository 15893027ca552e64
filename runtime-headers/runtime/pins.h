// Page-locks host memory for asynchronous copies, which overlap with kernels only if it is locked.
//
// A pin that outlives its host memory would send later copies to the wrong pages. So each is held
// by the device allocations that were copied through it, whose host data must exist while they do,
// and goes as soon as they have gone and their copies have finished. Use the<Pins>().
#pragma once

#include "common.h"
#include <map>
#include <mutex>
#include <vector>

namespace acc2cuda::runtime {

class Pins {
public:
  // Locks what is not yet locked of `host`, if it is large enough to repay that.
  void pin(Range host, const void *holder);

  // The driver refuses a copy that is partly locked: this gives the parts to copy one by one.
  // `holder`, unless null, now holds the pins that they lie in.
  std::vector<Range> split(Range host, const void *holder);

  // The holder's last copy is in the action's stream.
  void release(const void *holder, const Action &action);

  // Unlocks what was released in `stream`, or in any, if its copies have finished.
  void sweep(Stream stream);
  void sweep_all();

private:
  struct Release {
    Stream stream;
    Event event;
  };
  struct Pin {
    Range host;
    bool locked; // the driver refuses read-only memory, and what the program has locked itself
    std::vector<const void *> holders;
    std::vector<Release> releases;
  };

  template <class Predicate> void sweep_if(Range host, Predicate concerns);
  void sweep_within(Range host);
  void add(Range host, const void *holder);

  std::recursive_mutex mutex;
  std::map<Address, Pin> pins; // by their end, so that upper_bound finds the first that overlaps
};

} // namespace acc2cuda::runtime
