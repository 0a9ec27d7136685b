// The scaling limiter of Zhang and Shu: p becomes mean + factor (p - mean), with the largest factor
// that keeps the returned values within the bounds.
#pragma once

#include <bit>

#include "kernels/kernel_set.hpp"
#include "kernels/simd.hpp"

namespace cweno::kernels {

template <class T>
class Limit {
  using V = Vector<T>;

 public:
  [[gnu::flatten]] static Index apply(std::span<const Line<T>> fields, const Limiter<T>& limiter,
                                      Index count, Index cells) {
    constexpr Index window = 64 * lanes<T>;
    const int samples = fields[0].values.data == nullptr ? 0 : limiter.sample_count;
    const auto cell = [=](Index fresh) { return std::min(fresh, count - lanes<T>); };
    V limited(0);  // exact, since a line has a few thousand cells
    for (Index first = 0; first < count; first += window) {
      std::uint64_t suspects = 0;  // a bit for each vector of the window
      for (const Line<T>& field : fields) {
        Limit limit(field, limiter);
        const auto scan = [&](int sampled) {
          for (Index v = 0; v * lanes<T> < std::min(window, count - first); ++v) {
            auto [least, most] = limit.extremes(cell(first + v * lanes<T>), sampled);
            if (any((least < limit.floor_) || (most > limit.ceiling_))) [[unlikely]]
              suspects |= std::uint64_t{1} << v;
          }
        };
        samples == 0 ? scan(0) : scan(samples);  // the usual case gets a loop of its own
      }
      for (; suspects != 0; suspects &= suspects - 1) {
        const Index fresh = first + std::countr_zero(suspects) * lanes<T>;
        const Index i = cell(fresh);
        V any_changed(0);
        for (const Line<T>& field : fields) {
          Limit limit(field, limiter);
          auto [least, most] = limit.extremes(i, samples);
          const V changed = limit.scale(i, samples, least, most);
          any_changed = detail::larger(any_changed, changed);
          if (field.marks != nullptr) mark(changed, fresh - i, cells - i, field.marks + i);
        }
        // Not the lanes that the vector before has done, nor those that are padding.
        const V lane = lane_numbers<T>();
        const auto counted =
            (lane >= V(static_cast<T>(fresh - i))) && (lane < V(static_cast<T>(cells - i)));
        limited = limited + select(counted, any_changed, V(0));
      }
    }
    return static_cast<Index>(sum_of_lanes<T>(limited));
  }

 private:
  Limit(const Line<T>& line, const Limiter<T>& limiter)
      : floor_(limiter.floor), ceiling_(limiter.ceiling), line_(line), degree_(limiter.degree) {}

  static void mark(const V& changed, Index first, Index end, std::uint8_t* marks) {
    T lane[lanes<T>];
    store(lane, changed);
    for (Index k = first; k < std::min<Index>(end, lanes<T>); ++k) marks[k] = lane[k] != 0;
  }

  void for_each_value(Index i, int samples, const auto& visit) const {
    if (samples == 0 || line_.lower != nullptr) {
      visit(line_.lower + i);
      visit(line_.upper + i);
    }
    for (int row = 0; row < samples; ++row) visit(line_.values[row] + i);
  }

  // A cell's values are all NaN or none is. Then these are too, and the cell passes.
  [[nodiscard]] std::pair<V, V> extremes(Index i, int samples) const {
    V least = load(line_.averages[0] + i);
    V most = least;
    for_each_value(i, samples, [&](const T* value) {
      least = detail::smaller(least, load(value));
      most = detail::larger(most, load(value));
    });
    return {least, most};
  }

  // Returns 1 in the lanes that it changed, and 0 in the others.
  [[nodiscard]] V scale(Index i, int samples, const V& least, const V& most) const {
    const V mean = load(line_.averages[0] + i);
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
    for (int n = 1; n <= degree_ && line_.coefficients.data != nullptr; ++n)
      store(line_.coefficients[n] + i, load(line_.coefficients[n] + i) * factor);
    return select(under || over, V(1), V(0));
  }

  V floor_;
  V ceiling_;
  Line<T> line_;
  int degree_;
};

}  // namespace cweno::kernels
