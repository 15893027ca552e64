// Splits preprocessed C++ into words, literals and punctuation. Line markers and
// pragmas are passed over, and stay in the text.
#pragma once

#include <cctype>
#include <string_view>
#include <vector>

using Token = std::string_view;

inline bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) || c == '_' || c == '$' || (c & 0x80);
}

inline bool is_identifier(Token token) {
  return !token.empty() && is_word_character(token.front()) && is_word_character(token.back()) &&
         !std::isdigit(static_cast<unsigned char>(token.front()));
}

inline size_t end_of_quoted(std::string_view text, size_t open) {
  size_t at = open + 1;
  while (at < text.size() && text[at] != text[open] && text[at] != '\n')
    at += text[at] == '\\' ? 2 : 1;
  return at + 1;
}

inline size_t end_of_raw_string(std::string_view text, size_t quote) {
  const std::string_view delimiter = text.substr(quote + 1, text.find('(', quote) - quote - 1);
  for (size_t at = text.find(')', quote); at != text.npos; at = text.find(')', at + 1)) {
    const size_t end = at + 1 + delimiter.size();
    if (end < text.size() && text[end] == '"' && text.substr(at + 1, delimiter.size()) == delimiter)
      return end + 1;
  }
  return text.size();
}

inline size_t end_of_token(std::string_view text, size_t start) {
  const char first = text[start];
  if (first == '"' || first == '\'')
    return end_of_quoted(text, start);
  if (!is_word_character(first)) {
    const std::string_view pair = text.substr(start, 2);
    return start + (pair == "::" || pair == "->" || pair == "<=" || pair == ">=" ? 2 : 1);
  }
  const bool is_number = std::isdigit(static_cast<unsigned char>(first));
  size_t at = start;
  while (at < text.size() && (is_word_character(text[at]) || (is_number && text[at] == '\'')))
    at++;
  const bool opens_raw_string = at < text.size() && text[at] == '"' && text[at - 1] == 'R';
  return opens_raw_string ? end_of_raw_string(text, at) : at;
}

inline std::vector<Token> tokenize(std::string_view text) {
  std::vector<Token> tokens;
  for (size_t at = 0; at < text.size();) {
    if (text[at] == '#') {
      at = text.find('\n', at);
    } else if (std::isspace(static_cast<unsigned char>(text[at]))) {
      at++;
    } else {
      const size_t end = end_of_token(text, at);
      tokens.push_back(text.substr(at, end - at));
      at = end;
    }
  }
  return tokens;
}
