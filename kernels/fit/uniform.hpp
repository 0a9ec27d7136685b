// Fits on equal cells, from the differences of their averages.
#pragma once

#include "kernels/steps.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <class Set>
CWENO_INLINE auto fit_equal_cells(Rows<const Real> averages) {
  return detail::fit_uniform<V, Set>([&](int j) { return load_once(averages[j]); });
}

template <class Fits, class Weights, class Linear>
CWENO_INLINE detail::Faces<V> faces_of(const V& mean, const Fits& fits, const Weights& weights,
                                       const Linear& linear) {
  if constexpr (Fits::Set::has_top)
    return detail::blend(mean, fits, weights).faces();
  else
    return detail::weighted_faces(mean, fits, weights, linear);
}

// The faces of a resolved cell, with the bits that a blend would give them.
template <class Fits>
CWENO_INLINE detail::Faces<V> top_faces(const Fits& fits, const V& mean) {
  using Set = typename Fits::Set;
  return detail::Blended<V, Set::degree, Set::points>{mean, V(1), fits.template polynomial<0>()}
      .faces();
}

template <class Set>
struct EqualCells {
  using Fits = detail::UniformFits<V, Set>;
  using Basis = detail::Differences<Set::points>;

  explicit EqualCells(const Cells<Real>& /*cells*/) {}

  static void start(Slot& /*slot*/, const Place& at) { prefetch(at.averages[Set::radius]); }
  static Fits fit(Index /*i*/, const auto& u) {
    return detail::fit_uniform<V, Set>([&](int j) { return u[Set::radius + j]; });
  }
  static auto measure(const Fits& fits, const auto& /*u*/, const V& mean, const V& epsilon) {
    return detail::indicators_of<Basis>(fits, mean, epsilon);
  }
};

// What neighbour J adds to the blend at a face. The fits here fold to constants.
template <class Set, int Side, int J>
V face_weight(const Array<V, Set::count>& weights) {
  const auto fits = detail::fit_uniform<Real, Set>([](int j) { return static_cast<Real>(j == J); });
  const auto term = [&]<int K>() {
    if constexpr (J < Set::cells[K].first || J > Set::cells[K].last) return detail::empty_term<V>();
    const auto p = fits.template polynomial<K>();
    const auto faces = detail::Blended<Real, sizeof p / sizeof(Real), Set::points>{0, 1, p}.faces();
    return weights[K] * V(Side < 0 ? faces.lower : faces.upper);
  };
  return term.template operator()<0>() + detail::sum_over_candidates<Set>(term);
}

// Under shared weights a face is the same short sum for every field, which need not be fitted
// again. That halves the time of ten fields.
template <class Set>
[[gnu::flatten]] void emit_shared_faces(const Slots& slots, const Cells<Real>& cells) {
  constexpr int reach = Set::radius;
  slots.for_each_place([&](Slot& slot, const Place& at) {
    auto weights = array_at<Set::count>(slot.values());
    const V scale = V(1) / detail::sum_of<Set>(weights);
    unrolled<0, Set::count>([&]<int K>() { weights[K] = weights[K] * scale; });
    Array<V, 2 * reach + 1> to_lower, to_upper;  // of each neighbour, less the cell itself
    unrolled<-reach, reach + 1>([&]<int J>() {
      if constexpr (J == 0) return;
      to_lower[reach + J] = face_weight<Set, -1, J>(weights);
      to_upper[reach + J] = face_weight<Set, 1, J>(weights);
    });
    for (const Index i = at.i; const Line<Real>& line : cells.lines) {
      const Rows<const Real> u{line.averages.data + i, line.averages.pitch};
      const V mean = load(u[0]);
      V low = detail::empty_term<V>();
      V high = low;
      unrolled<-reach, 0>([&]<int J>() {  // each in the mirror image of the other's order
        const V below = load(u[J]) - mean;
        const V above = load(u[-J]) - mean;
        low = fused(to_lower[reach + J], below, fused(to_lower[reach - J], above, low));
        high = fused(to_upper[reach - J], above, fused(to_upper[reach + J], below, high));
      });
      store_faces(line, i, {mean + low, mean + high});
    }
  });
}

}  // namespace cweno::kernels::inline CWENO_PATH
