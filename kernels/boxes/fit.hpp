// The steps that the tile takes for a box's inland cells. Its candidates are the scheme's, with a
// quadratic for each corner in place of the two parabolas that lean.
#pragma once

#include "kernels/boxes/quadratics.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Calls body<N>(first) for groups of N that cover `count`. A group's chains overlap.
CWENO_INLINE void in_groups(Index count, const auto& body) {
  Index first = 0;
  for (; first + 4 <= count; first += 4) body.template operator()<4>(first);
  for (; first + 2 <= count; first += 2) body.template operator()<2>(first);
  if (first < count) body.template operator()<1>(first);
}

// Calls finish(sum, totals) for each sum, on N vectors. value(row, n) is vector n of a row.
template <int N>
CWENO_INLINE void for_each_sum(SparseSums<Real> table, const auto& value, const auto& finish) {
  for (const auto& sum : table.sums) {
    Array<V, N> totals;
    unrolled<0, N>([&]<int K>() { totals[K] = V(0); });
    for (const auto* term = table.terms + sum.first; term != table.terms + sum.end; ++term)
      unrolled<0, N>(
          [&]<int K>() { totals[K] = fused(V(term->factor), value(term->row, K), totals[K]); });
    finish(sum, totals);
  }
}

[[gnu::noinline, gnu::flatten]] inline void take_form(const SparseSums<Real>& form,
                                                      std::span<const Rows<const Real>> vectors,
                                                      V* to) {
  in_groups(std::ssize(vectors), [&]<int N>(Index first) {
    Array<const Real*, N> rows;
    Array<V, N> result;
    unrolled<0, N>([&]<int K>() {
      rows[K] = vectors[first + K].data;
      result[K] = V(0);
    });
    const auto value = [&, pitch = vectors[first].pitch](int row, int n) {
      return load(rows[n] + row * pitch);
    };
    for_each_sum<N>(form, value, [&](const auto& sum, const auto& totals) {
      unrolled<0, N>([&]<int K>() { result[K] = fused(value(sum.row, K), totals[K], result[K]); });
    });
    unrolled<0, N>([&]<int K>() { to[first + K] = result[K]; });
  });
}

template <class S, int Dimensions>
class Box {
  using Fits = Quadratics<Dimensions>;
  static constexpr int corners = Fits::corners;
  static constexpr int degree = S::Stencils::degree;
  static constexpr int first_corner = S::Stencils::count - 3;
  static constexpr int centre = first_corner + corners;
  static constexpr int first_axis = Fits::first_axis;

 public:
  struct Set {
    static constexpr bool has_top = true;
    static constexpr bool is_lean = S::Stencils::is_lean;
    static constexpr bool uneven = true;
    static constexpr int count = centre + 1;
    static constexpr int first_candidate = 1;
    static constexpr int candidates = count - 1;
    template <int K>
    static constexpr int mirrored = K + 1;

    static V beyond_dead_zone(const V& tau, const V& centred, const V& mean) {
      return S::Stencils::beyond_dead_zone(tau, centred, mean);
    }
  };

  // The fits are the rows themselves, so data are scaled in a copy of those.
  [[gnu::flatten]] static bool measure(const Slots& slots, const SweptCells<Real>& cells,
                                       Pass pass) {
    if (!pass.keeps_indicators()) return true;
    if (!pass.is_rescaled) return measure_rows(slots, cells, pass, V(1));
    const int first = cells.reach.first, last = cells.reach.last + cells.reach.terms;
    alignas(V) Real copy[(neighbour_rows(Dimensions) +
                          (degree + 1) * (degree + 2) * (Dimensions == 3 ? degree + 3 : 3) / 6) *
                         width];
    slots.for_each_place([&](Slot& slot, const Place& at) {
      if (!slot.is_scaled) return;
      for (int j = first; j <= last; ++j)
        store(copy + (j - first) * width, load(at.averages[j]) * slot.scale);
      const Line<Real> scaled{
          .averages{copy - first * width, width}, .field = 0, .out{}, .given_shares{}, .range{}};
      Segment one_vector{&scaled, 0, 1};
      measure_rows({{&one_vector, 1}, 0, &slot, 1}, cells, pass, slot.scale);
    });
    return true;
  }

