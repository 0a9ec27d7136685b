// Numbers the results that the kernels can give for each cell, from the table of cweno/arrays.h. A
// call says in a Wanted which of them it needs.
#pragma once

#include <array>

#include "cweno/arrays.h"

namespace cweno::kernels {

#define CWENO_RESULT_NAME(name, ...) name,
enum Result : int { CWENO_OUTPUTS(CWENO_RESULT_NAME, CWENO_SKIP) results };

// A result's kind tells the projections and the limits what to do with it.
enum class Kind {
  state,      // a value of the polynomial, or a mean of it
  expansion,  // its coefficients, of which the first holds the mean
  weight,     // a share in the blend; where cells are projected, it is a wave's
  flag,
};

#define CWENO_RESULT_KIND(name, NAME, element, rows, kind, help) Kind::kind,
inline constexpr Kind kinds[] = {CWENO_OUTPUTS(CWENO_RESULT_KIND, CWENO_SKIP)};

// The number of rows of each result, which is 0 if it is not wanted. The two faces are always
// wanted together.
struct Wanted {
  std::array<int, results> rows{};
  // Whether the faces are all that a sweep must give. `limited` may be wanted too, as the limits
  // set it.
  bool faces_only = false;

  [[gnu::always_inline]] bool operator[](int result) const { return rows[result] > 0; }

  // Calls visit(result, row, whether it holds the mean) for each row that is linear in the
  // polynomial.
  [[gnu::always_inline]] void for_each_linear(const auto& visit) const {
    for (int result = 0; result < results; ++result) {
      if (kinds[result] != Kind::state && kinds[result] != Kind::expansion) continue;
      for (int row = 0; row < rows[result]; ++row)
        visit(result, row, kinds[result] == Kind::state || row == 0);
    }
  }
};

}  // namespace cweno::kernels
