// The one fused loop: both faces on a uniform line, with the steps and the bits of tile.hpp.
//
// A lean scheme takes each vector's top alone, for as long as its cells are surely resolved. The
// other vectors wait until they fill a tile, which is then measured, weighed and blended.
#pragma once

#include "kernels/fit/uniform.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <class S, class Set>
class FusedFaces {
  using Fits = detail::UniformFits<V, Set>;
  using Basis = detail::Differences<Set::points>;
  static constexpr bool is_lean = Set::convex;
  static constexpr int capacity = (is_lean ? 32 : 24) * 32 / std::max<int>(sizeof(V), 32);
  static constexpr Index all_vectors = std::numeric_limits<Index>::max();

 public:
  [[gnu::flatten]] static void sweep(const Cells<Real>& cells, Sweep<Real> general) {
    FusedFaces loop(cells, general);
    // Trouble comes in stretches. A failure passes on a few vectors untried, and the third in a row
    // all that follow, until a tile ends on one that is resolved.
    int failures = 0;
    Index untried = is_lean ? 0 : all_vectors;
    const Index end = cells.end;
    for (const Line<Real>& line : cells.lines) {
      for (Index i = cells.first; i < end;) {
        if constexpr (is_lean) {
          if (untried == 0) {
            const Index stop = take_resolved(line, i, end, cells.bytes_ahead);
            failures = stop > i ? 1 : failures + 1;
            if ((i = stop) >= end) {
              failures = 0;
              break;
            }
            untried = failures < 3 ? 2 : all_vectors;
          }
        }
        const Index vectors =
            std::min({untried, (end - i + width - 1) / width, Index{capacity - loop.vectors_}});
        loop.segments_[loop.count_++] = {&line, i, static_cast<int>(vectors)};
        loop.vectors_ += static_cast<int>(vectors);
        untried -= vectors;
        i += vectors * width;
        if (loop.vectors_ == capacity && loop.blend_waiting()) untried = failures = 0;
      }
    }
    if (loop.vectors_ > 0) loop.blend_waiting();
  }

 private:
  // Vectors of one line. The line's last vector steps back to end on its last cell.
  struct Segment {
    const Line<Real>* line;
    Index first;
    int vectors;
  };

  struct Waiting {
    // A lean scheme's top has the share 1, so the terms that it alone has are summed at once, into
    // the first two of their places.
    V fits[Fits::Map::blended];
    V mean;
    V reference;
    V unit;
    V values[Set::count];  // the indicators and then the shares, or a lean scheme's ratios
  };

  // The indicators, as a lean scheme's `weigh` sees them.
  struct Divided {
    const Waiting& vector;

    [[nodiscard]] auto ratios() const {
      Array<V, Set::candidates> own;
      unrolled<0, Set::candidates>([&]<int K>() { own[K] = vector.values[K]; });
      return own;
    }
  };

  static constexpr auto at_face = []<int K>() {
    return detail::face_coefficient<Real, K, Set::points>;
  };

  FusedFaces(const Cells<Real>& cells, Sweep<Real> general) : cells_(cells), general_(general) {}

  // Returns the first cell that it has not done.
  static Index take_resolved(const Line<Real>& line, Index first, Index end, Index bytes_ahead) {
    const Rows<const Real> averages = line.averages;
    Real* const to_lower = line.out[lower].data;
    Real* const to_upper = line.out[upper].data;
    // One address for the cells, so that the rows' offsets are worked out outside the loop.
    const auto fit = [&](Index i) {
      return fit_equal_cells<Set>({opaque(averages.data + i), averages.pitch});
    };
    const auto take = [&](const Fits& fits, Index i) {
      const V mean = load_once(averages.data + i);
      auto faces = top_faces(fits, mean);
      store(to_lower + i, faces.lower);
      store(to_upper + i, faces.upper);
      return all(margin_of<Basis>(fits, mean) >= V(0));
    };
    // Fitting the next vector first takes an eighth off the time.
    const Index last = end - width;
    Index i = first;
    auto fits = fit(std::min(i, last));
    for (; i < last; i += width) {
      if (bytes_ahead != 0) prefetch(averages[Set::radius] + i, bytes_ahead);
      auto next = fit(std::min(i + width, last));
      if (!take(fits, i)) return i;
      unrolled<0, Set::degree>([&]<int K>() { fits.slots[K] = next.slots[K]; });
    }
    return take(fits, last) ? end : i;
  }

  // Calls make(line)(waiting, first cell) for each vector.
  void for_each_vector(Waiting* vector, const auto& make) const {
    const Index last = cells_.end - width;
    for (const Segment& segment : std::span(segments_, count_)) {
      const auto body = make(*segment.line);
      const Waiting* end = vector + segment.vectors;
      for (Index i = segment.first; vector != end; ++vector, i += width)
        body(vector, std::min(i, last));
    }
  }

