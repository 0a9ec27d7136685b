// The steps of the general sweep, for a vector of cells in any geometry: it is measured, weighed by
// its scheme, blended and evaluated. tile.hpp calls them in turn.
//
// GCC keeps a struct of vectors in memory if it is const or is copied whole, so none is.
#pragma once

#include "cweno/detail/blend.hpp"
#include "kernels/sweep/range_guard.hpp"

namespace cweno::kernels::inline CWENO_PATH {

using Parameters = detail::Parameters<Real>;
template <class Set>
using Indicators = detail::Indicators<V, Set>;

// Reads back the fits that get a share.
template <class Fits>
CWENO_INLINE Fits fits_at(const V* rows) {
  Fits fits;
  copy_rows<Fits::Map::blended>(rows, fits.slots.items);
  return fits;
}

// What one call of a measuring step leaves in each slot.
enum class Keeps : char {
  everything,  // the fits and their indicators, for a line that has weights of its own
  indicators,  // for a guide, which sets shared weights
  fits,        // for a line whose shares are known already
  verdict,     // only whether the vector is resolved, for a guide
};

struct Pass {
  Keeps keeps;
  bool follows_a_guide = false;  // It adds to that guide's indicators, which hold epsilon already.
  bool is_rescaled = false;      // It takes only the slots that the range guard has scaled.

