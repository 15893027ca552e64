#include "races.h"
#include "../library/observer.h"
#include <cstring>

namespace acc2cuda_emulator {

Ordering ordering;
bool has_suspects;

struct Suspect {
  Access access; ///< its address is 0 when there is none
  Address other_instruction;
  bool other_writes, is_between_blocks, is_update;
  char old_value[16];
};

static Suspect read_suspect, write_suspect;

static Suspect suspect_of(const Access &access, const History &history, bool with_writer) {
  has_suspects = true;
  const Address writer = code_origin() + history.write_instruction;
  const std::uint32_t time = with_writer ? history.write_time : history.read_time;
  return {access, with_writer ? writer : 0, with_writer, !ordering.is_in_this_block(time), false,
          {}};
}

static void report_race(const Suspect &suspect) {
  const Unwatched unwatched;
  const Access &access = suspect.access;
  if (!is_news("race", access))
    return;
  Finding finding{"race", "", subject_at(access.address, access.bytes)};
  finding.between = suspect.is_between_blocks ? "gangs" : "threads";
  finding.is_update = suspect.is_update;
  finding.other_positions = positions_of({suspect.other_instruction});
  const std::string data = finding.subject.describe("the same memory");
  const std::string one = suspect.is_between_blocks ? "block" : "thread";
  if (access.is_write && suspect.other_writes)
    finding.message = "two " + one + (suspect.is_update ? "s update " : "s write ") + data;
  else
    finding.message = "one " + one + " writes " + data + " and another reads it";
  finding.message += ", with nothing to order them";
  report_access(finding, access);
}

static size_t compared_bytes(const Suspect &suspect) {
  return std::min(suspect.access.bytes, sizeof suspect.old_value);
}

static void settle_read() {
  if (read_suspect.access.address)
    report_race(read_suspect);
  read_suspect.access.address = 0;
}

static void settle_write() {
  const Suspect &suspect = write_suspect;
  if (suspect.access.address &&
      (suspect.is_update ||
       std::memcmp(bytes_at(suspect.access.address), suspect.old_value, compared_bytes(suspect))))
    report_race(suspect);
  write_suspect.access.address = 0;
}

void settle_suspects() {
  settle_read();
  settle_write();
  has_suspects = false;
}

static void suspect_read(const Access &access, const History &history) {
  if (read_suspect.access.address == access.address)
    return;
  settle_read();
  read_suspect = suspect_of(access, history, true);
}

static void suspect_write(const Access &access, const History &history, bool with_writer) {
  // The words of one wide store come one by one, and all before the store.
  if (write_suspect.access.address == access.address)
    return;
  settle_write();
  write_suspect = suspect_of(access, history, with_writer);
  std::memcpy(write_suspect.old_value, bytes_at(access.address), compared_bytes(write_suspect));
  if (read_suspect.access.address == access.address) {
    write_suspect.is_update = true;
    read_suspect.access.address = 0;
  }
}

static void note_atomic_read(Address address, History &history) {
  if (ordering.is_in_this_kernel(history.write_time) && history.writer & atomic_bit)
    ordering.has_acquired = true;
  if (read_suspect.access.address == address && !read_suspect.access.is_atomic)
    read_suspect.access.address = 0;
  if (ordering.is_in_this_block(history.read_time) &&
      (history.reader & thread_bits) == ordering.thread)
    history.read_time = 0;
}

static bool conflicts(std::uint32_t time, Tag earlier, Tag own) {
  return !ordering.precedes(time, earlier) && (earlier & own) >> bytes_shift & 0xf &&
         !(earlier & own & atomic_bit);
}

void check_for_race(const Access &access, History &history, unsigned bytes) {
  const Tag tag = tag_of(bytes, access.is_atomic);
  if (access.is_atomic && !access.is_write)
    note_atomic_read(access.address, history);
  const bool with_writer = conflicts(history.write_time, history.writer, tag);
  if (access.is_write) {
    if (with_writer || conflicts(history.read_time, history.reader, tag))
      suspect_write(access, history, with_writer);
    record_write(history, tag, access.instruction);
  } else {
    if (with_writer)
      suspect_read(access, history);
    record_read(history, tag);
  }
}

} // namespace acc2cuda_emulator
