// The limits of a call, as a Job describes them to limit.hpp. Nothing here depends on the
// instruction set.
#pragma once

#include "kernels/gas/gas_set.hpp"

namespace cweno::kernels {

template <class T>
struct Bounds {
  T floor;
  T ceiling;
};

// The kinds of bounds that a cell takes from the data around it: see bounds.hpp.
enum class Local {
  none,
  monotone,
  bounded,
  short_run,  // within twice the range of a run of under five cells
  given,      // in Line::range
};

// The map from a polynomial's coefficients 1 to `degree` to its Bernstein coefficients, less its
// mean. The polynomial lies within their range in the whole cell.
template <class T>
struct Bernstein {
  int degree;
  // Row j gives Bernstein coefficient degree / 2 + j. Coefficient degree / 2 - j has the same row,
  // with the odd terms negated.
  T matrix[max_radius + 1][max_degree];
  T most[max_degree];  // the largest magnitude in each column
};

template <class T>
struct Limiter {
  std::span<const Bounds<T>> bounds{};  // none, one for all the fields, or one for each
  Local local = Local::none;
  Gas<T> gas{};             // it has no fields unless a gas is kept positive
  bool one_factor = false;  // whether all the fields of a cell are scaled alike
  bool one_count = false;   // a cell counts once, however many of its fields change

  // Whether to write the bounds of the bounded limit into rows 0 and 1 of the first line's
  // `values`.
  bool reports_bounds = false;

  // The next four members say at which points of a cell the limits hold.
  bool faces = false;
  int samples = 0;
  T step_weight = 0;                    // c / (1 - 2 c) for a Courant number c
  const Bernstein<T>* whole = nullptr;  // set if they hold in the whole cell
  Wanted changes{};                     // the results that are scaled
};

}  // namespace cweno::kernels
