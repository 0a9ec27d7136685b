// Finds a cell's values at the points where limits hold, and scales its results toward its mean.
// The bounds of limit.hpp and the gas of gas_limit.hpp both use this.
#pragma once

#include "kernels/limits/bounds.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Returns Zhang and Shu's inner state for a step at the Courant number c,
//
//   (mean - c (lower + upper)) / (1 - 2 c) = mean - w ((lower - mean) + (upper - mean)),
//
// where w = c / (1 - 2 c) is `step_weight`. If it and the faces keep a bound, so does the step.
CWENO_INLINE V inner_state(const Line<Real>& line, Index i, const V& step_weight) {
  const V mean = load(line.averages[0] + i);
  return less_product(
      mean, step_weight,
      (load(line.out[lower].data + i) - mean) + (load(line.out[upper].data + i) - mean));
}

// The points at which limits hold, as in Limiter. In the usual cases the members are constants, and
// the compiler removes the loops over them.
struct Points {
  bool faces;
  int samples;
  Real step_weight;
  const Bernstein<Real>* whole;

  // Calls visit(state) for each face, sample and Bernstein coefficient, but not for the inner
  // state. state(line) is that point's value in a field.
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

  // Returns the range of the mean and of the points that for_each visits. A cell's points are all
  // NaN or none is. If they are, so are its extremes, and it passes every test.
  [[nodiscard]] Interval extremes(const Line<Real>& line, Index i) const {
    Interval found = range_of(line, 0, 0, i);
    Points{faces, samples, 0, nullptr}.for_each(
        i, [&](const auto& state) { found.include(state(line)); });
    if (whole == nullptr) return found;
    // A Bernstein coefficient and its mirror image differ only in the sign of their odd part, so
    // the extremes of a pair are even +- |odd|. One pass over the terms serves all the pairs.
    const Rows<const Real> terms{line.out[coefficients].data + i, line.out[coefficients].pitch};
    auto even = array_of<0, max_radius + 1>([](int /*place*/) { return V(0); });
    auto odd = array_of<0, max_radius + 1>([](int /*place*/) { return V(0); });
    for (int n = whole->degree; n > 0; n -= 2) {
      unrolled<0, max_radius + 1>([&]<int Place>() {
        even[Place] = fused(V(whole->matrix[Place][n - 1]), load(terms[n]), even[Place]);
        if (Place > 0)
          odd[Place] = fused(V(whole->matrix[Place][n - 2]), load(terms[n - 1]), odd[Place]);
      });
    }
    unrolled<0, max_radius + 1>([&]<int Place>() {
      if (2 * Place > whole->degree) return;
      found.least = smaller(found.least, load(terms[0]) + (even[Place] - magnitude(odd[Place])));
      found.most = larger(found.most, load(terms[0]) + (even[Place] + magnitude(odd[Place])));
    });
    return found;
  }

  // Returns an interval that holds the extremes and the inner state. It is quicker to find, since
  // it bounds all the Bernstein coefficients at once by the triangle inequality.
  [[nodiscard]] Interval enclosure(const Line<Real>& line, Index i) const {
    Interval found = Points{faces, samples, 0, nullptr}.extremes(line, i);
    if (step_weight != 0) found.include(inner_state(line, i, V(step_weight)));
    if (whole == nullptr) return found;
    V spread(0);
    unrolled<1, max_degree + 1>([&]<int N>() {
      if (N <= whole->degree)
        spread =
            fused(V(whole->most[N - 1]), magnitude(load(line.out[coefficients][N] + i)), spread);
    });
    const V level = load(line.out[coefficients][0] + i);
    return {smaller(found.least, level - spread), larger(found.most, level + spread)};
  }
};

// Replaces p with mean + factor (p - mean) in the lanes of `scaled`. In the lanes of `touched`, it
// then clamps each point to bounds_at(state), which takes up the rounding; state(line) is that
// point's value in a field.
CWENO_INLINE void scale(const Line<Real>& line, const Limiter<Real>& limiter, Index i, Mask scaled,
                        Mask touched, const V& factor, const auto& bounds_at) {
  const V mean = load(line.averages[0] + i);
  const Mask constant = scaled && factor == V(0);  // even if the points are NaN
  // The result is kept between the mean and the old value, whatever the rounding.
  const auto toward_mean = [&](const V& old) {
    return select(
        scaled,
        smaller(larger(mean, old), larger(smaller(mean, old), mean + factor * (old - mean))), old);
  };
  const auto change_state = [&](int result, int row, bool is_bounded) {
    Real* place = line.out[result][row] + i;
    const V old = load(place);
    V value = toward_mean(old);
    if (is_bounded) {
      const Interval bounds =
          bounds_at([&](const Line<Real>& of) { return load(of.out[result][row] + i); });
      value = select(touched, smaller(bounds.most, larger(bounds.least, value)), old);
    }
    store(place, select(constant, mean, value));
  };
  const V factor_or_one = select(scaled, factor, V(1));
  unrolled<0, results>([&]<int R>() {
    const int rows = limiter.changes.rows[R];
    if constexpr (kinds[R] == Kind::state) {
      for (int row = 0; row < rows; ++row)
        change_state(R, row, R == values ? limiter.samples > 0 : limiter.faces);
    } else if constexpr (kinds[R] == Kind::expansion) {
      if (rows > 0) change_state(R, 0, false);
      const Rows<Real> terms{line.out[R].data + i, line.out[R].pitch};
      for (int row = 1; row < rows; ++row)
        store(terms[row], select(constant, V(0), factor_or_one * load(terms[row])));
    }
  });
  if (!limiter.changes[limited]) return;
  Real* marks = line.out[limited].data + i;
  store(marks, select(touched, V(1), load(marks)));
}

}  // namespace cweno::kernels::inline CWENO_PATH
