// Findings and counts, as lines of JSON in the file that ACC2CUDA_EMULATOR_REPORT names. Without
// one, findings go to stderr and make the exit status 1.
#pragma once

#include "positions.h"
#include <optional>

namespace acc2cuda_emulator {

/// An object. Empty texts and lists of positions are left out.
class Json {
public:
  Json &text(const char *key, const std::string &value);
  Json &number(const char *key, long long value);
  Json &flag(const char *key, bool value);
  Json &list(const char *key, const std::vector<Json> &values);
  Json &positions(const char *key, const Positions &values);
  std::string str() const { return "{" + members + "}"; }

private:
  Json &member(const char *key, const std::string &value);
  std::string members;
};

void write_record(const Json &record);

/// The data that a finding is about.
struct Subject {
  std::string variable, data_site;
  const char *memory = "";
  std::optional<long long> element, mapped_first, mapped_count;
  std::string holder; ///< the variable on the device in which a host pointer was stored

  /// Such as "a[3]", or `anonymous` if there is no name.
  std::string describe(const char *anonymous) const;
};

/// The element `offset` bytes into a variable, for an access of `bytes`.
Subject subject_in(const Label &label, std::ptrdiff_t offset, size_t bytes);

/// Whatever is known of the memory at or around `address`.
Subject subject_at(Address address, size_t bytes);

struct Finding {
  const char *kind;
  std::string message;
  Subject subject = {};
  const char *access = "";
  Positions positions = {}, other_positions = {};
  std::string site = {}; ///< the running kernel's, if empty
  const char *between = "";
  bool is_update = false;
};

/// False if this kind was already found at this place, which is an instruction or a line.
bool is_first(const char *kind, Address place);

void report(const Finding &finding);

} // namespace acc2cuda_emulator
