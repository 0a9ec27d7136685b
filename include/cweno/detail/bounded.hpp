// The bounds of the bounded limit on equal cells, for kernels/limits/bounds.hpp and the header-only
// form. The limit is ours, after Colella and Sekora's test for a smooth extremum. Where the three
// nearest parabolas bend alike, the range of a cell and its neighbours makes room for the peak that
// the least bend implies.
#pragma once

#include "cweno/detail/arithmetic.hpp"

namespace cweno::detail {

template <class T>
struct Interval {
  T least, most;

  CWENO_INLINE void include(const T& x) {
    least = smaller(least, x);
    most = larger(most, x);
  }
};

// Returns the minmod of the numbers whose range is `all`: the one nearest to 0 if they have one
// sign, and otherwise 0.
template <class T>
CWENO_INLINE T minmod(const Interval<T>& all) {
  const T zero(ScalarOf<T>{0});
  return larger(all.least, zero) + smaller(all.most, zero);
}

// Widens the range of a cell and its neighbours by `down` <= 0 and `up` >= 0, but not across zero.
template <class T>
CWENO_INLINE Interval<T> widened(const Interval<T>& range, const T& down, const T& up) {
  const T zero(ScalarOf<T>{0});
  const T least = range.least + down, most = range.most + up;
  return {Arithmetic<T>::if_less(range.least, zero, least, larger(least, zero)),
          Arithmetic<T>::if_less(zero, range.most, most, smaller(most, zero))};
}

// Returns the second difference of three adjacent averages.
template <class T>
CWENO_INLINE T bend_of(const T& a, const T& b, const T& c) {
  return (c - b) - (b - a);
}

// Returns how far a peak with this bend may lie below the range of the averages, and above it.
template <class T>
CWENO_INLINE Interval<T> room_for_a_peak(const T& bend) {
  const T zero(ScalarOf<T>{0});
  const T peak = T(ScalarOf<T>{-0.25}) * bend;
  return {smaller(peak, zero), larger(peak, zero)};
}

// Returns the bounds of cell 0, given the average u(j) of each cell j. The least bend is
//
//   c = minmod(s_-1, s_0, s_1),   where s_j = u_(j+1) - 2 u_j + u_(j-1).
//
// The range of u_-1, u_0 and u_1 is widened by |c| / 4: upward if c < 0, and downward if c > 0. A
// stencil of three cells has one parabola, and so makes no room.
template <class T, int Radius, class Averages>
CWENO_INLINE Interval<T> bounded_on_equal_cells(const Averages& u) {
  Interval<T> range{u(0), u(0)};
  range.include(u(1));
  range.include(u(-1));
  if constexpr (Radius < 2) return range;
  const auto bend = [&](int j) { return bend_of<T>(u(j - 1), u(j), u(j + 1)); };
  Interval<T> bends{bend(-1), bend(-1)};
  bends.include(bend(0));
  bends.include(bend(1));
  auto [down, up] = room_for_a_peak(minmod(bends));
  return widened(range, down, up);
}

}  // namespace cweno::detail
