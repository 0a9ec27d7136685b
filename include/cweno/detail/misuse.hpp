// Throws the error for a wrong argument, for every check in the library, the bindings and the apps.
// By convention a message names the argument, its value and the rule that it breaks.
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
    // The loop finds the fewest digits, from 6, that read back as the same number. Some standard
    // libraries lack the std::to_chars that would do so.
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

// Throws std::invalid_argument with the parts, which are text or numbers, joined as its message.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void misuse(Parts... parts) {
  std::string message;
  (append(message, parts), ...);
  throw std::invalid_argument(message);
}

}  // namespace cweno::detail