  // A lean scheme divides one vector's indicators while it measures the next, which halves the
  // chain of dependent operations and keeps the divider busy. So the tile has a spare place before
  // its first. Returns whether all are in range.
  bool measure(Waiting* tile) const {
    Spread spread;
    const V epsilon = detail::epsilon_from(V(cells_.request->parameters->root_epsilon));
    const Index bytes_ahead = cells_.bytes_ahead;
    Indicators<Set> previous;
    unrolled<0, Set::count>([&]<int K>() { previous.values[K] = V(1); });
    const auto divide_previous = [&](Waiting& to) {
      auto ratios = previous.ratios();
      unrolled<0, Set::candidates>([&]<int K>() { to.values[K] = ratios[K]; });
    };
    for_each_vector(tile, [&](const Line<Real>& line) {
      return [&, averages = line.averages](Waiting* vector, Index i) {
        if (bytes_ahead != 0) [[unlikely]] {
          prefetch(averages[Set::radius] + i, bytes_ahead);
          prefetch(line.out[lower].data + i, 0);  // the last pass is too short to wait for memory
          prefetch(line.out[upper].data + i, 0);
        }
        const Rows<const Real> u{opaque(averages.data + i), averages.pitch};
        auto fits = fit_equal_cells<Set>(u);
        const V mean = load(u[0]);
        if constexpr (is_lean) divide_previous(vector[-1]);
        auto s = detail::indicators_of<Basis>(fits, mean, epsilon);
        vector->mean = mean;
        vector->reference = s.reference;
        spread.include(s.reference, s.reference);
        unrolled<0, Set::count>(
            [&]<int K>() { (is_lean ? previous.values[K] : vector->values[K]) = s[K]; });
        unrolled<0, Fits::Map::blended>([&]<int K>() {
          if constexpr (!is_lean || K < 2 || K >= Set::degree)
            vector->fits[K] = fits.slots[K];
          else if constexpr (K < 4)
            vector->fits[K] =
                detail::alternate_sum<K + 1, Set::degree>(fits.template polynomial<0>(), at_face);
        });
        if constexpr (!is_lean) vector->unit = s.unit;
      };
    });
    if constexpr (is_lean) divide_previous(tile[vectors_ - 1]);
    return spread.is_in_range();
  }

  static void weigh(Waiting& vector, const auto& tuning) {
    Indicators<Set> s;
    unrolled<0, Set::count>([&]<int K>() { s.values[K] = vector.values[K]; });
    s.unit = vector.unit;
    auto weights = S::weigh(s, tuning);
    unrolled<0, Set::count>([&]<int K>() { vector.values[K] = weights[K]; });
  }

  static detail::Faces<V> blend(const Waiting& vector, const auto& tuning) {
    Fits fits;
    unrolled<0, Fits::Map::blended>([&]<int K>() { fits.slots[K] = vector.fits[K]; });
    if constexpr (is_lean) {
      auto blended = detail::blend(vector.mean, fits, S::weigh(Divided{vector}, tuning));
      const auto sum = [&]<int K>() {
        return fused(V(at_face.template operator()<K>()), blended.p(K), fits.slots[K + 1]);
      };
      return blended.about_mean(sum.template operator()<2>(), sum.template operator()<1>());
    } else {
      Array<V, Set::count> weights;
      unrolled<0, Set::count>([&]<int K>() { weights[K] = vector.values[K]; });
      return faces_of(vector.mean, fits, weights, tuning.linear);
    }
  }

  // Returns whether the last vector was resolved.
  bool blend_waiting() {
    bool ends_resolved = false;
    // The general sweep has a tile too, so it waits until this one has left the stack.
    if (!blend_in_range(ends_resolved)) [[unlikely]] {
      for (const auto [line, first, vectors] : std::span(segments_, count_))
        general_({cells_.request,
                  {line, 1},
                  std::min(first, cells_.end - width),
                  std::min(first + vectors * width, cells_.end),
                  cells_.reach,
                  cells_.grid});
    }
    count_ = vectors_ = 0;
    return ends_resolved;
  }

  [[gnu::noinline, gnu::flatten]] bool blend_in_range(bool& ends_resolved) const {
    Waiting room[capacity + 1];
    const std::span<Waiting> tile(room + 1, vectors_);
    if (!measure(tile.data()) && needs_scaling(tile)) return false;
    auto tuning = tuning_of<S, Set>(*cells_.request->parameters, detail::OwnPower<S>{});
    if constexpr (!is_lean) {
      for (Waiting& vector : tile) weigh(vector, tuning);
    }
    for_each_vector(tile.data(), [&](const Line<Real>& line) {
      return [&, to_lower = line.out[lower].data, to_upper = line.out[upper].data](Waiting* vector,
                                                                                   Index i) {
        auto faces = blend(*vector, tuning);
        store(to_lower + i, faces.lower);
        store(to_upper + i, faces.upper);
      };
    });
    ends_resolved = is_lean && all(tile.back().values[0] == V(0));
    return true;
  }

  // Plateaus are common, and need no scaling. Nor would it help land that is marked with NaN.
  static bool needs_scaling(std::span<const Waiting> tile) {
    for (const Waiting& vector : tile) {
      const Mask ordinary = is_ordinary(vector.reference, vector.reference);
      if (all(ordinary)) continue;
      V amplitude(0);
      unrolled<0, is_lean ? 4 : Fits::Map::blended>(
          [&]<int K>() { amplitude = larger(amplitude, magnitude(vector.fits[K])); });
      if (any(!ordinary && amplitude > V(0))) return true;
    }
    return false;
  }

  const Cells<Real>& cells_;
  Sweep<Real> general_;
  int count_ = 0;
  int vectors_ = 0;
  Segment segments_[capacity];
};

}  // namespace cweno::kernels::inline CWENO_PATH
