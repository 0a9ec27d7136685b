// Copies between the caller's memory and scratch space, where the kernels need adjacent cells.
// Lines, fluxes, shifts and boxes all gather a row with its ghost cells here.
#pragma once

#include <algorithm>

#include "kernels/simd/rows.hpp"
#include "src/plan/boundary.hpp"

namespace cweno::detail {

template <class T, class Element>
void copy_strided(const T* from, kernels::Index from_step, Element* to, kernels::Index to_step,
                  kernels::Index count) {
  if (count == 1) {
    *to = static_cast<Element>(*from);
  } else if (from_step == 1 && to_step == 1) {
    std::copy_n(from, count, to);
  } else {
#pragma GCC unroll 4
    for (kernels::Index i = 0; i < count; ++i)
      to[i * to_step] = static_cast<Element>(from[i * from_step]);
  }
}

// A line in the caller's memory.
template <class T>
struct Strided {
  T* first;
  kernels::Index stride;

  template <class Element>
  void operator()(kernels::Index cell, kernels::Index count, Element* to) const {
    copy_strided(first + cell * stride, stride, to, 1, count);
  }
};

// Gathers `count` cells from cell `first` on, of a line that has `length`. copy(cell, count, to)
// copies cells that the line has, as a Strided does. Those beyond its ends are ghost cells by the
// rules of `ends`. Beyond an end that has no rule, they repeat the last cell.
template <class Element>
void gather_row(const auto& copy, kernels::Index length, const Ends& ends, bool is_odd,
                kernels::Index first, kernels::Index count, Element* to) {
  using kernels::Index;
  for (Index k = 0, taken = 0; k < count; k += taken) {
    const Index place = first + k;
    const Ends::Source source = ends.source(place, length);
    if (source.cell == place || ends.lower == Boundary::periodic) {
      copy(source.cell, taken = std::min(length - source.cell, count - k), to + k);
      continue;
    }
    copy(source.cell, 1, to + k);
    // A mirror's ghosts differ from each other. Those of any other rule are all the same.
    const bool is_below = place < 0;
    const bool is_mirror = (is_below ? ends.lower : ends.upper) == Boundary::mirror;
    taken = is_mirror ? 1 : std::min(is_below ? -place : count, count - k);
    std::fill_n(to + k, taken, source.image_of(to[k], is_odd));
  }
}

}  // namespace cweno::detail
