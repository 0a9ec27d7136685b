// Both faces on a uniform line, for the paper's schemes where there are too few registers for
// pipelined.hpp. A cell's steps are one long chain, so a tile of vectors is measured, then weighed
// and then blended, and the CPU overlaps the vectors within each step.
#pragma once

#include "kernels/faces/guard.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <class S, class Set>
class TiledFaces {
  using Fits = detail::UniformFits<V, Set>;
  using Basis = detail::Differences<Set::points>;

 public:
  [[gnu::flatten]] static void sweep(const SweptCells<Real>& cells, Sweep<Real> general) {
    for_each_tile(cells.lines, cells.first, cells.end, most_slots,
                  [&](std::span<Segment> segments, Index vectors) {
                    // The general sweep has a tile too, so it runs after this one has left the
                    // stack.
                    if (take_tile(cells, segments, vectors)) [[likely]]
                      return;
                    for (const Segment& segment : segments) sweep_segment(general, cells, segment);
                  });
  }

 private:
  struct Waiting {
    V fits[Fits::Map::blended];
    V mean;
    V reference;
    V unit;
    V values[Set::count];  // the indicators, and then the shares
  };
  using Tile = Vectors<Waiting>;

  // Returns false if the data are so large that they need the general sweep.
  [[gnu::noinline, gnu::flatten]] static bool take_tile(const SweptCells<Real>& cells,
                                                        std::span<Segment> segments,
                                                        Index vectors) {
    Waiting room[most_slots];
    const Tile tile{segments, cells.end - width, room, vectors};
    if (!measure(cells, tile) && !measure_small_data(cells, tile)) return false;
    auto tuning = tuning_of<S, Set>(*cells.request->parameters, detail::OwnPower<S>{});
    tile.for_each([&](Waiting& vector) {
      Indicators<Set> s;
      s.values = array_at<Set::count>(vector.values);
      s.unit = vector.unit;
      put_rows(S::weigh(s, tuning), vector.values);
    });
    tile.for_each_place([&](Waiting& vector, const Place& at) {
      at.put(faces_of(vector.mean, fits_at<Fits>(vector.fits), array_at<Set::count>(vector.values),
                      tuning.linear));
    });
    return true;
  }

  static void keep(const Indicators<Set>& s, Waiting& vector) {
    put_rows(s.values, vector.values);
    vector.unit = s.unit;
  }

  // Returns whether all the indicators are in range.
  static bool measure(const SweptCells<Real>& cells, const Tile& tile) {
    Spread spread;
    const V epsilon = detail::epsilon_from(V(cells.request->parameters->root_epsilon));
    const Index bytes_ahead = cells.bytes_ahead;
    tile.for_each_place([&](Waiting& vector, const Place& at) {
      if (bytes_ahead != 0) [[unlikely]] {
        prefetch(at.averages[Set::radius], bytes_ahead);
        // The last step is too short to wait for memory, so its places are fetched now.
        prefetch(at.line.out[lower].data + at.i, 0);
        prefetch(at.line.out[upper].data + at.i, 0);
      }
      auto u = load_rows<2 * Set::radius + 1>(at.averages.from(-Set::radius));
      auto fits = detail::fit_uniform<Set>(u);
      const V mean = u[Set::radius];
      auto s = detail::indicators_of<Basis>(fits, mean, epsilon);
      spread.include(s.reference, s.reference);
      vector.mean = mean;
      vector.reference = s.reference;
      keep(s, vector);
      copy_rows<Fits::Map::blended>(fits.slots.items, vector.fits);
    });
    return spread.is_in_range();
  }

  // Measures again, under the range guard, where the indicators have underflowed. The tails of
  // waves do that all the time. It returns false for large data, whose shares have to shrink too.
  [[nodiscard, gnu::noinline, gnu::flatten]] static bool measure_small_data(
      const SweptCells<Real>& cells, Tile tile) {
    const V root_epsilon(cells.request->parameters->root_epsilon);
    bool are_small = true;
    tile.for_each_place([&](Waiting& vector, const Place& at) {
      if (!needs_scaling<spanning_terms<Set>>(vector.reference, vector.fits)) return;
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
};

}  // namespace cweno::kernels::inline CWENO_PATH
