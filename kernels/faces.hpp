// The one fused loop: both faces on a uniform line, with the steps and the bits of tile.hpp.
//
// A lean scheme takes each vector's top alone, for as long as its cells are surely resolved. The
// other vectors wait until they fill a tile. Its first pass weighs one vector while it measures the
// next, which halves the chain of dependent operations, and its second pass blends.
#pragma once

#include "kernels/fit/uniform.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <class S, class Set>
class FusedFaces {
  using Fits = detail::UniformFits<V, Set>;
  using Basis = detail::Differences<Set::points>;
  static constexpr int capacity = sizeof(V) == 64 ? 14 : 28;

 public:
  [[gnu::flatten]] static void sweep(const Cells<Real>& cells, Sweep<Real> general) {
    FusedFaces loop(cells, general);
    // Trouble comes in stretches, so each failure in a row passes on more vectors untried.
    constexpr Index stretches[] = {2, 2, 8, 32};
    int failures = 0;
    Index untried = Set::convex ? 0 : std::numeric_limits<Index>::max();
    const Index end = cells.end;
    for (const Line<Real>& line : cells.lines) {
      for (Index i = cells.first; i < end;) {
        if constexpr (Set::convex) {
          if (untried == 0) {
            const Index stop = take_resolved(line, i, end, cells.bytes_ahead);
            failures = stop > i ? 0 : std::min(failures + 1, 3);
            if ((i = stop) >= end) break;
            untried = stretches[failures];
          }
        }
        const Index vectors = std::min({untried, (end - i + width - 1) / width, Index{capacity - loop.vectors_}});
        loop.add(line, i, static_cast<int>(vectors));
        untried -= vectors;
        i += vectors * width;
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
    V fits[Fits::Map::blended];
    V mean;
    V reference;
    V weights[Set::count];
  };

  FusedFaces(const Cells<Real>& cells, Sweep<Real> general) : cells_(cells), general_(general) {}

  // Returns the first cell that it has not done.
  static Index take_resolved(const Line<Real>& line, Index first, Index end, Index bytes_ahead) {
    const Rows<const Real> averages = line.averages;
    Real* const to_lower = line.out[lower].data;
    Real* const to_upper = line.out[upper].data;
    const auto take = [&](Index i) {
      // One address for the cells, so that the rows' offsets are worked out outside the loop.
      const Rows<const Real> u{opaque(averages.data + i), averages.pitch};
      auto fits = fit_equal_cells<Set>(u);
      const V mean = load_once(u[0]);
      auto faces = top_faces(fits, mean);
      store(to_lower + i, faces.lower);
      store(to_upper + i, faces.upper);
      return all(margin_of<Basis>(fits, mean) >= V(0));
    };
    Index i = first;
    for (; i < end - width; i += width) {
      if (bytes_ahead != 0) prefetch(averages[Set::radius] + i, bytes_ahead);
      if (!take(i)) return i;
    }
    return take(end - width) ? end : i;
  }

  void add(const Line<Real>& line, Index first, int vectors) {
    segments_[count_++] = {&line, first, vectors};
    vectors_ += vectors;
    if (vectors_ == capacity) blend_waiting();
  }

  // Calls make(line)(waiting, first cell) for each vector.
  void for_each_vector(Waiting* vector, const auto& make) const {
    const Index last = cells_.end - width;
    for (const Segment& segment : std::span(segments_, count_)) {
      const auto body = make(*segment.line);
      const Waiting* end = vector + segment.vectors;
      for (Index i = segment.first; vector != end; ++vector, i += width) body(vector, std::min(i, last));
    }
  }

  [[gnu::noinline, gnu::flatten]] void blend_waiting() {
    Waiting tile[capacity + 1];  // from 1
    const Parameters& p = *cells_.request->parameters;
    auto tuning = tuning_of<S, Set>(p, detail::OwnPower<S>{});
    const V epsilon = detail::epsilon_from(V(p.root_epsilon));
    const Index bytes_ahead = cells_.bytes_ahead;
    Indicators<Set> previous;
    unrolled<0, Set::count>([&]<int K>() { previous.values[K] = V(1); });
    previous.complete(V(0));
    V least(1);
    V total(0);
    const auto weigh_previous = [&](Waiting& to) {
      auto weights = S::weigh(previous, tuning);
      unrolled<0, Set::count>([&]<int K>() { to.weights[K] = weights[K]; });
      to.reference = previous.reference;
      least = smaller(least, previous.reference);
      total = total + previous.reference;
    };
    for_each_vector(tile + 1, [&](const Line<Real>& line) {
      return [&, averages = line.averages](Waiting* vector, Index i) {
        if (bytes_ahead != 0) {
          prefetch(averages[Set::radius] + i, bytes_ahead);
          prefetch(line.out[lower].data + i, 0);  // the second pass is too short to wait for memory
          prefetch(line.out[upper].data + i, 0);
        }
        const Rows<const Real> u{opaque(averages.data + i), averages.pitch};
        auto fits = fit_equal_cells<Set>(u);
        const V mean = load_once(u[0]);
        weigh_previous(vector[-1]);
        previous = detail::indicators_of<Basis>(fits, mean, epsilon);
        unrolled<0, Fits::Map::blended>([&]<int K>() { vector->fits[K] = fits.slots[K]; });
        vector->mean = mean;
      };
    });
    weigh_previous(tile[vectors_]);

    for_each_vector(tile + 1, [&](const Line<Real>& line) {
      return [&, to_lower = line.out[lower].data, to_upper = line.out[upper].data](Waiting* vector, Index i) {
        Fits fits;
        Array<V, Set::count> weights;
        unrolled<0, Fits::Map::blended>([&]<int K>() { fits.slots[K] = vector->fits[K]; });
        unrolled<0, Set::count>([&]<int K>() { weights[K] = vector->weights[K]; });
        auto faces = faces_of(vector->mean, fits, weights, tuning.linear);
        store(to_lower + i, faces.lower);
        store(to_upper + i, faces.upper);
      };
    });
    if (!all(is_ordinary(least, total))) [[unlikely]]
      redo_out_of_range(tile + 1);
    count_ = vectors_ = 0;
  }

  // Plateaus are common, and need no scaling. Nor would it help land that is marked with NaN.
  [[gnu::noinline, gnu::flatten]] void redo_out_of_range(Waiting* tile) const {
    Line<Real> hard[capacity];
    int count = 0;
    for_each_vector(tile, [&](const Line<Real>& line) {
      return [&](Waiting* vector, Index i) {
        const Mask ordinary = is_ordinary(vector->reference, vector->reference);
        if (all(ordinary) || all(ordinary || scale_for({&line, 1}, i, {-Set::radius, Set::radius}, V(0)) == V(1)))
          return;
        Line<Real>& own = hard[count++];
        own.averages = {line.averages.data + i, line.averages.pitch};
        for (const Result face : {lower, upper}) own.out[face].data = line.out[face].data + i;
      };
    });
    if (count > 0) general_({cells_.request, Lines(hard, count), 0, width, cells_.reach, cells_.grid});
  }

  const Cells<Real>& cells_;
  Sweep<Real> general_;
  int count_ = 0;
  int vectors_ = 0;
  Segment segments_[capacity];
};

}  // namespace cweno::kernels::inline CWENO_PATH
