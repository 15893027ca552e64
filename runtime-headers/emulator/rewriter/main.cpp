// Rewrites a preprocessed CUDA or HIP file in place, so that a C++ compiler accepts it. Working
// after the preprocessor covers launches in headers and macros.
#include "declarations.h"
#include "launches.h"
#include <cstdio>

static bool opens_namespace(const Source &source, int brace) {
  if (source[brace - 2] == "extern")
    return true;
  int at = source[brace - 1] == ")" ? source.partner(brace - 1) - 1 : brace - 1;
  while (source[at] != "namespace" && (is_identifier(source[at]) || source[at] == "::"))
    at--;
  return source[at] == "namespace";
}

static std::string rewrite(std::string_view text) {
  Source source(text);
  int depth = 0; // of braces other than namespaces'
  for (int at = 0; at < source.size(); at++) {
    const Token token = source[at];
    if (token == "{")
      depth += depth > 0 || !opens_namespace(source, at);
    else if (token == "}")
      depth -= depth > 0;
    else if (opens_launch(source, at))
      rewrite_launch(source, at);
    else if (is_memory_specifier(token))
      rewrite_memory_specifier(source, at, depth > 0);
    else if (token == "__launch_bounds__")
      rewrite_launch_bounds(source, at);
    else if (token == "__noinline__")
      rewrite_noinline(source, at);
  }
  return source.edited();
}

static bool read_file(const char *path, std::string &text) {
  std::FILE *file = std::fopen(path, "rb");
  if (!file)
    return false;
  char buffer[1 << 16];
  while (const size_t count = std::fread(buffer, 1, sizeof buffer, file))
    text.append(buffer, count);
  const bool failed = std::ferror(file);
  return std::fclose(file) == 0 && !failed;
}

static bool write_file(const char *path, const std::string &text) {
  std::FILE *file = std::fopen(path, "wb");
  if (!file)
    return false;
  const bool complete = std::fwrite(text.data(), 1, text.size(), file) == text.size();
  return std::fclose(file) == 0 && complete;
}

int main(int count, char **arguments) {
  if (count != 2) {
    std::fputs("usage: rewriter PREPROCESSED-FILE\n", stderr);
    return 2;
  }
  std::string text;
  if (read_file(arguments[1], text) && write_file(arguments[1], rewrite(text)))
    return 0;
  std::perror(arguments[1]);
  return 2;
}