  [[nodiscard]] CWENO_INLINE bool keeps_fits() const {
    return keeps == Keeps::everything || keeps == Keeps::fits;
  }
  [[nodiscard]] CWENO_INLINE bool keeps_indicators() const {
    return keeps == Keeps::everything || keeps == Keeps::indicators;
  }
  // A lean scheme need not weigh a resolved vector, unless another field shares its weights.
  [[nodiscard]] CWENO_INLINE bool tests() const {
    return (keeps == Keeps::everything || keeps == Keeps::verdict) && !is_rescaled;
  }
};

// The square root, at compile time.
constexpr double root_of(double x) {
  double root = x + 1;
  for (int step = 0; step < 60; ++step) root = (root + x / root) / 2;
  return root;
}

// A quick test that a lean scheme finds the cell resolved, which it does if this margin is not
// negative. The exact test is tau <= kappa (I[QC] + epsilon) + (eta u_0)^2. Here the root of tau is
// bounded by the triangle inequality, and that of I[QC] by its slope, so nothing is squared and no
// range guard is needed. `centred` is the place of the
// centred parabola among the three.
template <class Basis, class Fits>
CWENO_INLINE V margin_of(const Fits& fits, const V& mean, const V& root_epsilon, int centred = 1) {
  using Set = typename Fits::Set;
  constexpr double allowed = 0.99 * root_of(Set::kappa * Basis::template form<double, 1, 1>);
  constexpr auto eta =
      static_cast<Real>(detail::root_of_indicator_scale * 0.99 * Budget::eta / allowed);
  const V slope = centred == 1   ? fits.template polynomial<Set::count - 2>()(1)
                  : centred == 0 ? fits.template polynomial<Set::count - 3>()(1)
                                 : fits.template polynomial<Set::count - 1>()(1);
  // (0.99 a + b / 8)^2 < a^2 + b^2, so epsilon's part can be added to eta's.
  constexpr auto per_root = static_cast<Real>(root_of(Set::kappa) / 8 / allowed);
  V margin = larger(fused(V(eta), magnitude(mean), V(per_root) * root_epsilon), magnitude(slope));
  auto gap = detail::gap_below(fits);
  unrolled<detail::gap_start<typename Fits::Map>, Set::degree + 1>([&]<int K>() {
    constexpr auto weight =
        static_cast<Real>(root_of(Basis::template form<double, K, K>) / allowed);
    margin = fused(V(-weight), magnitude(gap(K)), margin);
  });
  return margin;
}

// Leaves the indicators in the slot, or with `adds` their sums with those that it has.
template <class Set>
CWENO_INLINE void keep(Indicators<Set>& s, bool adds, Slot& slot, Spread& spread) {
  V total = s.reference;
  if constexpr (Set::uneven)
    total =
        total + (magnitude(s[0]) + detail::sum_over_candidates<Set>([&]<int K>() { return s[K]; }));
  if (adds) [[unlikely]] {
    s.values = array_of<0, Set::count>([&](int k) { return slot.values()[k] + s[k]; });
    s.reference = slot.reference + s.reference;
    total = Set::uneven ? slot.total + total : s.reference;
  }
  put_rows(s.values, slot.values());
  slot.reference = s.reference;
  if constexpr (!Set::is_lean) slot.inverse = V(1) / s.reference;
  if constexpr (Set::uneven) slot.total = total;
  spread.include(s.reference, total);
}

// Whether a lean scheme surely finds every cell of the vector resolved.
template <class Fitter, class Fits>
CWENO_INLINE bool is_surely_resolved(const Fitter& fitter, const Fits& fits, const V& mean,
                                     const V& root_epsilon) {
  // On unequal cells, the terms of a tiny gap may have been flushed to zero.
  const V least(Fits::Set::uneven ? Budget::least_normal / Budget::eta : 0);
  int centred = 1;
  if constexpr (requires { fitter.centred(); }) centred = fitter.centred();
  return all(margin_of<typename Fitter::Basis>(fits, mean, root_epsilon, centred) >= least);
}

// On unequal cells the fits of large data could overflow in the data's unit. Those lanes keep the
// fits of the scaled data instead, and the slot remembers their unit.
template <class Fits>
CWENO_INLINE void keep_fits_of_large_data(const Fits& scaled, Slot& slot) {
  V* const kept = slot.fits<typename Fits::Set>();
  const Mask is_large = slot.scale < V(1);
  put_rows(array_of<0, Fits::Map::blended>(
               [&](int k) { return select(is_large, scaled.slots[k], kept[k]); }),
           kept);
  slot.unit = select(is_large, V(1) / slot.scale, V(1));
}

// Fits and measures each vector of a tile, and returns whether all the indicators are in range. A
// Fitter gives the fits of a vector's cells from their stencil, and the indicators of those.
template <class Fitter>
[[gnu::flatten]] bool measure(const Slots& slots, const SweptCells<Real>& cells, Pass pass) {
  using Fits = typename Fitter::Fits;
  using Set = typename Fits::Set;
  constexpr bool is_tabulated = requires(Fitter fitter) {
    fitter.next();
  };
  const bool keeps_fits = pass.keeps_fits(), keeps_indicators = pass.keeps_indicators(),
             tests = pass.tests();
  const bool has_epsilon = !pass.follows_a_guide;
  Fitter fitter(cells);
  const int first = Set::uneven ? cells.reach.first : -Set::radius;
  const V common_root(has_epsilon ? cells.request->parameters->root_epsilon : 0);
  const V common_epsilon = has_epsilon ? detail::epsilon_from(common_root) : V(0);
  Spread spread;
  slots.for_each_place([&](Slot& slot, const Place& at) {
    // The stencil is loaded again for the indicators, which is quicker than keeping it.
    const auto stencil = [&] {
      auto u = load_rows<2 * Set::radius + 1>(at.averages.from(first));
      if (pass.is_rescaled) [[unlikely]]
        put_rows(times(slot.scale, u), u.items);
      return u;
    };
    V mean = load(at.averages[0]);
    fitter.start(slot, at);
    // A table has an epsilon for each cell, which `start` has put in the slot.
    const V root = is_tabulated && has_epsilon ? slot.root_epsilon : common_root;
    V epsilon = is_tabulated && has_epsilon ? detail::epsilon_from(root) : common_epsilon;
    if (pass.is_rescaled) [[unlikely]] {
      if (!slot.is_scaled) return;
      mean = mean * slot.scale;
      if (has_epsilon) epsilon = detail::epsilon_from(root * slot.scale);
    } else {
      slot.mean = mean;
      if constexpr (Set::uneven) slot.unit = V(1);
    }
    auto fits = fitter.fit(at.i, stencil());
    if constexpr (Set::is_lean) {
      slot.is_resolved = tests && is_surely_resolved(fitter, fits, mean, root);
      if (slot.is_resolved && keeps_fits)
        copy_rows<Set::degree>(fits.slots.items, slot.fits<Set>());
      if (slot.is_resolved) return;
    }
    if (keeps_fits && !pass.is_rescaled) [[likely]]
      copy_rows<Fits::Map::blended>(fits.slots.items, slot.fits<Set>());
    else if (Set::uneven && keeps_fits)
      keep_fits_of_large_data(fits, slot);
    if (!keeps_indicators) [[unlikely]]
      return;
    auto s = fitter.measure(fits, stencil(), mean, epsilon);
    keep(s, pass.follows_a_guide, slot, spread);
  });
  return spread.is_in_range();
}

// A box has more candidates than its scheme has on a line.
template <class S, class Set>
inline constexpr int linear_count = detail::linear_count<S> + Set::count - S::Stencils::count;

template <class S, class Set, class Power>
CWENO_INLINE auto tuning_of(const Parameters& p, Power l) {
  return detail::Tuning<V, linear_count<S, Set>, Power>{
      detail::linear_weights<V, linear_count<S, Set>>(p), l};
}

// Replaces each vector's indicators with its shares.
template <class S, class Set, bool AnyPower>
[[gnu::flatten]] void weigh(const Slots& slots, const Parameters& p, bool own_linear) {
  auto tuning = [&] {
    const bool is_own = p.chosen_power == 0;
    if constexpr (AnyPower)
      return tuning_of<S, Set>(
          p, detail::ChosenPower{is_own ? S::defaults.l : p.chosen_power, is_own});
    else
      return tuning_of<S, Set>(p, detail::OwnPower<S>{});
  }();
  slots.for_each([&](Slot& slot) {
    if (Set::is_lean && slot.is_resolved) return;
    Indicators<Set> s;
    s.values = array_at<Set::count>(slot.values());
    s.reference = slot.reference;
    if constexpr (!Set::is_lean) s.unit = slot.inverse;
    if (Set::uneven && own_linear)
      copy_rows<linear_count<S, Set>>(slot.linear<Set>(), tuning.linear.items);
    put_rows(S::weigh(s, tuning), slot.values());
  });
}

CWENO_INLINE void store_faces(const Line<Real>& line, Index i, const detail::Faces<V>& faces) {
  Place{line, i, {}, line.out[lower].data, line.out[upper].data}.put(faces);
}

template <class Blended>
CWENO_INLINE detail::Faces<V> values_at(const Blended& p, const SamplePair<Real>& pair) {
  return p.mirrored_values([&]<int K>() { return pair.basis[K - 1]; });
}

// Blends a slot's fits into its polynomial, in the unit and the basis of its fits.
template <class Fits, class Set = typename Fits::Set>
CWENO_INLINE auto blend_of(Slot& slot) {
  const V* const kept = slot.fits<Set>();
  detail::Blended<V, Set::degree, Set::points> p;
  if (Set::is_lean && slot.is_resolved) {
    p.mean = slot.mean;
    p.scale = V(1);
    copy_rows<Set::degree>(kept, &p.p(1));
  } else {
    p = detail::blend(slot.mean, fits_at<Fits>(kept), array_at<Set::count>(slot.values()));
  }
  return p;
}

// Blends the fits, and gives every result. `Basis` says what their coefficients mean.
template <class Fits, class Basis>
[[gnu::flatten]] void emit(const Slots& slots, const SweptCells<Real>& cells) {
  using Set = typename Fits::Set;
  if (!Set::uneven && (!Set::has_top || cells.request->wanted.faces_only)) {
    auto linear = detail::linear_weights<V, Set::count>(*cells.request->parameters);
    return slots.for_each_place([&](Slot& slot, const Place& at) {
      if constexpr (Set::has_top)
        at.put(blend_of<Fits>(slot).faces());
      else
        at.put(detail::weighted_faces(slot.mean, fits_at<Fits>(slot.fits<Set>()),
                                      array_at<Set::count>(slot.values()), linear));
    });
  }
  if constexpr (Set::has_top) {
    Request<Real> request = *cells.request;  // a copy, which the stores cannot alias
    const Wanted& wanted = request.wanted;
    slots.for_each_place([&](Slot& slot, const Place& at) {
      const auto put = [&](Result result, int row, const V& x) {
        store(at.line.out[result][row] + at.i, x);
      };
      auto p = blend_of<Fits>(slot);
      const auto share = [&](int k) {
        return Set::is_lean && slot.is_resolved ? V(k == 0 ? 1 : 0) : slot.values()[k] * p.scale;
      };
      if (wanted[theta]) put(theta, 0, share(0));
      for (int k = 0; k < wanted.rows[shares]; ++k) put(shares, k, share(k));
      if constexpr (Set::uneven) p.scale = p.scale * slot.unit;
      const auto put_terms = [&](const Array<V, Set::degree + 1>& terms) {
        store_rows(terms, {at.line.out[coefficients].data + at.i, at.line.out[coefficients].pitch});
      };
      bool wants_legendre = wanted[coefficients];
      if constexpr (requires { Basis::to_differences(p.p); }) {
        if (request.own_basis) {
          put_terms(array_of<0, Set::degree + 1>(
              [&](int k) { return k == 0 ? p.mean : p.scale * p.p(k); }));
          if (!wanted[lower]) return;
          wants_legendre = false;
        }
        Basis::to_differences(p.p);
      }
      if (wanted[lower]) at.put(p.faces());
      if (wants_legendre) put_terms(p.legendre_terms());
      if (request.samples.empty()) return;
      const Rows<Real> to{at.line.out[values].data + at.i, at.line.out[values].pitch};
      for (const SamplePair<Real>& pair : request.samples) {
        auto both = values_at(p, pair);
        if (pair.lower_row >= 0) store(to[pair.lower_row], both.lower);
        if (pair.upper_row >= 0) store(to[pair.upper_row], both.upper);
      }
    });
  }
}

}  // namespace cweno::kernels::inline CWENO_PATH
