// The boundary rules: which cell of a line stands for a cell beyond its ends, and with what sign.
// The gathers, the plan's tables and fill_ghosts all ask Ends::source.
#pragma once

#include <cstddef>

#include "cweno/detail/named.hpp"
#include "cweno/ghosts.hpp"

namespace cweno::detail {

// The rules at the two ends of a line.
struct Ends {
  Boundary lower;
  Boundary upper;

  Ends(Boundary lower_rule, Boundary upper_rule) : lower(lower_rule), upper(upper_rule) {
    for (const Boundary rule : {lower, upper})
      checked_index("boundary", rule, static_cast<int>(Boundary::zero) + 1);
    if (either(Boundary::periodic) && lower != upper)
      misuse("boundary is periodic at one end only, but must be so at both or neither");
  }

  [[nodiscard]] bool either(Boundary rule) const { return lower == rule || upper == rule; }

  // Where a cell's average comes from.
  struct Source {
    std::ptrdiff_t cell;
    // The flags share one byte, so that a Source can be copied as soon as it is written.
    bool reflected : 1;
    bool is_zero : 1;
    bool is_absent : 1;  // the end is ghost or one-sided, and `cell` is only a safe one to read

    Source() = default;
    Source(std::ptrdiff_t inner_cell)
        : cell(inner_cell), reflected(false), is_zero(false), is_absent(false) {}

    // `odd` says whether a mirror negates the field.
    [[nodiscard]] bool changes(bool odd) const { return is_zero || (reflected && odd); }
    template <class T>
    [[nodiscard]] T image_of(T average, bool odd) const {
      return is_zero ? 0 : reflected && odd ? -average : average;
    }
  };

  // Returns the source of cell i, which may lie beyond the ends of a line of n cells. On a line
  // that is shorter than a stencil, the rules may apply several times.
  [[nodiscard]] Source source(std::ptrdiff_t i, std::ptrdiff_t n) const {
    if (i >= 0 && i < n) [[likely]]
      return i;
    if (lower == Boundary::periodic && i >= -n && i < 2 * n) return i < 0 ? i + n : i - n;
    Source found{};
    while (i < 0 || i >= n) {
      const Boundary rule = i < 0 ? lower : upper;
      found.reflected ^= rule == Boundary::mirror;
      found.is_zero = rule == Boundary::zero;
      found.is_absent = rule == Boundary::one_sided || rule == Boundary::ghost;
      i = rule == Boundary::periodic ? (i < 0 ? i + n : i - n)
          : rule == Boundary::mirror ? (i < 0 ? -1 - i : 2 * n - 1 - i)
                                     : (i < 0 ? 0 : n - 1);
    }
    found.cell = i;
    return found;
  }
};

}  // namespace cweno::detail
