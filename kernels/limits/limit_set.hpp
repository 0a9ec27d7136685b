// The limits of a call, as the rest of the library describes them to the kernels.
#pragma once

#include "kernels/gas/gas_set.hpp"

namespace cweno::kernels {

template <class T>
struct Bounds {
  T floor;
  T ceiling;
};

// Bounds that follow the data.
enum class Local {
  none,
  monotone,
  bounded,
  short_run,  // within twice the range of a run of under five cells
  given,      // in Line::range
};

// Bernstein's coefficients from a polynomial's own, less its mean. It lies within their range.
template <class T>
struct Bernstein {
  int degree;
  T matrix[max_radius + 1][max_degree];  // from the middle one up; the rest are their mirror images
  T most[max_degree];                    // the largest entry of each column
};

template <class T>
struct Limiter {
  std::span<const Bounds<T>> bounds{};  // none, one for all the fields, or one for each
  Local local = Local::none;
  Gas<T> gas{};             // of no fields, unless it is kept positive
  bool one_factor = false;  // for all the fields
  bool one_count = false;   // a cell counts once, however many of its fields change

  bool reports_bounds = false;  // in the first two rows of the values

  // Where the limits hold.
  bool faces = false;
  int samples = 0;
  T step_weight = 0;                    // c / (1 - 2 c) for a Courant number c
  const Bernstein<T>* whole = nullptr;  // for the whole cell
  Wanted changes{};                     // the results that are scaled
};

}  // namespace cweno::kernels
