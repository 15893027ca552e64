// Data and compute constructs, and the device addresses that their code asks for.
//
// Items arrive one by one, and a later one may alias an earlier one: f(a, a), with copyin(x) and
// copyout(y). So a block that a construct made stays open to it: it grows to hold an item that
// overlaps it, takes that item's copyin, and at the end serves every item's copyout.
#include "data.h"
#include "profile.h"
#include "sharing.h"
#include "waits.h"
#include <algorithm>
#include <cstring>

namespace acc2cuda::runtime {
namespace {

// Ranges already copied, so that an array passed twice moves once.
class Copied {
public:
  bool contains(Range range) const {
    auto next = ranges.lower_bound(range.end);
    return next != ranges.end() && next->second <= range.begin;
  }
  bool overlaps(Range range) const {
    auto next = ranges.upper_bound(range.begin);
    return next != ranges.end() && next->second < range.end;
  }
  void add(Range range) {
    auto next = ranges.lower_bound(range.begin);
    for (; next != ranges.end() && next->second <= range.end; next = ranges.erase(next))
      range = range.hull({next->second, next->first});
    ranges[range.end] = range.begin;
  }

private:
  std::map<Address, Address> ranges; // the begin of each, by its end
};

// A request for the device address of `host`. `extent` is empty where only the pointer is known.
struct Lookup {
  Address host;
  Range extent;
  Label label;

  bool concerns(const Piece &piece) const {
    if (extent.empty() || piece.base == host)
      return piece.base == host;
    return piece.range.empty() ? extent.contains(piece.range) : extent.overlaps(piece.range);
  }

  bool is_named(const char *name) const {
    return name && label.name && std::strcmp(name, label.name) == 0;
  }

  // One pointer must reach all of the candidates.
  void consider(const Block *block, std::optional<Address> &found) const {
    if (!block)
      return;
    if (found && *found != block->to_device(host))
      fail_scattered(label);
    found = block->to_device(host);
  }
};

class Construct {
public:
  Construct(Device &device, Lane lane, const char *site, Construct *outer)
      : device(device), lane(lane), site(site), outer(outer) {}

  void map(Clause clause, const acc2cuda_item &item) {
    std::vector<Piece> pieces = pieces_of(item);
    for (Piece &piece : pieces) {
      if (&piece == &pieces.front() && !clause.is(ACC2CUDA_ATTACH))
        roots.push_back(entries.size());
      entries.push_back({clause, item.name, std::move(piece)});
      acquire(entries.back());
    }
    // A struct may be named after its members, or a pointer before its target.
    for (Entry &entry : entries)
      entry.attached = entry.attached || attach(entry);
    device.table.flush_pointers(action(item.name));
  }

  // Whether a lifetime ended.
  bool unmap() {
    for (const Entry &entry : entries) {
      if (entry.attached)
        device.table.detach(slot_of(entry), false);
      if (Block *block = block_of(entry); block && block->structured > 0)
        --block->structured;
    }
    copy_out();
    bool ended = shares_results;
    for (const Entry &entry : entries)
      if (Block *block = block_of(entry); block && block->unused()) {
        device.table.erase(*block, action(entry.name));
        ended = true;
      }
    device.table.flush_pointers(action(nullptr));
    return ended;
  }

  // Aliases may be in different blocks; the item of the same name then decides.
  std::optional<Address> translate(const Lookup &lookup) const {
    for (bool by_name : {true, false}) {
      std::optional<Address> found;
      for (size_t root : roots) {
        const Entry &entry = entries[root];
        if (lookup.concerns(entry.piece) && (!by_name || lookup.is_named(entry.name)))
          lookup.consider(block_of(entry), found);
      }
      if (found)
        return found;
    }
    return std::nullopt;
  }

  // Whether it has an item for the lookup. One that is absent is empty, or is in no_create.
  bool names(const Lookup &lookup) const {
    return std::any_of(roots.begin(), roots.end(),
                       [&](size_t root) { return lookup.concerns(entries[root].piece); });
  }

  Device &device;
  const Lane lane;
  const char *const site;
  Construct *const outer;

private:
  struct Entry {
    Clause clause;
    const char *name;
    Piece piece;
    Address anchor = 0; // a host address in the block that it holds a count of, or zero
    bool attached = false;
  };

