// Both faces on a uniform line, a tile at a time.
//
// A lean scheme takes a vector's top alone if its cells are surely resolved. The other vectors wait
// until they fill a tile, which is then measured, weighed and blended.
#pragma once

#include "kernels/faces/guard.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <class S, class Set>
class TiledFaces {
  using Fits = detail::UniformFits<V, Set>;
  using Basis = detail::Differences<Set::points>;
  static constexpr bool is_lean = Set::is_lean;
  // A jump troubles up to three vectors. After more in a row the data are rough, and no vector is
  // tried until a tile ends on one that is resolved.
  static constexpr int failures_if_rough = 4;

 public:
  [[gnu::flatten]] static void sweep(const Cells<Real>& cells, Sweep<Real> general) {
    TiledFaces loop(cells, general);
    const Index end = cells.end;
    const Line<Real>* const end_line = std::to_address(cells.lines.end());
    Cursor next{cells.lines.data(), cells.first};
    // A call starts halfway there, as a rough pencil cannot afford four tries.
    int failures = is_lean ? failures_if_rough - 2 : failures_if_rough;
    while (next.line != end_line) {
      if (failures == failures_if_rough) {
        const Index vectors = std::min(vectors_for(end - next.i), most_slots - loop.vectors_);
        loop.put_off(next, vectors);
        if ((next.i += vectors * width) >= end) next = {next.line + 1, cells.first};
      } else if constexpr (is_lean) {
        failures = loop.take_resolved(next, failures);
      }
      if (loop.vectors_ == most_slots && loop.blend_waiting()) failures = 0;
    }
    if (loop.vectors_ > 0) loop.blend_waiting();
  }

 private:
  struct Cursor {
    const Line<Real>* line;
    Index i;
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

  // Of the first of those fits, how many tell a flat stencil: a lean top keeps two and the two
  // sums.
  static constexpr int kept_terms = is_lean ? 4 : spanning_terms<Set>;

  // The indicators, as a lean scheme's `weigh` sees them.
  struct Divided {
    const Waiting& vector;

    [[nodiscard]] auto ratios() const { return array_at<Set::candidates>(vector.values); }
  };

  static constexpr auto at_face = []<int K>() {
    return detail::face_coefficient<Real, K, Set::points>;
  };

  TiledFaces(const Cells<Real>& cells, Sweep<Real> general) : cells_(cells), general_(general) {}

  void put_off(Cursor from, Index vectors) {
    segments_[count_++] = {from.line, from.i, vectors};
    vectors_ += vectors;
  }

  // Goes on until the tile is full or the data are rough, and returns the failures in a row.
  // Fitting the next vector first, even on the next line, takes up to a quarter off the time.
  [[gnu::noinline, gnu::flatten]] int take_resolved(Cursor& next, int failures) {
    const V root_epsilon(cells_.request->parameters->root_epsilon);
    const Line<Real>* const end_line = std::to_address(cells_.lines.end());
    const Index end = cells_.end;
    const Index bytes_ahead = cells_.bytes_ahead;
    Cursor own{next.line, std::min(next.i, end - width)};
    auto fits = fit_equal_cells<Set>({own.line->averages.data + own.i, own.line->averages.pitch});
    V mean = load_once(own.line->averages.data + own.i);
    const auto take_own = [&] {
      store_faces(*own.line, own.i, top_faces(fits, mean));
      if (all(margin_of<Basis>(fits, mean, root_epsilon) >= V(0))) [[likely]] {
        failures = 0;
        return true;
      }
      put_off(own, 1);
      return ++failures < failures_if_rough && vectors_ < most_slots;
    };
    Index i = next.i + width;
    for (const Line<Real>* line = next.line; line != end_line; ++line, i = cells_.first) {
      const Rows<const Real> averages{line->averages.data, line->averages.pitch};
      for (; i < end; i += width) {
        const Index at = std::min(i, end - width);
        // One address for the cells, so that the rows' offsets are worked out outside the loop.
        const Rows<const Real> rows{opaque(averages.data + at), averages.pitch};
        if (bytes_ahead != 0) [[unlikely]]
          prefetch(rows[Set::radius], bytes_ahead);
        auto u = load_rows<2 * Set::radius + 1>(rows.from(-Set::radius));
        auto following = detail::fit_uniform<Set>(u);
        if (!take_own()) {
          next = {line, i};
          return failures;
        }
        copy_rows<Set::degree>(following.slots.items, fits.slots.items);
        mean = u[Set::radius];
        own = {line, at};
      }
    }
    take_own();
    next.line = end_line;
    return failures;
  }

  Vectors<Waiting> tile_in(Waiting* room) {
    return {std::span(segments_, count_), cells_.end - width, room, vectors_};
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
    Indicators<Set> before;
    before.values = array_of<0, Set::count>([](int /*k*/) { return V(0); });
    tile.for_each_place([&](Waiting& vector, const Place& at) {
      if (bytes_ahead != 0) [[unlikely]] {
        prefetch(at.averages[Set::radius], bytes_ahead);
        // The last pass is too short to wait for memory.
        prefetch(at.line.out[lower].data + at.i, 0);
        prefetch(at.line.out[upper].data + at.i, 0);
      }
      auto u = load_rows<2 * Set::radius + 1>(at.averages.from(-Set::radius));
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
      copy_rows<is_lean ? kept_terms : Set::degree>(fits.slots.items, vector.fits);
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
      if (!needs_scaling<kept_terms>(vector.reference, vector.fits)) return;
      const V scale =
          select(is_ordinary(vector.reference, vector.reference), V(1),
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
      for (const Segment& segment : std::span(segments_, count_))
        sweep_segment(general_, cells_, segment);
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
    tile.for_each_place([&](Waiting& vector, const Place& at) { at.put(blend(vector, tuning)); });
    ends_resolved = is_lean && all(tile[tile.count - 1].values[0] == V(0));
    return true;
  }

  const Cells<Real>& cells_;
  Sweep<Real> general_;
  int count_ = 0;
  Index vectors_ = 0;
  Segment segments_[most_slots];
};

}  // namespace cweno::kernels::inline CWENO_PATH
