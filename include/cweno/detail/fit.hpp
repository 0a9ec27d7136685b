// Fits a polynomial to the averages on each stencil of a scheme, where the cells are equal. The
// coefficients are the D_k of basis.hpp. The kernels and the header-only form call fit_uniform, and
// fits on unequal cells use the same containers.
#pragma once

#include "cweno/detail/polynomial.hpp"
#include "cweno/detail/stencils.hpp"

namespace cweno::detail {

// The forward differences of every order of the averages of cells -Radius..Radius. Every fit is
// built from differences of neighbours, so a large offset cancels exactly and a jump pollutes only
// the stencils that cross it.
template <class T, int Radius, bool FromSecondDifferences>
struct DifferenceTable {
  Array<Array<T, 2 * Radius + 1>, 2 * Radius + 1> rows;

  CWENO_INLINE explicit DifferenceTable(const Array<T, 2 * Radius + 1>& averages) {
    unrolled<0, 2 * Radius + 1>([&]<int J>() { rows[0][J] = averages[J]; });
    unrolled<1, 2 * Radius + 1>([&]<int N>() {
      for (int j = 0; j + N <= 2 * Radius; ++j) rows[N][j] = rows[N - 1][j + 1] - rows[N - 1][j];
    });
  }

  // Returns the difference of order `order` over cells `first` to `first` + `order`.
  [[nodiscard]] CWENO_INLINE const T& from(int first, int order) const {
    return rows[order][first + Radius];
  }

  // Returns D_K. With `FromSecondDifferences`, it is what s_j - s_-j, or s_j + s_-j for an even K,
  // has left when Stirling's lower terms are taken off; s_j is the second difference at cell j. For
  // example, D_5 = s_2 - s_-2 - 2 D_3. That takes fewer operations, but more of them multiply.
  template <int K>
  [[nodiscard]] CWENO_INLINE T central() const {
    if constexpr (K <= 2 || !FromSecondDifferences) {
      return K % 2 == 0 ? from(-K / 2, K) : from(-(K + 1) / 2, K) + from(-(K - 1) / 2, K);
    } else {
      constexpr int j = (K - 1) / 2;
      T rest = K % 2 == 1 ? from(j - 1, 2) - from(-j - 1, 2) : from(j - 1, 2) + from(-j - 1, 2);
      unrolled<0, K / 2 - 1>([&]<int N>() {
        constexpr int k = 2 * N + K % 2;
        rest = fused(T(-2 * stirling_value<ScalarOf<T>, k, j>), central<k + 2>(), rest);
      });
      return rest;
    }
  }
};

// An off-centre fit grows from its central part by one cell at a time, in Newton's form. This is
// the first cell of the stencil when it has degree J.
template <class C, int J>
inline constexpr int newton_start = -C::first < C::last ? C::first : C::last - J;

// Returns D_k of the Newton term of degree j, whose roots are the j cells from `first`.
constexpr Rational newton_difference(int first, int j, int k) {
  ExactPolynomial term{Rational{1}};
  for (int i = 0; i < j; ++i) term = with_root(term, first + i, i + 1);
  return central_difference(term, k);
}

template <class Scalar, class C, int J, int K>
inline constexpr Scalar newton_coefficient =
    newton_difference(newton_start<C, J - 1>, J, K).template as<Scalar>();

// Returns coefficient K of the polynomial that matches the averages of the equal cells C. Beyond
// the central part of C, it is the sum over J >= K of Newton's term J.
template <class C, int K, int J = K, class T, int Radius, bool FromSecondDifferences>
CWENO_INLINE T fitted(const DifferenceTable<T, Radius, FromSecondDifferences>& u) {
  if constexpr (K <= central_degree_of<C>) {
    return u.template central<K>();
  } else {
    const T factor(newton_coefficient<ScalarOf<T>, C, J, K>);
    const T& difference = u.from(newton_start<C, J>, J);
    if constexpr (J == degree_of<C>)
      return factor * difference;
    else
      return fused(factor, difference, fitted<C, K, J + 1>(u));
  }
}

// Gives each coefficient of each fit its place, or slot, in one array. On equal cells the low
// coefficients of a fit are those of the central fits, so they are kept once, at the front. The
// remaining coefficients of each stencil follow in turn.
template <class Stencils, bool EqualCells>
struct SlotMap {
  using Set = Stencils;

  // Returns how many of a stencil's coefficients are those of the central fits.
  static constexpr int shared_degree(int stencil) {
    return EqualCells ? 2 * std::min(-Set::cells[stencil].first, Set::cells[stencil].last) : 0;
  }
  // Returns the slot of a stencil's first coefficient that is not shared.
  static constexpr int start(int stencil) {
    int slots = 0;
    for (int s = 0; s < Set::fitted; ++s) slots = std::max(slots, shared_degree(s));
    for (int s = 0; s < stencil; ++s)
      slots += Set::cells[s].last - Set::cells[s].first - shared_degree(s);
    return slots;
  }

  static constexpr bool no_candidate_has_unshared(int k) {
    for (int s = 1; s < Set::count; ++s) {
      if (k > shared_degree(s) && k <= Set::cells[s].last - Set::cells[s].first) return false;
    }
    return true;
  }

  static constexpr int size = start(Set::fitted);
  static constexpr int blended = start(Set::count);  // the slots of the fits that get a share
  template <int S, int K>
  static constexpr bool shared = K <= shared_degree(S);
  template <int S, int K>
  static constexpr int slot = shared<S, K> ? K - 1 : start(S) + K - 1 - shared_degree(S);
  // Whether every candidate either lacks coefficient K or has the top's.
  template <int K>
  static constexpr bool top_alone = no_candidate_has_unshared(K);
};

// The coefficients of all the fits of one cell, laid out as the SlotMap `Slots` says.
template <class T, class Slots>
struct Fits {
  using Map = Slots;
  using Set = typename Slots::Set;
  template <int S>
  static constexpr int degree = degree_of<typename Set::template At<S>>;

  Array<T, Slots::size> slots;

  template <int S, int K>
  CWENO_INLINE T& at() {
    return slots[Slots::template slot<S, K>];
  }

  template <int S>
  [[nodiscard]] CWENO_INLINE Polynomial<T, degree<S>> polynomial() const {
    return polynomial_over<S>(std::make_integer_sequence<int, degree<S>>{});
  }

  template <int S, int... K>
  [[nodiscard]] CWENO_INLINE Polynomial<T, degree<S>> polynomial_over(
      std::integer_sequence<int, K...>) const {
    return {{{slots[Slots::template slot<S, K + 1>]...}}};
  }
};

template <class T, class Set>
using UniformFits = Fits<T, SlotMap<Set, true>>;

template <class Set, class T>
CWENO_INLINE UniformFits<T, Set> fit_uniform(const Array<T, 2 * Set::radius + 1>& averages) {
  // Only a lean scheme gains from the form with fewer operations, since the other schemes are held
  // up by their multiplications.
  DifferenceTable<T, Set::radius, Set::is_lean> u(averages);
  UniformFits<T, Set> fits;
  unrolled<0, Set::fitted>([&]<int S>() {
    using C = typename Set::template At<S>;
    unrolled<1, degree_of<C> + 1>(
        [&]<int K>() { fits.slots[SlotMap<Set, true>::template slot<S, K>] = fitted<C, K>(u); });
  });
  return fits;
}

// Returns the fits, given a function average(j) for the average of cell j.
template <class Set, class Average>
CWENO_INLINE auto fit_from(const Average& average) {
  return fit_uniform<Set>(array_of<-Set::radius, Set::radius + 1>(average));
}

}  // namespace cweno::detail
