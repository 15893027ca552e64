// A device's present table: the blocks of host memory that have a copy there, and the pointers in
// them that are attached. Blocks never overlap, so each lookup is one search of an ordered map.
#pragma once

#include "pool.h"
#include "transfer.h"
#include <map>
#include <optional>
#include <set>
#include <vector>

namespace acc2cuda::runtime {

struct Block {
  Range host;
  Address device = 0;
  void *allocation = nullptr; // null where the program brought the memory, with acc_map_data
  Label label;
  long structured = 0, dynamic = 0;   // OpenACC's two reference counts
  std::vector<Address> outside_bases; // of sections that do not start at index zero

  Address to_device(Address at) const { return device + (at - host.begin); }
  bool unused() const { return structured == 0 && dynamic == 0 && allocation; }
};

// The owning device must be current and locked. A block stays in place until it is erased or
// merged.
class Table {
public:
  explicit Table(Pool &pool) : pool(pool) {}

  Block *containing(Address host);
  std::vector<Block *> overlapping(Range host);
  // The block that holds all of `host`, or null if none holds any. It is an error if some is held.
  Block *holding(Range host, Label label);
  // The block that a pointer with this value indexes, or null.
  Block *indexed_by(Address base, Label label);
  // The blocks that hold any of the piece or that its base indexes; if `deep`, all attached to
  // those too.
  std::set<const Block *> reachable(const Piece &piece, bool deep);
  std::optional<Address> to_host(Address device) const;
  const std::map<Address, Block> &all() const { return blocks; }

  Block &create(const Piece &piece, const Action &action);
  Block &adopt(Range host, Address device, Label label);
  // One block for `host` and `parts`, with their contents, counts and attachments.
  Block &merge(Range host, const std::vector<Block *> &parts, const Action &action);
  void add_base(Block &block, Address base);
  void erase(Block &block, const Action &action);
  void clear(const Action &action);

  // Attached pointers keep their host value on the host, and their device value on the device.
  void copy(Direction direction, const Piece &piece, const Block &block, const Action &action);

  // These change the device's copy of the pointer at `slot`, at the next flush. Attach does
  // nothing, and says so, if the pointer is not present.
  bool attach(Address slot, const Block &target);
  void detach(Address slot, bool finalize);
  // The rows of a table then cost one copy together.
  void flush_pointers(const Action &action);

  // Sections of no length that `enter data` named, counted by base. They are present, with no
  // block.
  std::map<Address, long> empty_sections;

private:
  struct Attachment {
    long count;
    Address target; // any host address in the target's block
    Address value;  // of the device's copy
  };

  Block &insert(Block block);
  void forget(Block &block);
  void copy_around_pointers(Direction direction, Range host, const Block &block,
                            const Action &action);

  Pool &pool;
  std::map<Address, Block> blocks; // by host.end
  std::multimap<Address, Block *> by_device;
  std::multimap<Address, Block *> by_outside_base;
  std::map<Address, Attachment> attachments; // by slot
  std::map<Address, Address> unwritten;      // slots, and the values that the device is to have
};

[[noreturn]] void fail_absent(Range host, Label label);
[[noreturn]] void fail_scattered(Label label);
[[noreturn]] void fail_partly_present(Range host, const Block &block, Label label);

} // namespace acc2cuda::runtime
