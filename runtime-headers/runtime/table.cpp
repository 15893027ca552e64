#include "table.h"
#include "emulator_hooks.h"
#include "pins.h"
#include <algorithm>
#include <cstring>

namespace acc2cuda::runtime {
namespace {

template <class Map> bool has_key_in(const Map &map, Range range) {
  auto next = map.lower_bound(range.begin);
  return next != map.end() && next->first < range.end;
}

template <class Map> void erase_keys_in(Map &map, Range range) {
  map.erase(map.lower_bound(range.begin), map.lower_bound(range.end));
}

void erase_entry(std::multimap<Address, Block *> &map, Address key, const Block &block) {
  auto [first, last] = map.equal_range(key);
  map.erase(std::find_if(first, last, [&](auto &entry) { return entry.second == &block; }));
}

std::string describe(Range host) {
  return format("%zu bytes at %p", host.size(), pointer(host.begin));
}

} // namespace

void fail_absent(Range host, Label label) {
  std::string extent = host.empty() ? format("at %p", pointer(host.begin)) : describe(host);
  fail(label.site,
       format("%s is not present on the device (%s)\n"
              "help: name it, with its extent, in a copy, copyin or create clause here or earlier; "
              "if the program was built for managed memory, translate it with --memory managed",
              quoted_name(label).c_str(), extent.c_str()));
}

void fail_partly_present(Range host, const Block &block, Label label) {
  fail(label.site,
       format("%s is only partly present on the device (%s)\n"
              "note: it overlaps %s (%s), from %s\n"
              "help: widen that earlier section to hold both, or end its lifetime first",
              quoted_name(label).c_str(), describe(host).c_str(), quoted_name(block.label).c_str(),
              describe(block.host).c_str(), block.label.site));
}

void fail_scattered(Label label) {
  fail(label.site,
       format("%s is on the device in separate sections, which one pointer cannot reach\n"
              "help: name one of them in a present clause, or put one section that spans them on "
              "the device",
              quoted_name(label).c_str()));
}

Block *Table::containing(Address host) {
  auto next = blocks.upper_bound(host);
  return next != blocks.end() && next->second.host.contains(host) ? &next->second : nullptr;
}

std::vector<Block *> Table::overlapping(Range host) {
  std::vector<Block *> found;
  for (auto next = blocks.upper_bound(host.begin);
       next != blocks.end() && next->second.host.overlaps(host); ++next)
    found.push_back(&next->second);
  return found;
}

Block *Table::holding(Range host, Label label) {
  auto next = blocks.upper_bound(host.begin);
  if (next == blocks.end() || !next->second.host.overlaps(host))
    return nullptr;
  if (!next->second.host.contains(host))
    fail_partly_present(host, next->second, label);
  return &next->second;
}

// The base of a section may lie in an unrelated block, so a section's own claim comes first.
Block *Table::indexed_by(Address base, Label label) {
  Block *around = containing(base);
  auto [first, last] = by_outside_base.equal_range(base);
  if (first == last || (around && around->host.begin == base))
    return around;
  if (std::next(first) != last)
    fail_scattered(label);
  return first->second;
}

std::set<const Block *> Table::reachable(const Piece &piece, bool deep) {
  std::vector<Block *> unvisited = overlapping(piece.range);
  if (piece.range.empty())
    unvisited.push_back(containing(piece.base));
  for (auto [next, last] = by_outside_base.equal_range(piece.base); next != last; ++next)
    unvisited.push_back(next->second);
  std::set<const Block *> found;
  while (!unvisited.empty()) {
    const Block *block = unvisited.back();
    unvisited.pop_back();
    if (!block || !found.insert(block).second || !deep)
      continue;
    for (auto next = attachments.lower_bound(block->host.begin);
         next != attachments.end() && next->first < block->host.end; ++next)
      unvisited.push_back(containing(next->second.target));
  }
  return found;
}

std::optional<Address> Table::to_host(Address device) const {
  auto next = by_device.upper_bound(device);
  if (next == by_device.begin())
    return std::nullopt;
  const Block &block = *std::prev(next)->second;
  if (device - block.device >= block.host.size())
    return std::nullopt;
  return block.host.begin + (device - block.device);
}

Block &Table::create(const Piece &piece, const Action &action) {
  void *memory = pool.allocate(piece.range.size(), pointer(piece.range.begin), action);
  emulator_elements(memory, piece);
  return insert({piece.range, address(memory), memory, action.label, 0, 0, {}});
}

Block &Table::adopt(Range host, Address device, Label label) {
  return insert({host, device, nullptr, label, 0, 0, {}});
}

Block &Table::merge(Range host, const std::vector<Block *> &parts, const Action &action) {
  for (const Block *part : parts)
    host = host.hull(part->host);
  // The parts may differ in type, so each must be as aligned as it is on the host.
  size_t skew = host.begin % alignof(std::max_align_t);
  void *memory = pool.allocate(skew + host.size(), pointer(host.begin - skew), action);
  Block whole{host, address(memory) + skew, memory, parts.front()->label, 0, 0, {}};
  std::vector<Address> bases;
  for (Block *part : parts) {
    copy_on_device(pointer(whole.to_device(part->host.begin)), pointer(part->device),
                   part->host.size(), action);
    whole.structured += part->structured;
    bases.insert(bases.end(), part->outside_bases.begin(), part->outside_bases.end());
    the<Pins>().release(part, action);
    pool.release(part->allocation, action);
    forget(*part);
  }
  Block &block = insert(whole);
  for (Address base : bases)
    add_base(block, base);
  for (auto &[slot, attachment] : attachments)
    if (host.contains(attachment.target))
      unwritten[slot] = attachment.value = block.to_device(load_pointer(slot));
  return block;
}

void Table::add_base(Block &block, Address base) {
  std::vector<Address> &bases = block.outside_bases;
  if (block.host.contains(base) || std::find(bases.begin(), bases.end(), base) != bases.end())
    return;
  bases.push_back(base);
  by_outside_base.insert({base, &block});
}

void Table::erase(Block &block, const Action &action) {
  erase_keys_in(attachments, block.host);
  erase_keys_in(unwritten, block.host);
  the<Pins>().release(&block, action);
  pool.release(block.allocation, {action.lane, {block.label.name, action.label.site}});
  forget(block);
}

void Table::clear(const Action &action) {
  while (!blocks.empty())
    erase(blocks.begin()->second, action);
  empty_sections.clear();
}

void Table::copy(Direction direction, const Piece &piece, const Block &block,
                 const Action &action) {
  if (has_key_in(unwritten, piece.range))
    flush_pointers(action);
  if (!action.lane.synchronous())
    the<Pins>().pin(block.host, &block);
  for (Plane plane : piece.planes()) {
    if (!has_key_in(attachments, plane.range()))
      transfer(direction, plane, block.to_device(plane.start), &block, action);
    else
      for (size_t index = 0; index < plane.height; ++index)
        copy_around_pointers(direction, plane.run(index), block, action);
  }
}

// Goes through a buffer, as an array of structs would otherwise cost a copy per element.
void Table::copy_around_pointers(Direction direction, Range host, const Block &block,
                                 const Action &action) {
  void *device = pointer(block.to_device(host.begin));
  std::string buffer(host.size(), '\0');
  if (direction == Direction::to_host)
    download_now(buffer.data(), device, host.size(), action);
  else
    std::memcpy(buffer.data(), pointer(host.begin), host.size());
  for (auto next = attachments.lower_bound(host.begin);
       next != attachments.end() && next->first + sizeof(Address) <= host.end; ++next) {
    Address value =
        direction == Direction::to_host ? load_pointer(next->first) : next->second.value;
    std::memcpy(&buffer[next->first - host.begin], &value, sizeof value);
  }
  if (direction == Direction::to_host)
    std::memcpy(pointer(host.begin), buffer.data(), host.size());
  else
    upload_now(device, buffer.data(), host.size(), action);
}

bool Table::attach(Address slot, const Block &target) {
  if (!containing(slot))
    return false;
  Address value = target.to_device(load_pointer(slot));
  Attachment &attachment = attachments[slot];
  if (attachment.count > 0 && attachment.value == value) {
    ++attachment.count;
  } else {
    attachment = {1, target.host.begin, value};
    unwritten[slot] = value;
  }
  return true;
}

void Table::detach(Address slot, bool finalize) {
  auto found = attachments.find(slot);
  if (found == attachments.end() || (--found->second.count > 0 && !finalize))
    return;
  attachments.erase(found);
  unwritten[slot] = load_pointer(slot);
}

void Table::flush_pointers(const Action &action) {
  for (auto next = unwritten.begin(); next != unwritten.end();) {
    Address start = next->first;
    const Block &block = *containing(start);
    std::vector<Address> values;
    for (Address slot = start;
         next != unwritten.end() && next->first == slot && slot < block.host.end;
         ++next, slot += sizeof(Address))
      values.push_back(next->second);
    upload_now(pointer(block.to_device(start)), values.data(), values.size() * sizeof(Address),
               {action.lane, {block.label.name, action.label.site}});
  }
  unwritten.clear();
}

Block &Table::insert(Block block) {
  Block &stored = blocks[block.host.end] = block;
  by_device.insert({stored.device, &stored});
  return stored;
}

void Table::forget(Block &block) {
  erase_entry(by_device, block.device, block);
  for (Address base : block.outside_bases)
    erase_entry(by_outside_base, base, block);
  blocks.erase(Address{block.host.end});
}

} // namespace acc2cuda::runtime
