// Gives meaning to the specifiers that no macro can express. A __shared__ or __device__ variable
// becomes an ordinary static one that is announced to the emulator, with its name and size.
#pragma once

#include "source.h"

inline bool is_memory_specifier(Token token) {
  return token == "__device__" || token == "__constant__" || token == "__managed__" ||
         token == "__shared__";
}

inline bool takes_parentheses(Token token) {
  return token == "__attribute__" || token == "alignas" || token == "decltype" ||
         token == "__typeof__" || token == "typeof" || token == "__launch_bounds__";
}

struct Declaration {
  int first = 0, end = 0;     ///< `end` is the semicolon
  std::vector<int> names;     ///< none for a function
  std::vector<int> followers; ///< the comma or semicolon after each declarator

  int find(const Source &source, Token word) const {
    for (int at = first; at < names.front(); at++)
      if (source[at] == word)
        return at;
    return -1;
  }
};

inline bool opens_pointer_declarator(const Source &source, int at) {
  return source[at + 1] == "*" && is_identifier(source[at + 2]) && source[at + 3] == ")";
}

/// The variables that the declaration around `specifier` declares.
inline Declaration read_declaration(const Source &source, int specifier) {
  Declaration declaration;
  declaration.first = specifier;
  while (declaration.first > 0 && !source.is_one_of(declaration.first - 1, ";{}:"))
    declaration.first--;
  int name = -1, angles = 0;
  bool in_initializer = false;
  for (int at = specifier + 1; at < source.size(); at = source.after(at)) {
    const Token token = source[at];
    if (token == ";" || (token == "," && angles == 0)) {
      if (name < 0 || angles != 0)
        return {};
      declaration.names.push_back(name);
      declaration.followers.push_back(declaration.end = at);
      in_initializer = false;
      if (token == ";")
        return declaration;
    } else if (in_initializer) {
      continue;
    } else if (token == "{" && (name < 0 || angles != 0)) {
      return {}; // the body of a function, after a `<` that was a comparison
    } else if (takes_parentheses(token)) {
      at++;
    } else if (token == "<" || token == ">" || angles > 0) {
      angles += (token == "<") - (token == ">");
    } else if (token == "(" && opens_pointer_declarator(source, at)) {
      name = at + 2;
      at = source.after(at);
    } else if (token == "(" || token == "operator") {
      return {};
    } else if (token == "=") {
      in_initializer = true;
    } else if (is_identifier(token)) {
      name = at;
    }
  }
  return {};
}

inline void announce(Source &source, const Declaration &declaration, const std::string &function,
                     bool in_function) {
  for (const int at : declaration.names) {
    const std::string name(source[at]);
    if (!in_function)
      source.append(declaration.end,
                    " [[maybe_unused]] static bool acc2cuda_declared_" + std::to_string(at) + " =");
    source.append(declaration.end, " ::acc2cuda_emulator::" + function + "(&" + name + ", sizeof " +
                                       name + ", \"" + name + "\");");
  }
}

/// Every `extern __shared__` array starts at the block's dynamic shared memory.
inline void rewrite_dynamic_shared(Source &source, const Declaration &declaration,
                                   bool in_function) {
  if (in_function)
    source.replace(declaration.find(source, "extern"), "");
  for (size_t i = 0; i < declaration.names.size(); i++) {
    const std::string name(source[declaration.names[i]]);
    if (in_function)
      source.replace(declaration.names[i], "(&" + name + ")");
    source.prepend(declaration.followers[i],
                   in_function ? " = reinterpret_cast<decltype(" + name +
                                     ")>(::acc2cuda_emulator::dynamic_shared)"
                               : " __asm__(\"acc2cuda_emulator_dynamic_shared\")");
  }
}

inline void rewrite_memory_specifier(Source &source, int at, bool in_function) {
  source.replace(at, "");
  if (is_memory_specifier(source[at + 1]) && source[at] == "__device__")
    return;
  const bool is_on_lambda = source.is_one_of(at - 1, ")]") && source.is_one_of(at + 1, "({");
  const Declaration declaration = is_on_lambda ? Declaration() : read_declaration(source, at);
  if (declaration.names.empty() || declaration.find(source, "template") >= 0)
    return;
  const bool is_extern = declaration.find(source, "extern") >= 0;
  if (source[at] != "__shared__") {
    if (!is_extern)
      announce(source, declaration, "declare_device", in_function);
  } else if (is_extern) {
    rewrite_dynamic_shared(source, declaration, in_function);
  } else {
    if (declaration.find(source, "static") < 0)
      source.replace(at, "static");
    announce(source, declaration, "declare_shared", in_function);
  }
}

inline void rewrite_launch_bounds(Source &source, int at) {
  const int end = source.after(at + 1);
  int body = end;
  while (body < source.size() && !source.is_one_of(body, "{;"))
    body = source.after(body);
  if (source[body] == "{")
    source.append(body, " ::acc2cuda_emulator::launch_bounds" + source.spelling(at + 1, end) + ";");
  for (; at < end; at++)
    source.replace(at, "");
}

/// The C++ library spells GCC's attribute the same way, so this cannot be a macro.
inline void rewrite_noinline(Source &source, int at) {
  if (!source.is_one_of(at - 1, "(,[") && source[at - 1] != "::")
    source.replace(at, "__attribute__((noinline))");
}
