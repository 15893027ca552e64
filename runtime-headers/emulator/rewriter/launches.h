// Turns `kernel<<<shape>>>(arguments)` into the call that detail/launch.h describes.
#pragma once

#include "source.h"

inline bool is_triple(const Source &source, int at, Token bracket) {
  return source[at] == bracket && source[at + 1] == bracket && source[at + 2] == bracket;
}

inline bool opens_launch(const Source &source, int at) {
  return is_triple(source, at, "<") && source[at - 1] != "operator";
}

inline bool is_name(Token token) {
  return is_identifier(token) && token != "return" && token != "else" && token != "do";
}

inline int start_of_template_arguments(const Source &source, int close) {
  int at = close;
  for (int depth = 0; at >= 0; at--) {
    if (source.closes(at))
      at = source.partner(at);
    else if ((depth += (source[at] == ">") - (source[at] == "<")) == 0)
      break;
  }
  return at;
}

/// The first token of the postfix expression that ends with `last`.
inline int start_of_kernel(const Source &source, int last) {
  if (source[last] == ")")
    return source.partner(last);
  if (source[last] == "]")
    return start_of_kernel(source, source.partner(last) - 1);
  int at = source[last] == ">" ? start_of_template_arguments(source, last) - 1 : last;
  if (source[at - 1] == "template")
    at--;
  if (source[at - 1] == "." || source[at - 1] == "->")
    return start_of_kernel(source, at - 2);
  if (source[at - 1] != "::")
    return at;
  const bool is_qualified = is_name(source[at - 2]) || source[at - 2] == ">";
  return is_qualified ? start_of_kernel(source, at - 2) : at - 1;
}

inline std::string escaped(const std::string &text) {
  std::string result;
  for (const char c : text) {
    if (c == '"' || c == '\\')
      result += '\\';
    result += c == '\n' ? ' ' : c;
  }
  return result;
}

inline std::string argument_spellings(const Source &source, int open) {
  std::string result;
  const int close = source.partner(open);
  for (int first = open + 1, at = first; at <= close; at = source.after(at)) {
    if (at == close || source[at] == ",") {
      result += escaped(source.spelling(first, at)) + "\\n";
      first = at + 1;
    }
  }
  return result;
}

inline void rewrite_launch(Source &source, int open) {
  int close = open + 3;
  while (!is_triple(source, close, ">") || source[close + 3] != "(") {
    if (close >= source.size() || source[close] == ";")
      return; // not a launch; the compiler will say what is wrong with it
    close = source.after(close);
  }
  const int first = start_of_kernel(source, open - 1);
  const std::string kernel = source.spelling(first, open);
  source.prepend(first, " ::acc2cuda_emulator::launcher([=](auto... acc2cuda_values) { ");
  source.replace(open, "(acc2cuda_values...); }, ");
  source.replace(open + 1, "[=](auto acc2cuda_type_of) -> decltype(acc2cuda_type_of(" + kernel +
                               ")) { return nullptr; }, ");
  source.replace(open + 2, '"' + escaped(kernel) + "\", \"" +
                               argument_spellings(source, close + 3) +
                               "\", ::acc2cuda_emulator::Shape(");
  source.replace(close, ")");
  source.replace(close + 1, ")");
  source.replace(close + 2, "");
}
