// The error for a wrong argument: it names the argument, its value and the rule.
#pragma once

#include <charconv>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace cweno::detail {

template <class Part>
void append(std::string& message, const Part& part) {
  if constexpr (std::is_arithmetic_v<Part>) {
    char digits[32];
    message.append(digits, std::to_chars(digits, digits + sizeof digits, part).ptr);
  } else {
    message += part;
  }
}

template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void misuse(Parts... parts) {
  std::string message;
  (append(message, parts), ...);
  throw std::invalid_argument(message);
}

}  // namespace cweno::detail
