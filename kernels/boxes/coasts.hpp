// The mean and the mixed terms of a box's cell at a coast, for src/boxes/coasts.cpp. The candidates
// whose stencils are whole give the mixed terms, with shares that go as delta / (I + epsilon)^l.
#pragma once

#include "kernels/boxes/quadratics.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Makes each polynomial its mean, and gives each absent cell around it that value too.
[[gnu::flatten]] inline void start_coasts(Rows<Real> rows, const CoastRows<Real>& coast,
                                          const BoxForms<Real>& forms, Index count) {
  const Rows<const Real> present = coast.present;
  const int neighbours = neighbour_rows(forms.dimensions), terms = forms.terms;
  for (Index i = 0; i < count; i += width) {
    const V mean = load(rows[row_at(forms.dimensions, 0, 0, 0)] + i);
    for (int row = -neighbours; row < 0; ++row)
      store(rows[row] + i, select(load(present[row] + i) > V(0), load(rows[row] + i), mean));
    store(rows[0] + i, mean);
    for (int row = 1; row < terms; ++row) store(opaque(rows[row] + i), V(0));
  }
}

template <int Dimensions>
class MixedTerms {
  using Fits = Quadratics<Dimensions>;
  static constexpr int count = Fits::corners + 1;  // the centred candidate comes last
  using Shares = Array<V, count>;

 public:
  [[gnu::noinline, gnu::flatten]] static void blend(const SweptCells<Real>& cells,
                                                    const CoastRows<Real>& coast,
                                                    const Real* linear, int exponent) {
    for (Index i = 0; i < cells.end; i += width) {
      const MixedTerms vector(coast, i, linear, exponent, cells.request->parameters->root_epsilon);
      Shares shares;
      for (std::size_t k = 0; k < cells.lines.size(); ++k) {
        if (k == 0 || cells.guides.empty())
          shares =
              vector.shares_for(cells.guides.empty() ? cells.lines.subspan(k, 1) : cells.guides);
        vector.put(cells.lines[k], shares, *cells.grid->forms);
      }
    }
  }

 private:
  MixedTerms(const CoastRows<Real>& coast, Index i, const Real* linear, int exponent,
             Real root_epsilon)
      : i_(i), linear_(linear), exponent_(exponent), root_epsilon_(root_epsilon) {
    unrolled<0, count>([&]<int C>() {
      V all(1);
      unrolled<0, neighbour_rows(Dimensions)>([&]<int K>() {
        constexpr Offset away = neighbour_at(Dimensions, K);
        if constexpr (Fits::reads(C, away))
          all = all * load(coast.present[row_at(Dimensions, away[0], away[1], away[2])] + i);
      });
      is_whole_[C] = all > V(0);
    });
  }

  // Calls visit<C>(along, mixed) for each candidate, with its terms as Quadratics::indicator takes
  // them.
  void for_each_candidate(const Line<Real>& line, const auto& visit) const {
    const Rows<const Real> rows{line.averages.data + i_, line.averages.pitch};
    auto corners = Fits::toward_corners(rows);
    unrolled<0, Fits::corners>([&]<int C>() {
      visit.template operator()<C>(
          [&](int axis, int order) { return corners.along_axis(C, axis, order); },
          [&](int plane) { return corners.mixed(C, plane); });
    });
    visit.template operator()<Fits::corners>(
        [&](int axis, int order) { return Fits::centred_along(rows, axis, order); },
        [&](int plane) { return Fits::centred_mixed(rows, plane); });
  }

  // The indicators are squares, so the terms are first scaled to bring the largest near 1.
  [[nodiscard, gnu::noinline, gnu::flatten]] Shares shares_for(Lines guides) const {
    V largest = larger(V(root_epsilon_), V(Budget::least_normal));
    for (const Line<Real>& guide : guides)
      for_each_candidate(guide, [&]<int C>(const auto& along, const auto& mixed) {
        V of_candidate(0);
        unrolled<2 * Fits::first_axis, 6>([&]<int K>() {
          of_candidate = larger(magnitude(along(K / 2, 1 + K % 2)), of_candidate);
        });
        unrolled<0, Fits::planes>(
            [&]<int P>() { of_candidate = larger(magnitude(mixed(P)), of_candidate); });
        largest = select(is_whole_[C], larger(of_candidate, largest), largest);
      });
    const V unit = detail::rescaler(largest), root = V(root_epsilon_) * unit;
    Shares indicators =
        array_of<0, count>([&](int /*c*/) { return larger(root * root, V(Real{0x1p-100})); });
    for (const Line<Real>& guide : guides)
      for_each_candidate(guide, [&]<int C>(const auto& along, const auto& mixed) {
        indicators[C] = Fits::indicator(
            indicators[C], [&](int axis, int order) { return along(axis, order) * unit; },
            [&](int plane) { return mixed(plane) * unit; });
      });

    // They are taken relative to the least, so that none of their powers overflows.
    V least(Numbers::infinity());
    for (int c = 0; c < count; ++c)
      least = select(is_whole_[c], smaller(indicators[c], least), least);
    Shares shares = array_of<0, count>([&](int c) {
      const V weight = detail::power(least / indicators[c], detail::ChosenPower{exponent_});
      return select(is_whole_[c], V(linear_[c]) * weight, V(0));
    });
    return times(V(1) / sum_of(shares), shares);
  }

  // Mirroring an axis only swaps the operands of some of these sums.
  static V sum_of(const Shares& terms) {
    return detail::tree_sum(array_at<Fits::corners>(terms.items)) + terms[Fits::corners];
  }

  void put(const Line<Real>& line, const Shares& shares, const BoxForms<Real>& forms) const {
    const Rows<Real> rows{line.out[coefficients].data + i_, line.out[coefficients].pitch};
    // A sample on an axis has no mixed term. If that term is a NaN, the sample would stay finite
    // and unlimited, since the limits skip a cell that has a NaN. So the slope and the bend along
    // each axis, to which the axes' fits are added later, start as a NaN in such a cell.
    V zero_or_nan(0);
    unrolled<0, Fits::planes>([&]<int P>() {
      Shares terms;
      for_each_candidate(line, [&]<int C>(const auto& /*along*/, const auto& mixed) {
        terms[C] = select(is_whole_[C], shares[C] * mixed(P), V(0));
      });
      const V blended = sum_of(terms);
      store(rows[Fits::mixed_term(forms, P)], blended);
      zero_or_nan = fused(V(0), blended, zero_or_nan);
    });
    for (int axis = Fits::first_axis; axis < 3; ++axis) {
      store(rows[forms.along[axis][1]], zero_or_nan);
      store(rows[forms.along[axis][2]], zero_or_nan);
    }
  }

  using Numbers = std::numeric_limits<Real>;

  Index i_;
  const Real* linear_;
  int exponent_;
  Real root_epsilon_;
  Array<Mask, count> is_whole_;
};

inline void mixed_terms(const SweptCells<Real>& cells, const CoastRows<Real>& coast,
                        const Real* linear, int exponent) {
  (cells.grid->forms->dimensions == 2 ? MixedTerms<2>::blend : MixedTerms<3>::blend)(
      cells, coast, linear, exponent);
}

}  // namespace cweno::kernels::inline CWENO_PATH
