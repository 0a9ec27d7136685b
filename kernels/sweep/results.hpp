// What the kernels give for each cell, from the table of arrays.
#pragma once

#include <array>

#include "cweno/arrays.h"

namespace cweno::kernels {

#define CWENO_RESULT_NAME(name, ...) name,
enum Result : int { CWENO_OUTPUTS(CWENO_RESULT_NAME, CWENO_SKIP) results };

enum class Kind {
  state,      // a value of the polynomial, or a mean of it
  expansion,  // its coefficients, of which the first holds the mean
  weight,     // belongs to the wave, where cells are projected
  flag,
};

#define CWENO_RESULT_KIND(name, NAME, element, rows, kind, help) Kind::kind,
inline constexpr Kind kinds[] = {CWENO_OUTPUTS(CWENO_RESULT_KIND, CWENO_SKIP)};

// How many rows each result has; 0 if it is not wanted. The two faces come together.
struct Wanted {
  std::array<int, results> rows{};
  bool faces_only = false;  // whether a sweep need give nothing else: the limits set the marks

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
