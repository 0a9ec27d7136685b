// The scaling limiter of Zhang and Shu: p becomes mean + factor (p - mean), with the largest factor
// that keeps the returned values within the bounds.
#pragma once

#include "kernels/simd.hpp"
#include "kernels/table.hpp"

namespace cweno::kernels {

template <class T>
[[gnu::flatten]] Index limit(const Run<T>& shared_run, const Limiter<T>& limiter, Index cells,
                             std::uint8_t* marks) {
  using detail::larger;
  using detail::smaller;
  using V = Vector<T>;
  const Run<T> run = shared_run;
  const int samples = run.values.data == nullptr ? 0 : limiter.sample_count;
  const V floor(limiter.floor);
  const V ceiling(limiter.ceiling);
  const auto for_each_value = [&](Index i, const auto& visit) {
    if (run.lower != nullptr) {
      visit(run.lower + i);
      visit(run.upper + i);
    }
    for (int row = 0; row < samples; ++row) visit(run.values[row] + i);
  };

  Index limited = 0;
  for (Index fresh = 0; fresh < run.count; fresh += lanes<T>) {
    const Index i = std::min(fresh, run.count - lanes<T>);
    const V mean = load(run.means + i);
    V least = mean;
    V most = mean;
    // A cell's values are all NaN or none is, and then these are too: it passes.
    for_each_value(i, [&](const T* value) {
      least = smaller(least, load(value));
      most = larger(most, load(value));
    });
    auto under = least < floor;
    auto over = most > ceiling;
    auto outside = under || over;
    if (!any(outside)) [[likely]]
      continue;

    auto constant = (mean < floor) || (mean > ceiling);
    const V factor = select(constant, V(0),
                            smaller(select(under, (mean - floor) / (mean - least), V(1)),
                                    select(over, (ceiling - mean) / (most - mean), V(1))));
    for_each_value(i, [&](T* value) {
      const V scaled = smaller(larger(mean + factor * (load(value) - mean), floor), ceiling);
      store(value, select(outside, select(constant, mean, scaled), load(value)));
    });
    for (int n = 1; n <= limiter.degree && run.coefficients.data != nullptr; ++n) {
      store(run.coefficients[n] + i, load(run.coefficients[n] + i) * factor);
    }
    T changed[lanes<T>];
    store(changed, select(outside, V(1), V(0)));
    for (Index cell = fresh; cell < std::min(i + lanes<T>, cells); ++cell) {
      const bool mark = changed[cell - i] != 0;
      limited += mark;
      if (marks != nullptr) marks[cell] = mark;
    }
  }
  return limited;
}

}  // namespace cweno::kernels
