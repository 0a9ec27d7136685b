// The scaling limiter of Zhang and Shu: p becomes mean + factor (p - mean), with the largest factor
// that keeps the returned values within the bounds.
#pragma once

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
    Index limited = 0;
    const auto scan = [&](int samples) {
      for (Index fresh = 0; fresh < limit.run_.count; fresh += lanes<T>) {
        const Index i = std::min(fresh, limit.run_.count - lanes<T>);
        auto [least, most] = limit.extremes(i, samples);
        if (!any((least < limit.floor_) || (most > limit.ceiling_))) [[likely]]
          continue;
        T changed[lanes<T>];
        store(changed, limit.scale(i, samples, least, most));
        for (Index cell = fresh; cell < std::min(i + lanes<T>, cells); ++cell) {
          limited += changed[cell - i] != 0;
          if (marks != nullptr) marks[cell] = changed[cell - i] != 0;
        }
      }
    };
    // The first is the usual case, and gets a loop of its own.
    if (run.values.data == nullptr)
      scan(0);
    else
      scan(limiter.sample_count);
    return limited;
  }

 private:
  Limit(const Run<T>& run, const Limiter<T>& limiter)
      : floor_(limiter.floor), ceiling_(limiter.ceiling), run_(run), degree_(limiter.degree) {}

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
