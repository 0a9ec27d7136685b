// The points of a cell at which limits hold, and the scaling that keeps them.
#pragma once

#include "kernels/stages/bounds.hpp"

namespace cweno::kernels::inline CWENO_PATH {

using Numbers = std::numeric_limits<Real>;

// In the usual cases these are constants, and the loops over them vanish.
struct Points {
  bool faces;
  int samples;
  Real interior;
  const Bernstein<Real>* whole;

  // Calls visit(state) for each point that a call returns or a remap averages. state(line) is its
  // value.
  void for_each(Index i, const auto& visit) const {
    if (faces) {
      visit([&](const Line<Real>& line) { return load_once(line.out[lower].data + i); });
      visit([&](const Line<Real>& line) { return load_once(line.out[upper].data + i); });
    }
    for (int k = 0; k < samples; ++k)
      visit([&](const Line<Real>& line) { return load_once(line.out[values][k] + i); });
    for (int k = 0; whole != nullptr && k <= whole->degree; ++k) {
      visit([&](const Line<Real>& line) {
        const int place = k - whole->degree / 2;
        const Real* factors = whole->matrix[std::abs(place)];
        V odd(0), even(0);
        for (int n = whole->degree; n > 0; n -= 2) {
          even = fused(V(factors[n - 1]), load(line.out[coefficients][n] + i), even);
          odd = fused(V(factors[n - 2]), load(line.out[coefficients][n - 1] + i), odd);
        }
        return load(line.out[coefficients][0] + i) + (place < 0 ? even - odd : even + odd);
      });
    }
  }

  // The state that the faces leave for the rest of the cell, in a step at the Courant number.
  [[nodiscard]] V inner(const Line<Real>& line, Index i) const {
    const V mean = load(line.averages[0] + i);
    return mean - V(interior) * ((load(line.out[lower].data + i) - mean) +
                                 (load(line.out[upper].data + i) - mean));
  }

  // A cell's points are all NaN or none is. Then its extremes are too, and it passes.
  [[nodiscard]] Interval extremes(const Line<Real>& line, Index i) const {
    Interval found = range_of(line, 0, 0, i);
    for_each(i, [&](const auto& state) { found.include(state(line)); });
    return found;
  }

  // Holds the extremes and the interior state, and is quicker to find.
  [[nodiscard]] Interval enclosure(const Line<Real>& line, Index i) const {
    Interval found = Points{faces, samples, 0, nullptr}.extremes(line, i);
    if (interior != 0) found.include(inner(line, i));
    if (whole == nullptr) return found;
    V reach(0);
    unrolled<1, max_degree + 1>([&]<int N>() {
      if (N <= whole->degree)
        reach = fused(V(whole->most[N - 1]), magnitude(load(line.out[coefficients][N] + i)), reach);
    });
    const V level = load(line.out[coefficients][0] + i);
    return {smaller(found.least, level - reach), larger(found.most, level + reach)};
  }
};

// p becomes mean + factor (p - mean) in the lanes of `scaled`. In those of `touched`, each point is
// then clamped to bounds_at(its place in a line), which takes up the rounding.
CWENO_INLINE void scale(const Line<Real>& line, const Limiter<Real>& limiter, Index i, Mask scaled,
                        Mask touched, const V& factor, const auto& bounds_at) {
  const V mean = load(line.averages[0] + i);
  const Mask constant = scaled && factor == V(0);  // even if the points are NaN
  const auto change = [&](int result, int row, bool with_mean) {
    Real* place = line.out[result][row] + i;
    const V old = load(place);
    const V about = with_mean ? mean : V(0);
    V value = select(
        scaled,
        smaller(larger(about, old), larger(smaller(about, old), about + factor * (old - about))),
        old);
    if (result == values ? limiter.samples > 0 : limiter.faces && kinds[result] == Kind::state) {
      const Interval bounds =
          bounds_at([&](const Line<Real>& of) { return load(of.out[result][row] + i); });
      value = select(touched, smaller(bounds.most, larger(bounds.least, value)), old);
    }
    store(place, select(constant, about, value));
  };
  if (limiter.changes.faces_only) {
    change(lower, 0, true);
    return change(upper, 0, true);
  }
  limiter.changes.for_each_linear(change);
  if (!limiter.changes[limited]) return;
  Real* marks = line.out[limited].data + i;
  store(marks, select(touched, V(1), load(marks)));
}

}  // namespace cweno::kernels::inline CWENO_PATH
