// The loop for AVX-512, whose stores are dear and whose registers are many. Each turn measures one
// vector, weighs the one before and emits the one before that, and only the fits wait in memory.
#pragma once

#include "kernels/steps.hpp"

namespace cweno::kernels {

inline constexpr bool prefers_pipeline = sizeof(Vector<double>) == 64;

// Takes one line from cell `first`, and stops at a vector that needs scaling. Returns the first
// cell not done.
template <class S, class T, class Fitter, bool FacesOnly>
[[gnu::noinline, gnu::flatten]] Index pipeline(const SweepArguments<T>& arguments,
                                               const Line<T>& given, const Parameters<T>& p,
                                               Index first) {
  using V = Vector<T>;
  using Set = typename S::Stencils;
  constexpr int width = lanes<T>;
  struct Waiting {
    typename Fitter::Fits fits;
    V mean;
    V spread;  // on unequal cells, where it is worth keeping
    LaneParameters<T> own;
  };
  Waiting ring[3];
  Waiting *before = &ring[0], *now = &ring[1], *next = &ring[2];

  // Copies, which the stores cannot alias.
  Line<T> line = given;
  line.shares.data = nullptr;  // which are left to the tiles
  FitTable<T> table = arguments.table;
  const Index count = arguments.count;
  const bool beyond_cache = !Fitter::tabulated && arguments.bytes_ahead != 0;
  [[maybe_unused]] const auto samples = arguments.samples;
  LaneParameters<T> common;
  common.broadcast(p);
  const V common_epsilon = detail::epsilon_from(common.root_epsilon);
  const auto own = [&](Waiting* vector) -> LaneParameters<T>& {
    return Fitter::tabulated ? vector->own : common;
  };
  const Index last = count - width;  // the last vector steps back to end on the last cell

  const auto measure = [&](Index i, Waiting* to) {
    auto fits = fit<Fitter>(line.averages, table, i, own(to));
    prefetch(line.averages[Set::radius] + i);
    if (FacesOnly && beyond_cache) [[unlikely]] {
      prefetch(line.lower + i, 1024);
      prefetch(line.upper + i, 1024);
    }
    to->mean = load(line.averages[0] + i);
    copy(fits.slots, to->fits.slots);
    auto indicators = detail::indicators_of(
        fits, Fitter::tabulated ? detail::epsilon_from(to->own.root_epsilon) : common_epsilon);
    if constexpr (Set::uneven) to->spread = spread_of(indicators);
    return indicators;
  };
  const auto emit = [&](Index i, Waiting* from, const Array<V, Set::count>& shares) {
    if constexpr (FacesOnly) {
      emit_faces(line.lower + i, line.upper + i, from->mean, from->fits, shares, own(from), V(1));
    } else {
      auto blended = detail::blend(from->mean, from->fits, shares);
      emit_all(line, samples, i, blended, shares, V(1));
    }
  };

  Indicators<T, Set> indicators = measure(std::min(first, last), now);
  Array<V, Set::count> shares;
  unrolled<0, Set::count>([&]<int K>() { shares[K] = V(0); });
  Index i = first;
  for (; i < count; i += width) {
    auto current = indicators;
    auto previous = shares;
    if (i < last) [[likely]]
      indicators = measure(std::min(i + width, last), next);
    if (!all(is_ordinary(Set::uneven ? now->spread : spread_of(current)))) [[unlikely]] {
      if (!all(needs_no_scaling(now->fits, current))) break;
    }
    shares = weigh<S>(current, own(now), detail::OwnPower<S>{});
    if (i > first) [[likely]]
      emit(i - width, before, previous);
    next = std::exchange(before, std::exchange(now, next));
  }
  if (i > first) emit(std::min(i - width, last), before, shares);
  return i;
}

}  // namespace cweno::kernels
