// Fits a vector of equal cells from the differences of their averages. The general sweep uses
// EqualCells on a uniform line, and the loops that give faces alone use the functions before it.
#pragma once

#include "kernels/sweep/steps.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <class Set>
CWENO_INLINE auto fit_equal_cells(Rows<const Real> averages) {
  return detail::fit_uniform<Set>(load_rows<2 * Set::radius + 1>(averages.from(-Set::radius)));
}

// Returns both faces from a scheme's shares. Only classical WENO, which has no top, reads `linear`.
template <class Fits, class Weights, class Linear>
CWENO_INLINE detail::Faces<V> faces_of(const V& mean, const Fits& fits, const Weights& weights,
                                       const Linear& linear) {
  if constexpr (Fits::Set::has_top)
    return detail::blend(mean, fits, weights).faces();
  else
    return detail::weighted_faces(mean, fits, weights, linear);
}

// Returns the faces of the top polynomial, with the bits that a blend would give a resolved cell.
template <class Fits>
CWENO_INLINE detail::Faces<V> top_faces(const Fits& fits, const V& mean) {
  using Set = typename Fits::Set;
  return detail::Blended<V, Set::degree, Set::points>{mean, V(1), fits.template polynomial<0>()}
      .faces();
}

// The fitter that the general sweep calls on a uniform line.
template <class Set>
struct EqualCells {
  using Fits = detail::UniformFits<V, Set>;
  using Basis = detail::Differences<Set::points>;

  explicit EqualCells(const SweptCells<Real>& /*cells*/) {}

  static void start(Slot& /*slot*/, const Place& at) { prefetch(at.averages[Set::radius]); }
  static Fits fit(Index /*i*/, const auto& u) { return detail::fit_uniform<Set>(u); }
  static auto measure(const Fits& fits, const auto& /*u*/, const V& mean, const V& epsilon) {
    return detail::indicators_of<Basis>(fits, mean, epsilon);
  }
};

// Returns the factor of (u_neighbour - u_0) in the blend at a face. It fits data that are 1 at that
// neighbour and 0 elsewhere, and the compiler folds those fits to constants.
template <class Set>
V face_weight(const Array<V, Set::count>& weights, Result face, int neighbour) {
  const auto fits = detail::fit_from<Set>([&](int j) { return static_cast<Real>(j == neighbour); });
  const auto term = [&]<int K>() {
    using C = typename Set::template At<K>;
    if (neighbour < C::first || neighbour > C::last) return detail::empty_term<V>();
    const auto faces =
        detail::Blended<Real, C::last - C::first, Set::points>{0, 1, fits.template polynomial<K>()}
            .faces();
    return weights[K] * V(face == lower ? faces.lower : faces.upper);
  };
  return term.template operator()<0>() + detail::sum_over_candidates<Set>(term);
}

// Gives every field's faces under shared weights. The blend is then the same linear map for all,
//
//   face = u_0 + sum over j of w_j (u_j - u_0),
//
// so no field need be fitted again. That halves the time of ten fields.
template <class Set>
[[gnu::flatten]] void emit_shared_faces(const Slots& slots, const SweptCells<Real>& cells) {
  constexpr int reach = Set::radius;
  slots.for_each_place([&](Slot& slot, const Place& at) {
    auto shares = array_at<Set::count>(slot.values());
    auto weights = times(V(1) / detail::sum_of<Set>(shares), shares);
    // These are the w_j of one face.
    const auto weights_at = [&](Result face) {
      return array_of<-reach, reach + 1>([&](int j) { return face_weight<Set>(weights, face, j); });
    };
    auto to_lower = weights_at(lower);
    auto to_upper = weights_at(upper);
    for (const Index i = at.i; const Line<Real>& line : cells.lines) {
      const Rows<const Real> u{line.averages.data + i, line.averages.pitch};
      const V mean = load(u[0]);
      V lower_excess = detail::empty_term<V>();
      V upper_excess = lower_excess;
      // Each face adds its terms in the mirror image of the other's order, so that a reflection
      // gives the same bits.
      unrolled<-reach, 0>([&]<int J>() {
        const V below = load(u[J]) - mean;
        const V above = load(u[-J]) - mean;
        lower_excess =
            fused(to_lower[reach + J], below, fused(to_lower[reach - J], above, lower_excess));
        upper_excess =
            fused(to_upper[reach - J], above, fused(to_upper[reach + J], below, upper_excess));
      });
      store_faces(line, i, {mean + lower_excess, mean + upper_excess});
    }
  });
}

}  // namespace cweno::kernels::inline CWENO_PATH
