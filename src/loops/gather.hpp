// Copies between the caller's memory and scratch space, where the kernels need adjacent cells.
#pragma once

#include <algorithm>

#include "kernels/simd/rows.hpp"
#include "src/plan/boundary.hpp"

namespace cweno::detail {

template <class T>
struct Strided {
  T* first;
  kernels::Index stride;
};

template <class T, class Element>
void copy_strided(const T* from, kernels::Index from_step, Element* to, kernels::Index to_step,
                  kernels::Index count) {
  if (from_step == 1 && to_step == 1) {
    std::copy_n(from, count, to);
    return;
  }
#pragma GCC unroll 4
  for (kernels::Index i = 0; i < count; ++i)
    to[i * to_step] = static_cast<Element>(from[i * from_step]);
}

// Copies `count` cells from cell `first` on, of a line that has `length`. Those beyond its ends are
// ghost cells by the rules of `ends`. Beyond an end that has no rule they repeat the last cell.
template <class T, class Element>
void gather_row(Strided<const T> line, kernels::Index length, const Ends& ends, bool is_odd,
                kernels::Index first, kernels::Index count, Element* to) {
  using kernels::Index;
  const Index begin = std::clamp<Index>(-first, 0, count);
  const Index end = std::clamp(length - first, begin, count);
  if (begin < end)
    copy_strided(line.first + (first + begin) * line.stride, line.stride, to + begin, 1,
                 end - begin);
  const auto fill_ghosts = [&](Index from, Index until, Boundary rule, Index last_cell) {
    if (rule == Boundary::ghost) {
      std::fill(to + from, to + until, static_cast<Element>(line.first[last_cell * line.stride]));
      return;
    }
    for (Index k = from; k < until; ++k) {
      const Ends::Source source = ends.source(first + k, length);
      to[k] = static_cast<Element>(source.image_of(line.first[source.cell * line.stride], is_odd));
    }
  };
  if (begin > 0) fill_ghosts(0, begin, ends.lower, 0);
  if (end < count) fill_ghosts(end, count, ends.upper, length - 1);
}

}  // namespace cweno::detail