  Action action(const char *name) const { return {lane, {name, site}}; }

  Block *block_of(const Entry &entry) const {
    return entry.anchor ? device.table.containing(entry.anchor) : nullptr;
  }

  static Address slot_of(const Entry &entry) {
    return entry.clause.is(ACC2CUDA_ATTACH) ? entry.piece.range.begin : entry.piece.slot;
  }

  // This construct made it, and nobody else has come to use it.
  bool is_own(const Block *block) const {
    auto found = own.find(block);
    return found != own.end() && found->second == block->structured && block->dynamic == 0;
  }

  bool are_own(const std::vector<Block *> &blocks) const {
    return std::all_of(blocks.begin(), blocks.end(), [&](Block *block) { return is_own(block); });
  }

  void acquire(Entry &entry) {
    const Piece &piece = entry.piece;
    if (entry.clause.is(ACC2CUDA_ATTACH) || piece.range.empty())
      return;
    if (is_shared(piece.range.begin)) {
      shares_results |= entry.clause.copies_out();
      return;
    }
    Block *block = find_block(entry);
    if (!block)
      return;
    entry.anchor = std::max(piece.range.begin, block->host.begin);
    if (is_own(block)) {
      ++own[block];
      device.table.add_base(*block, piece.base);
      copy_in(entry, *block);
    }
    ++block->structured;
  }

  Block *find_block(const Entry &entry) {
    Range range = entry.piece.range;
    std::vector<Block *> blocks = device.table.overlapping(range);
    if (blocks.size() == 1 && blocks[0]->host.contains(range))
      return blocks[0];
    if (entry.clause.creates() && are_own(blocks))
      return &make_block(entry);
    if (blocks.size() == 1 &&
        (entry.clause.has(ACC2CUDA_IMPLICIT) || entry.clause.is(ACC2CUDA_NO_CREATE)))
      return blocks[0];
    if (!blocks.empty())
      fail_partly_present(range, *blocks[0], {entry.name, site});
    if (!entry.clause.is(ACC2CUDA_NO_CREATE))
      fail_absent(range, {entry.name, site});
    return nullptr;
  }

  // A kernel reaches a[0:1] and a[n - 1:1] through one pointer, so they share a block if they can.
  Range with_sibling(const Entry &entry) const {
    for (size_t root : roots) {
      const Block *sibling =
          entries[root].piece.base == entry.piece.base ? block_of(entries[root]) : nullptr;
      if (sibling && are_own(device.table.overlapping(sibling->host.hull(entry.piece.range))))
        return sibling->host.hull(entry.piece.range);
    }
    return entry.piece.range;
  }

  Block &make_block(const Entry &entry) {
    Table &table = device.table;
    Range range = with_sibling(entry);
    std::vector<Block *> parts = table.overlapping(range);
    for (const Block *part : parts)
      own.erase(part);
    Block &block = parts.empty() ? table.create(entry.piece, action(entry.name))
                                 : table.merge(range, parts, action(entry.name));
    own[&block] = block.structured;
    return block;
  }

  void copy_in(const Entry &entry, const Block &block) {
    const Piece &piece = entry.piece;
    bool uploads = entry.clause.copies_in();
    if (!block.host.contains(piece.range) || uploaded.contains(piece.range))
      return;
    if (uploads || !uploaded.overlaps(piece.range)) // zero must not wipe what an alias brought
      initialise(device.table, entry.clause, piece, block, action(entry.name));
    if (uploads && piece.contiguous())
      uploaded.add(piece.range);
  }

  void copy_out() {
    Copied downloaded;
    for (const Entry &entry : entries) {
      const Piece &piece = entry.piece;
      const Block *block = block_of(entry);
      if (!entry.clause.copies_out() || piece.is_table || !block || !block->unused())
        continue;
      if (!block->host.contains(piece.range) || downloaded.contains(piece.range))
        continue;
      device.table.copy(Direction::to_host, piece, *block, action(entry.name));
      if (piece.contiguous())
        downloaded.add(piece.range);
    }
  }