  [[gnu::noinline, gnu::flatten]] static bool measure_rows(const Slots& slots,
                                                           const SweptCells<Real>& cells, Pass pass,
                                                           const V& scale) {
    Spread spread;
    const BoxForms<Real>& forms = *cells.grid->forms;
    Rows<const Real> vectors[most_slots];
    Rows<const Real>* end = vectors;
    slots.for_each_place([&](Slot& /*slot*/, const Place& at) { *end++ = at.averages; });
    V low[Set::is_lean ? 1 : most_slots], high[most_slots];
    if constexpr (!Set::is_lean) take_form(forms.low, {vectors, end}, low);
    take_form(forms.high, {vectors, end}, high);
    const V root_epsilon(cells.request->parameters->root_epsilon);
    const V epsilon = pass.follows_a_guide ? V(0) : detail::epsilon_from(root_epsilon * scale);
    for (Index v = 0; v < slots.count; ++v) {
      Slot& slot = slots[v];
      const Rows<const Real> rows = vectors[v];
      Indicators<Set> s;
      s.values[0] = Set::is_lean ? high[v] : (epsilon + low[v]) + high[v];
      if constexpr (!Set::is_lean) s.values[1] = epsilon + low[v];
      s.values[centre] = Fits::indicator(
          epsilon, [&](int axis, int order) { return load(rows[forms.along[axis][order]]); },
          [&](int plane) { return load(rows[Fits::mixed_term(forms, plane)]); });
      s.complete(load(rows[0]), centre);
      slot.is_resolved = Set::is_lean && pass.tests() &&
                         all(s[0] <= V(0) && is_ordinary(s.reference, s.reference));
      if (!slot.is_resolved) {
        auto l = Fits::toward_corners(rows);
        const auto of_corner = [&](int c) {
          return Fits::indicator(
              epsilon, [&](int axis, int order) { return l.along_axis(c, axis, order); },
              [&](int plane) { return l.mixed(c, plane); });
        };
        put_rows(array_of<0, corners>(of_corner), &s.values[first_corner]);
        keep(s, pass.follows_a_guide, slot, spread);
      }
    }
    return spread.is_in_range();
  }

  // In place of the centred fit.
  [[gnu::flatten]] static void emit(const Slots& slots, const SweptCells<Real>& cells) {
    const BoxForms<Real>& forms = *cells.grid->forms;
    const Wanted& wanted = cells.request->wanted;
    slots.for_each_place([&](Slot& slot, const Place& at) {
      const auto& out = at.line.out;
      const Rows<Real> rows{out[coefficients].data + at.i, out[coefficients].pitch};
      if (slot.is_resolved) {
        if (wanted[theta]) store(out[theta].data + at.i, V(1));
        return;
      }
      // Mirroring an axis only swaps the operands of some of these sums.
      const auto over_corners = [&](const auto& term_of) {
        return detail::tree_sum(array_of<0, corners>(term_of));
      };
      const V* weights = slot.values();
      const V centred = first_corner > 1 ? weights[0] + weights[1] : weights[0];
      const V scale = V(1) / ((centred + weights[centre]) +
                              over_corners([&](int c) { return weights[first_corner + c]; }));
      auto share = times(scale, array_at<corners>(weights + first_corner));
      const V of_centred = (centred + weights[centre]) * scale;
      const V low = centred * scale;
      const V high = weights[0] * scale;
      const auto mix = [&](Real* row, const auto& of_corner) {
        store(row, fused(of_centred, load(row),
                         over_corners([&](int c) { return share[c] * of_corner(c); })));
      };
      auto l = Fits::toward_corners(rows);
      const auto mix_along = [&](int axis, int order) {
        mix(rows[forms.along[axis][order]], [&](int c) { return l.along_axis(c, axis, order); });
      };
      const auto mix_across = [&](int plane) {
        mix(rows[Fits::mixed_term(forms, plane)], [&](int c) { return l.mixed(c, plane); });
      };
      unrolled<2 * first_axis, 6>([&]<int K>() { mix_along(K / 2, 1 + K % 2); });
      unrolled<0, Fits::planes>([&]<int P>() { mix_across(P); });
      // The terms above the quadratics' keep the share of the fits that have them.
      const int first_high = forms.along[first_axis][degree - 1];
      for (int row = Dimensions == 2 ? 6 : 10, end = forms.terms; row < end; ++row)
        store(rows[row], load(rows[row]) * (row < first_high ? low : high));
      if (wanted[theta]) store(out[theta].data + at.i, high);
    });
  }
};

}  // namespace cweno::kernels::inline CWENO_PATH
