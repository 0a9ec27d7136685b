// The error for a wrong argument: it names the argument, its value and the rule.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace cweno::detail {

template <class Part>
void append(std::string& message, const Part& part) {
  if constexpr (std::is_integral_v<Part>) {
    message += std::to_string(part);
  } else if constexpr (std::is_floating_point_v<Part>) {
    // Few digits, but enough to tell it from its neighbours. Some libraries lack to_chars for this.
    char digits[32];
    for (int count = 6; count <= 17; ++count) {
      std::snprintf(digits, sizeof digits, "%.*g", count, static_cast<double>(part));
      if (static_cast<Part>(std::strtod(digits, nullptr)) == part) break;
    }
    message += digits;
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