  bool attach(const Entry &entry) {
    if (entry.clause.is(ACC2CUDA_ATTACH))
      return attach_variable(device.table, entry.piece.range, action(entry.name));
    if (!entry.piece.slot)
      return false;
    const Block *target =
        entry.piece.range.empty() ? device.table.containing(entry.piece.base) : block_of(entry);
    return target && device.table.attach(entry.piece.slot, *target);
  }

  std::vector<Entry> entries;
  std::vector<size_t> roots;         // the first entry of each item
  std::map<const Block *, long> own; // the blocks that it made, and its counts of them
  Copied uploaded;
  bool shares_results = false; // a copyout names shared memory
};

thread_local Construct *innermost = nullptr;

Construct &open_construct(const char *caller) {
  if (!innermost)
    fail(caller, "no construct is open on this thread");
  return *innermost;
}

bool is_excused(Device &device, const Lookup &lookup) {
  for (const Construct *construct = innermost; construct; construct = construct->outer)
    if (&construct->device == &device && construct->names(lookup))
      return true;
  return device.table.empty_sections.count(lookup.host);
}

std::optional<Address> find_present(Device &device, const Lookup &lookup) {
  std::optional<Address> found;
  for (const Construct *construct = innermost; construct && !found; construct = construct->outer)
    if (&construct->device == &device)
      found = construct->translate(lookup);
  if (found)
    return found;
  if (lookup.extent.empty())
    lookup.consider(device.table.indexed_by(lookup.host, lookup.label), found);
  else
    for (const Block *block : device.table.overlapping(lookup.extent))
      lookup.consider(block, found);
  return found;
}

void *device_address(Address host, size_t bytes, bool required, Label label) {
  Lookup lookup{host, {host, host + bytes}, label};
  if (!host || is_shared(host))
    return pointer(host);
  Locked device(current_device(label.site));
  if (std::optional<Address> found = find_present(*device, lookup))
    return pointer(*found);
  if (!required || is_excused(*device, lookup) || is_device_memory(pointer(host)))
    return pointer(host);
  // A pointer one past the end of present data marks the end of a loop over it.
  if (const Block *block = device->table.containing(host - 1); block && bytes == 0)
    return pointer(block->to_device(host));
  fail_absent(lookup.extent, label);
}

const char *innermost_site() { return innermost ? innermost->site : nullptr; }

} // namespace
} // namespace acc2cuda::runtime

using namespace acc2cuda::runtime;

void acc2cuda_begin(const char *site, int queue) {
  Locked device(current_device(site));
  innermost = new Construct(*device, device->queues.lane(queue, site), site, innermost);
  announce(Kind::enter, {innermost->lane, {nullptr, site}});
  push_range(site);
}

void acc2cuda_map(int flags, acc2cuda_item item) {
  Construct &construct = open_construct(__func__);
  Locked device(construct.device);
  construct.map(Clause(flags), item);
}

void acc2cuda_end(void) {
  Construct &construct = open_construct(__func__);
  bool ended = (Locked(construct.device), construct.unmap());
  // A construct that only finds its data present does not wait, so queues run on through it.
  if (construct.lane.synchronous() && ended)
    wait_for_device(construct.device, construct.site);
  else if (construct.lane.synchronous() && launched_synchronously)
    wait_for_stream(construct.device, nullptr, construct.site);
  pop_range();
  announce(Kind::exit, {construct.lane, {nullptr, construct.site}});
  innermost = construct.outer;
  delete &construct;
}

void *acc2cuda_device(const void *host, const char *name) {
  return device_address(address(host), 0, true, {name, innermost_site()});
}

void *acc2cuda_use_device(const void *host, int if_present, const char *name, const char *site) {
  return device_address(address(host), 0, !if_present, {name, site});
}

void *acc2cuda_device_range(const void *host, size_t bytes, const char *name) {
  return device_address(address(host), bytes, bytes > 0, {name, innermost_site()});
}

void *acc2cuda_use_device_range(const void *host, size_t bytes, int if_present, const char *name,
                                const char *site) {
  return device_address(address(host), bytes, bytes > 0 && !if_present, {name, site});
}
