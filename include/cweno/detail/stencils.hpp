// Describes the stencils of a scheme as a type, which each file of schemes/ declares and the fits,
// weights and blends read. It also gives sums over the stencils that a reflection leaves unchanged
// to the bit.
#pragma once

#include <algorithm>
#include <array>
#include <tuple>

#include "cweno/detail/arithmetic.hpp"
#include "cweno/detail/rational.hpp"

namespace cweno {

/// Cells First to Last, counted from the cell that is reconstructed.
template <int First, int Last>
struct Cells {
  static constexpr int first = First;
  static constexpr int last = Last;
};

namespace detail {

struct CellRange {
  int first;
  int last;
};

template <class C>
inline constexpr int degree_of = C::last - C::first;

// The coefficients of the fit on C, up to this one, are the same as those of the central fits.
template <class C>
inline constexpr int central_degree_of = 2 * std::min(-C::first, C::last);

// Returns the stencils from `from` on, in an order that has mirror images side by side, at places 0
// and 1, 2 and 3, ... A reflection then only swaps the operands of some operations of a balanced
// tree over that order.
template <std::size_t N>
constexpr std::array<int, N> mirror_order(const std::array<CellRange, N>& cells, int from) {
  std::array<int, N> order{};
  std::array<bool, N> placed{};
  int next = 0;
  const auto place = [&](int k) {
    order[next++] = k;
    placed[k] = true;
  };
  for (int k = from; k < static_cast<int>(N); ++k) {
    for (int m = k + 1; m < static_cast<int>(N) && !placed[k]; ++m) {
      if (!placed[m] && cells[m].first == -cells[k].last && cells[m].last == -cells[k].first) {
        place(k);
        place(m);
      }
    }
  }
  for (int k = from; k < static_cast<int>(N); ++k) {
    if (!placed[k]) place(k);
  }
  return order;
}

// The stencils C... of a scheme. With `HasTop`, the first is the top and the rest are its
// candidates.
template <bool HasTop, class... C>
struct StencilSet {
  static_assert(((C::first <= 0 && C::last >= 0) && ...), "every stencil must hold cell 0");

  static constexpr bool has_top = HasTop;
  static constexpr bool is_lean = false;
  static constexpr bool points = false;
  static constexpr bool uneven = false;
  static constexpr int count = sizeof...(C);  // the stencils that get a share
  static constexpr int fitted = count;        // those, and any that are only measured
  static constexpr int first_candidate = HasTop ? 1 : 0;
  static constexpr int candidates = count - first_candidate;
  static constexpr int radius = std::max({std::max(-C::first, C::last)...});
  static constexpr int degree = std::max({degree_of<C>...});
  static constexpr std::array<CellRange, count> cells{CellRange{C::first, C::last}...};

  template <int K>
  using At = std::tuple_element_t<K, std::tuple<C...>>;

  // The index of the stencil at place K, when the candidates are in mirror order.
  template <int K>
  static constexpr int mirrored = mirror_order(cells, first_candidate)[K];

  static_assert(degree <= max_degree, "a stencil holds at most 11 cells");
  static constexpr bool top_holds_all =
      ((cells[0].first <= C::first && C::last <= cells[0].last) && ...);
};

// A blend that measures how far its top is from the fit on `Below`, in place of the top itself.
// That fit comes last, and gets no share.
template <class Top, class Below, class... C>
struct LeanBlend : StencilSet<true, Top, C...> {
  using Fitted = StencilSet<true, Top, C..., Below>;
  static constexpr bool is_lean = true;
  static constexpr int fitted = Fitted::count;
  static constexpr auto cells = Fitted::cells;

  template <int K>
  using At = typename Fitted::template At<K>;
};

// Marks a set whose cells are unequal, where a candidate can be far rougher than the top.
template <class Set>
struct Uneven : Set {
  static constexpr bool uneven = true;
};

// Marks a set whose polynomials pass through values at the cells' centres.
template <class Set>
struct OnPoints : Set {
  static constexpr bool points = true;
};

template <class T, int N>
CWENO_INLINE T tree_sum(const Array<T, N>& terms) {
  if constexpr (N == 1) {
    return terms[0];
  } else {
    Array<T, (N + 1) / 2> pairs;
    unrolled<0, N / 2>([&]<int K>() { pairs[K] = terms[2 * K] + terms[2 * K + 1]; });
    if constexpr (N % 2 == 1) pairs[N / 2] = terms[N - 1];
    return tree_sum(pairs);
  }
}

template <class Set, class Term, int... K>
CWENO_INLINE auto sum_over_places(const Term& term, std::integer_sequence<int, K...>) {
  using T = decltype(term.template operator()<Set::first_candidate>());
  return tree_sum(
      Array<T, sizeof...(K)>{{term.template operator()<Set::template mirrored<K>>()...}});
}

// Returns the sum of term<K>() over the candidates K of Set, in mirror order.
template <class Set, class Term>
CWENO_INLINE auto sum_over_candidates(const Term& term) {
  return sum_over_places<Set>(term, std::make_integer_sequence<int, Set::candidates>{});
}

// Returns the sum of one number for each stencil of Set.
template <class Set, class T>
CWENO_INLINE T sum_of(const Array<T, Set::count>& terms) {
  const T candidates = sum_over_candidates<Set>([&]<int K>() { return terms[K]; });
  return Set::has_top ? terms[0] + candidates : candidates;
}

// Returns numerator / x[k] for every k, with one division, by 1 / a = b / (a b) on each pair in
// turn. The product of all the x[k] must be within the range of T.
template <class T, int N>
CWENO_INLINE Array<T, N> tree_quotients(const T& numerator, const Array<T, N>& x) {
  if constexpr (N == 1) {
    return {{numerator / x[0]}};
  } else {
    Array<T, (N + 1) / 2> pairs;
    unrolled<0, N / 2>([&]<int K>() { pairs[K] = x[2 * K] * x[2 * K + 1]; });
    if constexpr (N % 2 == 1) pairs[N / 2] = x[N - 1];
    auto shared = tree_quotients(numerator, pairs);
    Array<T, N> quotients;
    unrolled<0, N / 2 * 2>([&]<int K>() { quotients[K] = shared[K / 2] * x[K ^ 1]; });
    if constexpr (N % 2 == 1) quotients[N - 1] = shared[N / 2];
    return quotients;
  }
}

}  // namespace detail

/// The stencils of a scheme that blends polynomials: the top one, then the candidates.
template <class... Stencils>
using Blend = detail::StencilSet<true, Stencils...>;

}  // namespace cweno
