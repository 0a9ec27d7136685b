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
  static constexpr bool is_lean = Set::is_lean;
  static constexpr Index all_vectors = std::numeric_limits<Index>::max();

 public:
  [[gnu::flatten]] static bool sweep(const Cells<Real>& cells, Sweep<Real> general) {
    FusedFaces loop(cells, general);
    // Trouble comes in stretches. A failure passes on a few vectors untried, and the third in a row
    // all that follow, until a tile ends on one that is resolved.
    int failures = 0;
    const V root_epsilon(cells.request->parameters->root_epsilon);
    const Index end = cells.end;
    Index untried = is_lean && !is_short(end) ? 0 : all_vectors;
    Lines lines = cells.lines;
    if constexpr (is_lean) {
      while (is_short(end) && !lines.empty() && take_short(lines[0], end, root_epsilon))
        lines = lines.subspan(1);
    }
    for (const Line<Real>& line : lines) {
      for (Index i = cells.first; i < end;) {
        if constexpr (is_lean) {
          if (untried == 0) {
            const Index stop = take_resolved(line, i, end, cells.bytes_ahead, root_epsilon);
            failures = stop > i ? 1 : failures + 1;
            if ((i = stop) >= end) {
              failures = 0;
              break;
            }
            untried = failures < 3 ? 2 : all_vectors;
          }
        }
        const Index vectors = std::min({untried, vectors_for(end - i), most_slots - loop.vectors_});
        loop.segments_[loop.count_++] = {&line, i, vectors};
        loop.vectors_ += vectors;
        untried -= vectors;
        i += vectors * width;
        if (loop.vectors_ == most_slots && loop.blend_waiting()) untried = failures = 0;
      }
    }
    if (loop.vectors_ > 0) loop.blend_waiting();
    return loop.is_complete_;
  }

 private:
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

    [[nodiscard]] auto ratios() const { return array_at<Set::candidates>(vector.values); }
  };

  static constexpr auto at_face = []<int K>() {
    return detail::face_coefficient<Real, K, Set::points>;
  };

  FusedFaces(const Cells<Real>& cells, Sweep<Real> general) : cells_(cells), general_(general) {}

  // These two touch no more than `count` cells.
  static auto stencil_up_to(Rows<const Real> averages, Index count) {
    if (!is_short(count)) [[likely]]
      return load_rows<2 * Set::radius + 1>(averages.from(-Set::radius));
    return array_of<-Set::radius, Set::radius + 1>(
        [&](int j) { return load_short(averages[j], count); });
  }

  static void put_up_to(const Place& at, const detail::Faces<V>& faces, Index count) {
    if (!is_short(count)) [[likely]]
      return at.put(faces);
    store_short(at.lower, faces.lower, count);
    store_short(at.upper, faces.upper, count);
  }

  // Returns the first cell that it has not done.
  static Index take_resolved(const Line<Real>& line, Index first, Index end, Index bytes_ahead,
                             const V root_epsilon) {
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
      return all(margin_of<Basis>(fits, mean, root_epsilon) >= V(0));
    };
    // Fitting the next vector first takes an eighth off the time.
    const Index last = end - width;
    Index i = first;
    auto fits = fit(std::min(i, last));
    for (; i < last; i += width) {
      if (bytes_ahead != 0) prefetch(averages[Set::radius] + i, bytes_ahead);
      auto next = fit(std::min(i + width, last));
      if (!take(fits, i)) return i;
      copy_rows<Set::degree>(next.slots.items, fits.slots.items);
    }
    return take(fits, last) ? end : i;
  }

  // The same for a short row. Returns whether it is done.
  static bool take_short(const Line<Real>& line, Index count, const V& root_epsilon) {
    auto u = stencil_up_to(line.averages, count);
    auto fits = detail::fit_uniform<Set>(u);
    const V mean = u[Set::radius];
    put_up_to({line, 0, {}, line.out[lower].data, line.out[upper].data}, top_faces(fits, mean),
              count);
    return all(margin_of<Basis>(fits, mean, root_epsilon) >= V(0));
  }

  Vectors<Waiting> tile_in(Waiting* room) {
    return {std::span(segments_, count_), std::max<Index>(cells_.end - width, 0), room, vectors_};
  }

  static void keep(const Indicators<Set>& s, Waiting& vector) {
    if constexpr (is_lean) {
      put_rows(s.ratios(), vector.values);
    } else {
      put_rows(s.values, vector.values);
      vector.unit = s.unit;
    }
  }

  // Returns whether all are in range. A lean scheme divides one vector's indicators while it
  // measures the next, so that the divider is never idle: on Ice Lake that saves up to a quarter.
  bool measure(const Vectors<Waiting>& tile) const {
    Spread spread;
    const V epsilon = detail::epsilon_from(V(cells_.request->parameters->root_epsilon));
    const Index bytes_ahead = cells_.bytes_ahead;
    const Index end = cells_.end;
    Indicators<Set> before;
    before.values = array_of<0, Set::count>([](int /*k*/) { return V(0); });
    tile.for_each_place([&](Waiting& vector, const Place& at) {
      if (bytes_ahead != 0) [[unlikely]] {
        prefetch(at.averages[Set::radius], bytes_ahead);
        // The last pass is too short to wait for memory.
        prefetch(at.line.out[lower].data + at.i, 0);
        prefetch(at.line.out[upper].data + at.i, 0);
      }
      auto u = stencil_up_to(at.averages, end);
      auto fits = detail::fit_uniform<Set>(u);
      const V mean = u[Set::radius];
      if (is_lean && &vector != tile.first) [[likely]]
        keep(before, (&vector)[-1]);
      auto s = detail::indicators_of<Basis>(fits, mean, epsilon);
      spread.include(s.reference, s.reference);
      vector.mean = mean;
      vector.reference = s.reference;
      if constexpr (is_lean) {
        put_rows(s.values, before.values.items);
        auto top = fits.template polynomial<0>();
        fits.slots[2] = detail::alternate_sum<3, Set::degree>(top, at_face);
        fits.slots[3] = detail::alternate_sum<4, Set::degree>(top, at_face);
      } else {
        keep(s, vector);
      }
      constexpr int tops = is_lean ? 4 : Set::degree;
      copy_rows<tops>(fits.slots.items, vector.fits);
      copy_rows<Fits::Map::blended - Set::degree>(&fits.slots[Set::degree],
                                                  &vector.fits[Set::degree]);
    });
    if constexpr (is_lean) keep(before, tile[tile.count - 1]);
    return spread.is_in_range();
  }

  // The range guard of steps.hpp. Returns false for large data, whose shares have to shrink too.
  [[nodiscard, gnu::noinline, gnu::flatten]] bool measure_in_range(Waiting* room) {
    const V root_epsilon(cells_.request->parameters->root_epsilon);
    bool are_small = true;
    tile_in(room).for_each_place([&](Waiting& vector, const Place& at) {
      const Mask ordinary = is_ordinary(vector.reference, vector.reference);
      if (all(ordinary)) return;
      // Plateaus are common, and need no scaling. Nor would it help land that is marked with NaN.
      const V amplitude =
          detail::largest_magnitude<0, (is_lean        ? 4
                                        : Set::has_top ? Set::degree
                                                       : Fits::Map::blended) -
                                           1>([&](int k) { return vector.fits[k]; });
      if (!any(!ordinary && amplitude > V(0))) return;
      if (is_short(cells_.end)) {
        is_complete_ = false;
        return;
      }
      const V scale =
          select(ordinary, V(1),
                 scale_for({&at.line, 1}, at.i, {-Set::radius, Set::radius}, root_epsilon));
      are_small = are_small && all(scale >= V(1));
      auto fits = detail::fit_uniform<Set>(
          times(scale, load_rows<2 * Set::radius + 1>(at.averages.from(-Set::radius))));
      keep(detail::indicators_of<Basis>(fits, vector.mean * scale,
                                        detail::epsilon_from(root_epsilon * scale)),
           vector);
    });
    return are_small;
  }

  static void weigh(Waiting& vector, const auto& tuning) {
    Indicators<Set> s;
    s.values = array_at<Set::count>(vector.values);
    s.unit = vector.unit;
    put_rows(S::weigh(s, tuning), vector.values);
  }

  static detail::Faces<V> blend(const Waiting& vector, const auto& tuning) {
    Fits fits = fits_at<Fits>(vector.fits);
    if constexpr (is_lean) {
      auto blended = detail::blend(vector.mean, fits, S::weigh(Divided{vector}, tuning));
      const auto sum = [&]<int K>() {
        return fused(V(at_face.template operator()<K>()), blended.p(K), fits.slots[K + 1]);
      };
      return blended.about_mean(sum.template operator()<2>(), sum.template operator()<1>());
    } else {
      return faces_of(vector.mean, fits, array_at<Set::count>(vector.values), tuning.linear);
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
    vectors_ = count_ = 0;
    return ends_resolved;
  }

  [[gnu::noinline, gnu::flatten]] bool blend_in_range(bool& ends_resolved) {
    Waiting room[most_slots];
    const Vectors<Waiting> tile = tile_in(room);
    if (!measure(tile) && !measure_in_range(room)) return false;
    auto tuning = tuning_of<S, Set>(*cells_.request->parameters, detail::OwnPower<S>{});
    if constexpr (!is_lean) tile.for_each([&](Waiting& vector) { weigh(vector, tuning); });
    tile.for_each_place([&, end = cells_.end](Waiting& vector, const Place& at) {
      put_up_to(at, blend(vector, tuning), end);
    });
    ends_resolved = is_lean && !is_short(cells_.end) && all(tile[tile.count - 1].values[0] == V(0));
    return true;
  }

  const Cells<Real>& cells_;
  Sweep<Real> general_;
  bool is_complete_ = true;
  int count_ = 0;
  Index vectors_ = 0;
  Segment segments_[most_slots];
};

}  // namespace cweno::kernels::inline CWENO_PATH
