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
    LaneParameters<T> own;
  };
  Waiting ring[4];
  const auto waiting = [&](Index i) -> Waiting& {
    return ring[static_cast<std::size_t>(i) / width % 4];
  };

  // Copies, which the stores cannot alias.
  Line<T> line = given;
  FitTable<T> table = arguments.table;
  const Index count = arguments.count;
  [[maybe_unused]] const auto samples = arguments.samples;
  LaneParameters<T> common;
  common.broadcast(p);
  const V common_epsilon = detail::epsilon_from(common.root_epsilon);
  const auto own = [&](Index i) -> LaneParameters<T>& {
    return Fitter::tabulated ? waiting(i).own : common;
  };
  // The last vector steps back to end on the last cell.
  const auto cell = [last = count - width](Index i) { return std::min(i, last); };

  const auto measure = [&](Index i) {
    prefetch(line.averages[Set::radius] + cell(i));
    auto fits = fit<Fitter>(line.averages, table, cell(i), detail::linear_count<S>, own(i));
    waiting(i).mean = load(line.averages[0] + cell(i));
    copy(fits.slots, waiting(i).fits.slots);
    return detail::indicators_of(
        fits, Fitter::tabulated ? detail::epsilon_from(own(i).root_epsilon) : common_epsilon);
  };
  const auto emit = [&](Index i, const Array<V, Set::count>& shares) {
    if constexpr (FacesOnly) {
      emit_faces(line.lower + cell(i), line.upper + cell(i), waiting(i).mean, waiting(i).fits,
                 shares, own(i));
    } else {
      auto blended = detail::blend(waiting(i).mean, waiting(i).fits, shares);
      emit_all(line, samples, cell(i), blended, shares, V(1));
    }
  };

  Indicators<T, Set> indicators = measure(first);
  Array<V, Set::count> shares;
  unrolled<0, Set::count>([&]<int K>() { shares[K] = V(0); });
  Index i = first;
  for (; i < count; i += width) {
    auto current = indicators;
    auto previous = shares;
    if (i + width < count) [[likely]]
      indicators = measure(i + width);
    if (!all(is_ordinary(spread_of(current)))) [[unlikely]] {
      if (!all(needs_no_scaling(waiting(i).fits, current))) break;
    }
    shares = weigh<S>(current, own(i), detail::OwnPower<S>{});
    if (i > first) [[likely]]
      emit(i - width, previous);
  }
  if (i > first) emit(i - width, shares);
  return i;
}

}  // namespace cweno::kernels
