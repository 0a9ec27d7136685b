// What is done to a vector of cells in any geometry: it is measured, kept within the range of the
// number type, weighed by its scheme, blended and evaluated.
//
// GCC keeps a struct of vectors in memory if it is const or is copied whole, so none is.
#pragma once

#include "cweno/detail/blend.hpp"
#include "kernels/sweep/slots.hpp"

namespace cweno::kernels::inline CWENO_PATH {

using Parameters = detail::Parameters<Real>;
using Budget = detail::ExponentBudget<Real>;
using Lines = std::span<const Line<Real>>;
template <class Set>
using Indicators = detail::Indicators<V, Set>;

// Those that get a share.
template <class Fits>
CWENO_INLINE Fits fits_at(const V* rows) {
  Fits fits;
  copy_rows<Fits::Map::blended>(rows, fits.slots.items);
  return fits;
}

// What one call of a measuring step does.
struct Pass {
  bool fits : 1 = true;
  bool indicators : 1 = true;
  bool adds : 1 = false;    // to the indicators of the guides before
  bool skips : 1 = false;   // vectors that are resolved
  bool scaled : 1 = false;  // takes only the slots that are, with their data times their scale
};

// The range guard. Indicators are squares, so they leave the range long before the data do. Where
// they are not ordinary, the data are scaled by a power of two and measured again. Each lane
// decides alone, so that its bits do not depend on its neighbours. A NaN is not ordinary.
CWENO_INLINE Mask is_ordinary(const V& reference, const V& total) {
  return total + detail::rescaler(reference) <= V(Budget::ordinary);
}

// The same for all the lanes of many vectors.
struct Spread {
  V least = V(1);
  V total = V(0);

  CWENO_INLINE void include(const V& reference, const V& all) {
    least = smaller(least, reference);
    total = total + all;
  }
  [[nodiscard]] CWENO_INLINE bool is_in_range() const { return all(is_ordinary(least, total)); }
};

// The factor that brings the stencils' differences near 1. It is 1 where they are flat or not
// finite.
CWENO_INLINE V scale_for(Lines lines, Index i, Reach reach, const V& root_epsilon) {
  V amplitude(0);
  V spoiled(0);
  for (const Line<Real>& line : lines) {
    const V mean = load(line.averages[0] + i);
    for (int j = reach.first; j <= reach.last + reach.terms; ++j) {
      const V difference = load(line.averages[j] + i) - (j > reach.last ? V(0) : mean);
      amplitude = larger(magnitude(difference), amplitude);
      spoiled = fused(difference, V(0), spoiled);
    }
  }
  return select(amplitude + spoiled > V(0), detail::safe_scale(amplitude, root_epsilon), V(1));
}

// The square root, at compile time.
constexpr double root_of(double x) {
  double root = x + 1;
  for (int step = 0; step < 60; ++step) root = (root + x / root) / 2;
  return root;
}

// Not negative only where a lean scheme finds the cell resolved. It bounds the root of tau by the
// triangle inequality, so it takes no squares and needs no guard. `centred` is the place of the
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

// A Fitter gives the fits of a vector's cells from their stencil, and the indicators of those.
// Returns whether all are in range.
template <class Fitter>
[[gnu::flatten]] bool measure(const Slots& slots, const Cells<Real>& cells, Pass pass) {
  using Fits = typename Fitter::Fits;
  using Set = typename Fits::Set;
  constexpr bool tabulated = requires(Fitter fitter) {
    fitter.next();
  };
  Fitter fitter(cells);
  const int first = Set::uneven ? cells.reach.first : -Set::radius;
  const V common_root(pass.adds ? 0 : cells.request->parameters->root_epsilon);
  const V common_epsilon = pass.adds ? V(0) : detail::epsilon_from(common_root);
  Spread spread;
  slots.for_each_place([&](Slot& slot, const Place& at) {
    V* const kept = slot.fits<Set>();
    // Loading it again is quicker than keeping it through the fits.
    const auto stencil = [&] {
      auto u = load_rows<2 * Set::radius + 1>(at.averages.from(first));
      if (pass.scaled) [[unlikely]]
        put_rows(times(slot.scale, u), u.items);
      return u;
    };
    V mean = load(at.averages[0]);
    V epsilon = common_epsilon;
    fitter.start(slot, at);
    const V root = tabulated && !pass.adds ? slot.root_epsilon : common_root;
    if (tabulated && !pass.adds) epsilon = detail::epsilon_from(root);
    if (pass.scaled) [[unlikely]] {
      if (!slot.is_scaled) return;
      mean = mean * slot.scale;
      if (!pass.adds) epsilon = detail::epsilon_from(root * slot.scale);
    } else {
      slot.mean = mean;
      if constexpr (Set::uneven) slot.unit = V(1);
    }
    auto fits = fitter.fit(at.i, stencil());
    if constexpr (Set::is_lean) {
      // On unequal cells, the terms of a tiny gap may have been flushed to zero.
      const V least(Set::uneven ? Budget::least_normal / Budget::eta : 0);
      int centred = 1;
      if constexpr (requires { fitter.centred(); }) centred = fitter.centred();
      slot.is_resolved =
          pass.skips && all(margin_of<typename Fitter::Basis>(fits, mean, root, centred) >= least);
      if (slot.is_resolved && pass.fits) copy_rows<Set::degree>(fits.slots.items, kept);
      if (slot.is_resolved) return;
    }
    if (pass.fits && !pass.scaled) [[likely]] {
      copy_rows<Fits::Map::blended>(fits.slots.items, kept);
    } else if constexpr (Set::uneven) {
      if (pass.fits) {
        // The fits stay in the unit of the data, except where they could overflow in it.
        const Mask large = slot.scale < V(1);
        put_rows(array_of<0, Fits::Map::blended>(
                     [&](int k) { return select(large, fits.slots[k], kept[k]); }),
                 kept);
        slot.unit = select(large, V(1) / slot.scale, V(1));
      }
    }
    if (!pass.indicators) [[unlikely]]
      return;
    auto s = fitter.measure(fits, stencil(), mean, epsilon);
    keep(s, pass.adds, slot, spread);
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

// A slot's polynomial, in the unit and the basis of its fits.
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
[[gnu::flatten]] void emit(const Slots& slots, const Cells<Real>& cells) {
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
