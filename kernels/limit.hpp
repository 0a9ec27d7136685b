// The scaling limiter of Zhang and Shu: p becomes mean + factor (p - mean), with the largest factor
// that keeps the returned values within the bounds.
#pragma once

#include <numeric>

#include "kernels/simd.hpp"
#include "kernels/table.hpp"

namespace cweno::kernels {

template <class T>
class Limit {
  using V = Vector<T>;

 public:
  [[gnu::flatten]] static Index apply(const Run<T>& run, const Limiter<T>& limiter, Index cells,
                                      std::uint8_t* marks) {
    Limit limit(run, limiter);
    V limited(0);  // exact, since a run has a few thousand cells
    const auto scan = [&](int samples) {
      for (Index fresh = 0; fresh < limit.run_.count; fresh += lanes<T>) {
        const Index i = std::min(fresh, limit.run_.count - lanes<T>);
        auto [least, most] = limit.extremes(i, samples);
        if (!any((least < limit.floor_) || (most > limit.ceiling_))) [[likely]]
          continue;
        const V changed = limit.scale(i, samples, least, most);
        // Not the lanes that the vector before has done, nor those that are padding.
        const V lane = lane_numbers<T>();
        const auto counted =
            (lane >= V(static_cast<T>(fresh - i))) && (lane < V(static_cast<T>(cells - i)));
        limited = limited + select(counted, changed, V(0));
        if (marks != nullptr) mark(changed, fresh - i, cells - i, marks + i);
      }
    };
    // The first is the usual case, and gets a loop of its own.
    if (run.values.data == nullptr)
      scan(0);
    else
      scan(limiter.sample_count);
    T counts[lanes<T>];
    store(counts, limited);
    return static_cast<Index>(std::accumulate(std::begin(counts), std::end(counts), T{0}));
  }

 private:
  Limit(const Run<T>& run, const Limiter<T>& limiter)
      : floor_(limiter.floor), ceiling_(limiter.ceiling), run_(run), degree_(limiter.degree) {}

  static void mark(const V& changed, Index first, Index end, std::uint8_t* marks) {
    T lane[lanes<T>];
    store(lane, changed);
    for (Index k = first; k < std::min<Index>(end, lanes<T>); ++k) marks[k] = lane[k] != 0;
  }

  void for_each_value(Index i, int samples, const auto& visit) const {
    if (samples == 0 || run_.lower != nullptr) {
      visit(run_.lower + i);
      visit(run_.upper + i);
    }
    for (int row = 0; row < samples; ++row) visit(run_.values[row] + i);
  }

  // A cell's values are all NaN or none is. Then these are too, and the cell passes.
  [[nodiscard]] std::pair<V, V> extremes(Index i, int samples) const {
    V least = load(run_.means + i);
    V most = least;
    for_each_value(i, samples, [&](const T* value) {
      least = detail::smaller(least, load(value));
      most = detail::larger(most, load(value));
    });
    return {least, most};
  }

  // Returns 1 in the lanes that it changed, and 0 in the others.
  [[nodiscard]] V scale(Index i, int samples, const V& least, const V& most) const {
    const V mean = load(run_.means + i);
    const auto under = least < floor_;
    const auto over = most > ceiling_;
    const auto constant = (under || over) && ((mean < floor_) || (mean > ceiling_));
    const V factor = select(constant, V(0),
                            detail::smaller(select(under, (mean - floor_) / (mean - least), V(1)),
                                            select(over, (ceiling_ - mean) / (most - mean), V(1))));
    for_each_value(i, samples, [&](T* value) {
      const V scaled =
          detail::smaller(detail::larger(mean + factor * (load(value) - mean), floor_), ceiling_);
      store(value, select(under || over, select(constant, mean, scaled), load(value)));
    });
    for (int n = 1; n <= degree_ && run_.coefficients.data != nullptr; ++n)
      store(run_.coefficients[n] + i, load(run_.coefficients[n] + i) * factor);
    return select(under || over, V(1), V(0));
  }

  V floor_;
  V ceiling_;
  Run<T> run_;
  int degree_;
};

}  // namespace cweno::kernels
