// What is done to a vector of cells: it is measured (fitted, and its indicators taken), weighed,
// and emitted (blended, and stored). That is one long chain of dependent operations, so tile.hpp
// and pipeline.hpp each put independent vectors side by side, for the CPU to overlap.
//
// GCC keeps a struct of vectors in memory if it is const or is copied whole, so none is.
#pragma once

#include "cweno/detail/blend.hpp"
#include "kernels/fitters.hpp"

namespace cweno::kernels {

using detail::Parameters;

template <class T, class Set>
using Indicators = detail::Indicators<Vector<T>, Set>;

// Indicators whose quotients take a division each, and so need no common unit.
template <class T, class Set>
struct FreeIndicators : Indicators<T, Set> {
  [[nodiscard]] CWENO_INLINE auto quotients(const Vector<T>& x) const {
    Array<Vector<T>, Set::count> result;
    unrolled<0, Set::count>([&]<int K>() { result[K] = x / this->values[K]; });
    return result;
  }
};

template <class V, int N>
CWENO_INLINE void copy(const Array<V, N>& from, Array<V, N>& to) {
  unrolled<0, N>([&]<int K>() { to[K] = from[K]; });
}

// A vector's own parameters: the same for all on a uniform grid, and otherwise from the table.
template <class T>
struct LaneParameters {
  Vector<T> root_epsilon;
  Vector<T> unit;  // of the fits from a table
  Array<Vector<T>, max_linear> linear;

  CWENO_INLINE void broadcast(const Parameters<T>& p) {
    root_epsilon = Vector<T>(p.root_epsilon);
    unit = Vector<T>(1);
    unrolled<0, max_linear>([&]<int K>() { linear[K] = Vector<T>(p.linear[K]); });
  }
};

// On a grid, it also fetches `own`. The fits are in the unit of the data, except in the lanes
// where `most_unit` lets them take the table's.
template <class Fitter, class T>
CWENO_INLINE auto fit(Rows<const T> averages, [[maybe_unused]] const FitTable<T>& table, Index i,
                      [[maybe_unused]] LaneParameters<T>& own,
                      [[maybe_unused]] const Vector<T>* most_unit = nullptr) {
  using V = Vector<T>;
  if constexpr (Fitter::tabulated) {
    if constexpr (Fitter::borrows) averages = averages.from(-table.depth);
    auto differences = Fitter::differences(averages, i);
    return typename Fitter::Entries(table, i).visit([&](auto& entries) {
      const V root_epsilon = entries.next();
      const V table_unit = entries.next();
      own.unit = most_unit == nullptr ? V(1) : detail::smaller(table_unit, *most_unit);
      const V factor = V(1) / own.unit;
      own.root_epsilon = root_epsilon * factor;
      unrolled<0, Fitter::Set::candidates>([&]<int K>() { own.linear[K] = entries.next(); });
      unrolled<0, sizeof differences / sizeof(V)>(
          [&]<int K>() { differences.slots[K] = differences.slots[K] * factor; });
      return Fitter::fit(differences, entries);
    });
  } else {
    return Fitter::fit(averages, i);
  }
}

template <class Fitter, class T>
[[gnu::noinline, gnu::flatten]] void fit_in_unit(Rows<const T> averages, const FitTable<T>& table,
                                                 Index i, const Vector<T>& most_unit,
                                                 LaneParameters<T>& own,
                                                 typename Fitter::Fits& fits) {
  fits = fit<Fitter>(averages, table, i, own, &most_unit);
}

// A literal 1 on equal cells, which costs nothing.
template <class Fitter, class T>
CWENO_INLINE Vector<T> unit_of(const LaneParameters<T>& own) {
  return Fitter::tabulated ? own.unit : Vector<T>(1);
}

// Large if the reference indicator is either large or small.
template <class V, class Set>
CWENO_INLINE V spread_of(const detail::Indicators<V, Set>& indicators) {
  const V reference = indicators.reference();
  return reference + (Set::convex ? detail::rescaler(reference) : indicators.unit);
}

// Whether indicators are within the range in which they are exact enough. A NaN is not.
template <class V>
CWENO_INLINE auto is_ordinary(const V& spread) {
  return spread <= V(detail::ExponentBudget<detail::ScalarOf<V>>::ordinary);
}

// Each lane decides alone, so that its bits do not depend on its neighbours.
template <class Fits, class V, class Set>
CWENO_INLINE auto needs_no_scaling(const Fits& fits, const detail::Indicators<V, Set>& indicators) {
  return is_ordinary(spread_of(indicators)) || (detail::amplitude(fits) == V(0));
}

template <class S, class T, class Power>
CWENO_INLINE auto tuning_of(const LaneParameters<T>& own, Power l) {
  detail::Tuning<Vector<T>, detail::linear_count<S>, Power> tuning;
  unrolled<0, detail::linear_count<S>>([&]<int K>() { tuning.linear[K] = own.linear[K]; });
  tuning.l = l;
  return tuning;
}

template <class S, class T, class Power>
CWENO_INLINE auto weigh(const Indicators<T, typename S::Stencils>& indicators,
                        const LaneParameters<T>& own, Power l) {
  auto tuning = tuning_of<S>(own, l);
  return S::weigh(indicators, tuning);
}

template <class T, class Fits, class Shares>
CWENO_INLINE void emit_faces(T* lower, T* upper, const Vector<T>& mean, const Fits& fits,
                             const Shares& shares, [[maybe_unused]] const LaneParameters<T>& own,
                             [[maybe_unused]] const Vector<T>& unit) {
  detail::Faces<Vector<T>> faces;
  if constexpr (Fits::Set::has_top) {
    auto blended = detail::blend(mean, fits, shares);
    blended.scale = blended.scale * unit;
    faces = blended.faces();
  } else {
    faces = detail::weighted_faces(mean, fits, shares, own.linear);
  }
  store(lower, faces.lower);
  store(upper, faces.upper);
}

template <class T, int Degree, bool Points, class Shares>
CWENO_INLINE void emit_all(const Line<T>& line, std::span<const SamplePair<T>> samples, Index i,
                           detail::Blended<Vector<T>, Degree, Points>& blended,
                           const Shares& shares, const Vector<T>& unit) {
  if (line.theta != nullptr) store(line.theta + i, shares[0] * blended.scale);
  if (line.shares.data != nullptr) [[unlikely]] {
    unrolled<0, sizeof shares / sizeof shares[0]>(
        [&]<int K>() { store(line.shares[K] + i, shares[K] * blended.scale); });
  }
  blended.scale = blended.scale * unit;
  if (line.lower != nullptr) {
    auto faces = blended.faces();
    store(line.lower + i, faces.lower);
    store(line.upper + i, faces.upper);
  }
  if (line.coefficients.data != nullptr) {
    unrolled<0, Degree + 1>(
        [&]<int N>() { store(line.coefficients[N] + i, blended.template legendre_term<N>()); });
  }
  for (const SamplePair<T>& pair : samples) {
    auto values = blended.mirrored_values([&]<int K>() { return pair.basis[K - 1]; });
    if (pair.lower_row >= 0) store(line.values[pair.lower_row] + i, values.lower);
    if (pair.upper_row >= 0) store(line.values[pair.upper_row] + i, values.upper);
  }
}

}  // namespace cweno::kernels
