// A preprocessed file as tokens, with edits that never add or remove a line.
#pragma once

#include "tokens.h"
#include <map>
#include <string>

class Source {
public:
  explicit Source(std::string_view text) : text(text), tokens(tokenize(text)) {}

  int size() const { return int(tokens.size()); }

  /// Empty outside the file.
  Token operator[](int at) const { return at >= 0 && at < size() ? tokens[at] : Token(); }

  bool opens(int at) const { return is_one_of(at, "([{"); }
  bool closes(int at) const { return is_one_of(at, ")]}"); }
  bool is_one_of(int at, std::string_view characters) const {
    return (*this)[at].size() == 1 && characters.find(tokens[at][0]) != characters.npos;
  }

  /// The bracket that matches the one at `at`, in either direction.
  int partner(int at) const {
    const int step = opens(at) ? 1 : -1;
    for (int depth = 0; at >= 0 && at < size(); at += step)
      if ((depth += opens(at) - closes(at)) == 0)
        break;
    return at;
  }

  /// The token after `at`, or after the whole group that it opens.
  int after(int at) const { return (opens(at) ? partner(at) : at) + 1; }

  /// Tokens `first` up to `end` on one line.
  std::string spelling(int first, int end) const {
    std::string joined;
    for (int at = first; at < end && at < size(); at++) {
      if (at > first && tokens[at - 1].data() + tokens[at - 1].size() != tokens[at].data())
        joined += ' ';
      joined += tokens[at];
    }
    return joined;
  }

  void replace(int at, std::string_view replacement) { edit(at) = replacement; }
  void prepend(int at, std::string_view addition) { edit(at).insert(0, addition); }
  void append(int at, std::string_view addition) { edit(at) += addition; }

  std::string edited() const {
    std::string result;
    const char *copied = text.data();
    for (const auto &[at, replacement] : edits) {
      if (at < 0 || at >= size())
        continue; // unbalanced input, which the compiler will report
      result.append(copied, tokens[at].data()).append(replacement);
      copied = tokens[at].data() + tokens[at].size();
    }
    return result.append(copied, text.data() + text.size());
  }

private:
  std::string &edit(int at) { return edits.try_emplace(at, (*this)[at]).first->second; }

  std::string_view text;
  std::vector<Token> tokens;
  std::map<int, std::string> edits;
};
