#pragma once

#include <algorithm>
#include <cstddef>

#include "cweno/ghosts.hpp"

namespace cweno::detail {

// The cell of a line of n that stands for cell i, which may lie beyond its ends.
inline std::ptrdiff_t source_cell(Boundary rule, std::ptrdiff_t i, std::ptrdiff_t n) {
  if (i >= 0 && i < n) return i;
  if (rule != Boundary::periodic && rule != Boundary::mirror)
    return std::clamp<std::ptrdiff_t>(i, 0, n - 1);
  const std::ptrdiff_t period = rule == Boundary::mirror ? 2 * n : n;
  while (i < 0) i += period;
  while (i >= period) i -= period;
  return i < n ? i : period - 1 - i;
}

}  // namespace cweno::detail
