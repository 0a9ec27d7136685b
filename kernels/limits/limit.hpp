// The scaling limiter of Zhang and Shu, which a Job calls on the results of a sweep. A cell's
// polynomial p becomes mean + factor (p - mean), with the largest factor in [0, 1] that meets the
// limits.
//
// A quick scan finds the few vectors that may break a limit, which are the suspects, and only those
// are looked at closely. The bounds come first and the gas second, since scaling further keeps a
// bound.
#pragma once

#include <bit>
#include <numeric>

#include "kernels/limits/gas_limit.hpp"
#include "kernels/sweep/resolved.hpp"

namespace cweno::kernels::inline CWENO_PATH {

class Limit {
  using Lines = std::span<const Line<Real>>;
  static constexpr int most_suspects = 32;

 public:
  // Limits the cells, and returns how many it changed. Those from `own_end` on are padding.
  [[gnu::flatten]] static Index apply(const SweptCells<Real>& cells, const Limiter<Real>& limiter,
                                      Index own_end) {
    const Limit limit(cells, limiter, own_end);
    // On a short row, choosing among the scans would take longer than a host's usual limits do.
    const bool is_usual = limit.has_faces_alone() && limiter.local == Local::none &&
                          (limiter.gas.fields == 0 || limiter.gas.is_primitive()) &&
                          (limiter.bounds.empty() || limiter.step_weight == 0) &&
                          cells.end - cells.first <= most_suspects * width;
    if (is_usual && limit.faces_keep_fixed_bounds() && limit.faces_keep_a_primitive_gas()) return 0;
    return apply_any(cells, limiter, own_end);
  }

 private:
  // Returns whether every mean and face lies within the floor and the ceiling.
  [[nodiscard]] bool faces_keep_fixed_bounds() const {
    if (limiter_.bounds.empty()) return true;
    Mask broken = no_lanes();
    for (const Line<Real>& line : cells_.lines) {
      const Interval fixed = fixed_bounds(line);
      const Real *means = line.averages.data, *at_lower = line.out[lower].data,
                 *at_upper = line.out[upper].data;
      // A NaN is passed over, since the extreme so far is the second argument.
      const auto extreme = [&](V so_far, const auto& pick) {
        for_each_vector(cells_.first, cells_.end, [&](Index i) {
          so_far =
              pick(pick(load(means + i), pick(load(at_lower + i), load(at_upper + i))), so_far);
        });
        return so_far;
      };
      broken = broken || extreme(fixed.least, [](V a, V b) { return smaller(a, b); }) < fixed.least;
      if (any(fixed.most < V(Numbers::infinity())))
        broken = broken || extreme(fixed.most, [](V a, V b) { return larger(a, b); }) > fixed.most;
    }
    return !any(broken);
  }

  [[nodiscard]] bool faces_keep_a_primitive_gas() const {
    if (limiter_.gas.fields == 0) return true;
    Gas<Real> gas = limiter_.gas;
    gas.form = GasForm::primitive;  // so that the compiler knows it
    Mask broken = no_lanes();
    for_each_vector(cells_.first, cells_.end, [&](Index i) {
      broken = broken || GasLimit(cells_.lines, gas, {true, 0, 0, nullptr}, i).is_suspect();
    });
    return !any(broken);
  }

  // Scans and limits up to `most_suspects` vectors at a time. The fields go together if a cell
  // counts once, and otherwise one by one.
  [[gnu::noinline, gnu::flatten]] static Index apply_any(const SweptCells<Real>& cells,
                                                         const Limiter<Real>& limiter,
                                                         Index own_end) {
    const Limit limit(cells, limiter, own_end);
    const std::size_t lines_at_once = limiter.one_count ? cells.lines.size() : 1;
    Index changed = 0;
    for (std::size_t k = 0; k < cells.lines.size(); k += lines_at_once) {
      for (Index first = cells.first; first < cells.end; first += most_suspects * width) {
        const Lines lines = cells.lines.subspan(k, lines_at_once);
        if (const std::uint64_t suspects = limit.scan(lines, first); suspects != 0)
          changed += limit.keep(lines, first, suspects);
      }
    }
    if (limiter.reports_bounds) limit.report_bounds(cells.lines[0]);
    return changed;
  }

  Limit(const SweptCells<Real>& cells, const Limiter<Real>& limiter, Index own_end)
      : cells_(cells),
        limiter_(limiter),
        own_end_(own_end),
        points_{limiter.faces, limiter.samples, limiter.step_weight, limiter.whole} {}

  [[nodiscard]] bool has_bounds() const {
    return limiter_.local != Local::none || !limiter_.bounds.empty();
  }

  [[nodiscard]] bool has_faces_alone() const {
    return points_.faces && points_.samples == 0 && points_.whole == nullptr;
  }

  [[nodiscard]] Interval fixed_bounds(const Line<Real>& line) const {
    if (limiter_.bounds.empty()) return {V(-Numbers::infinity()), V(Numbers::infinity())};
    const Bounds<Real> of_field = limiter_.bounds[limiter_.bounds.size() > 1 ? line.field : 0];
    return {V(of_field.floor), V(of_field.ceiling)};
  }

  static Interval intersection(const Interval& fixed, const Interval& local) {
    return {larger(fixed.least, local.least), smaller(fixed.most, local.most)};
  }

  // Returns a cell's bounds, but with the monotone ones in place of those of the bounded limit. The
  // monotone bounds are narrower and cheaper, so a cell that keeps them needs no closer look.
  [[nodiscard]] Interval quick_bounds(const Interval& fixed, Local local, const Line<Real>& line,
                                      Index i) const {
    if (local == Local::none) return {fixed.least, fixed.most};
    if (local == Local::short_run) return intersection(fixed, short_run_bounds(line, cells_, i));
    if (local == Local::given)
      return intersection(fixed, {load(line.range[0] + i), load(line.range[1] + i)});
    return intersection(fixed, monotone_bounds(line, cells_.reach, i));
  }

  [[gnu::noinline, gnu::flatten]] void report_bounds(const Line<Real>& line) const {
    for_each_vector(cells_.first, cells_.end, [&](Index i) {
      const Interval bounds = bounded_bounds(line, cells_, i);
      store(line.out[values][0] + i, bounds.least);
      store(line.out[values][1] + i, bounds.most);
    });
  }

  static Mask beyond(const Interval& points, const Interval& bounds) {
    return points.least < bounds.least || points.most > bounds.most;
  }

  // Returns a word whose bit v is set if vector v, counted from cell `first`, may break a limit.
  // The branches below do the same work: each passes a common case as constants, so that the
  // compiler makes a loop for that case alone.
  [[nodiscard]] std::uint64_t scan(Lines lines, Index first) const {
    std::uint64_t suspects = 0;
    const Index end = std::min(first + most_suspects * width, cells_.end);
    const Index last = cells_.end - width;
    const auto scan_for = [&](const auto& breaks) {
      for (Index i = first; i < end; i += width) {
        if (any(breaks(std::min(i, last)))) [[unlikely]]
          suspects |= std::uint64_t{1} << (i - first) / width;
      }
    };
    const bool faces_alone = has_faces_alone();
    const Points faces{true, 0, 0, nullptr};
    const Local local = limiter_.local == Local::bounded ? Local::monotone : limiter_.local;
    for (const Line<Real>& line : lines.first(has_bounds() ? lines.size() : 0)) {
      const auto scan_bounds = [&, fixed = fixed_bounds(line)](Points points, Local kind) {
        scan_for([&](Index i) {
          return beyond(points.enclosure(line, i), quick_bounds(fixed, kind, line, i));
        });
      };
      if (faces_alone && local == Local::none)
        points_.step_weight == 0
            ? scan_bounds(faces, Local::none)
            : scan_bounds({true, 0, points_.step_weight, nullptr}, Local::none);
      else if (local == Local::monotone && !points_.faces && points_.samples == 0)
        scan_bounds({false, 0, 0, points_.whole}, Local::monotone);
      else if (local == Local::monotone && points_.step_weight == 0)
        faces_alone ? scan_bounds(faces, Local::monotone) : scan_bounds(points_, Local::monotone);
      else
        scan_bounds(points_, local);
    }
    if (const Gas<Real> gas = limiter_.gas; gas.fields > 0) {
      const auto scan_gas = [&](Lines gas_lines, int fields, GasForm form, Points points) {
        Gas<Real> known = gas;
        known.fields = fields;
        known.form = form;
        scan_for([&](Index i) { return GasLimit(gas_lines, known, points, i).is_suspect(); });
      };
      if (faces_alone && gas.is_primitive())
        scan_gas(lines, 3, GasForm::primitive, faces);
      else if (faces_alone && lines.size() == 3)
        scan_gas(lines.first(3), 3, GasForm::conserved, faces);
      else if (faces_alone && lines.size() == 5 && gas.fields == 5)
        scan_gas(lines.first(5), 5, GasForm::conserved, faces);
      else
        scan_gas(lines, gas.fields, gas.form, points_);
    }
    return suspects;
  }

  // One field of a vector of cells: its mean, its inner state (see points.hpp), the range of its
  // points, and the bounds that they must keep.
  struct Measured {
    V mean, inner;
    Interval points, bounds;

    // Returns the lanes that are more than `slack` beyond a bound. An infinite result is left as it
    // is, so that the infinite average behind it shows.
    [[nodiscard]] Mask is_out(const V& slack) const {
      Interval all = points;
      all.include(inner);
      return beyond(all, {bounds.least - slack, bounds.most + slack}) &&
             larger(-points.least, points.most) < V(Numbers::infinity());
    }

    // Returns the least (bound - mean) / (point - mean) over the points that are more than `slack`
    // out, or 0 if the mean itself is out. The inner state is kept a little inside the bounds,
    // since the host's step rounds too.
    [[nodiscard]] V factor(Real step_weight, const V& slack) const {
      const auto to_keep = [&](const V& low, const V& high, const V& inset) {
        return smaller(select(low < bounds.least - slack,
                              (mean - (bounds.least + inset)) / (mean - low), V(1)),
                       select(high > bounds.most + slack,
                              ((bounds.most - inset) - mean) / (high - mean), V(1)));
      };
      V least = to_keep(points.least, points.most, V(0));
      if (step_weight != 0)
        least = smaller(
            least, to_keep(inner, inner,
                           V(8 * Numbers::epsilon() * (1 + 2 * step_weight)) * magnitude(mean)));
      return select(mean < bounds.least || mean > bounds.most, V(0), larger(least, V(0)));
    }
  };

  // A vector that may break a limit. Each step below is a long chain of dependent operations, so
  // all the suspects take one step before the next, and the CPU overlaps them.
  struct Suspect {
    Interval bounds;
    V factor;
    V slack;       // under one factor, a field that is out by less is only clamped
    Mask live;     // the lanes that are neither in the vector before nor padding
    Mask scaled;   // the lanes that take the factor
    Mask touched;  // those, and the lanes that are only clamped
    Mask changed;  // the lanes in which any field has been touched
    Index i;
  };
  using Suspects = std::span<Suspect>;

  [[gnu::noinline, gnu::flatten]] void find_bounds(const Line<Real>& line,
                                                   Suspects suspects) const {
    Interval fixed = fixed_bounds(line);
    for (Suspect& s : suspects) {
      auto [least, most] = limiter_.local == Local::bounded
                               ? intersection(fixed, bounded_bounds(line, cells_, s.i))
                               : quick_bounds(fixed, limiter_.local, line, s.i);
      s.bounds.least = least;
      s.bounds.most = most;
    }
  }

  [[nodiscard]] Measured measure(const Line<Real>& line, const Suspect& s) const {
    auto [least, most] = points_.extremes(line, s.i);
    return {load(line.averages[0] + s.i),
            points_.step_weight != 0 ? inner_state(line, s.i, V(points_.step_weight)) : least,
            {least, most},
            {s.bounds.least, s.bounds.most}};
  }

  // Finds the one factor that keeps every field's bounds. Noise in one field must not flatten them
  // all, so a point that is out by under 4 ulp of the largest mean does not count, and is clamped
  // later.
  [[gnu::noinline, gnu::flatten]] void share_factors(Lines lines, Suspects suspects) const {
    for (Suspect& s : suspects) {
      s.slack = V(0);
      for (const Line<Real>& line : lines)
        s.slack =
            larger(V(4 * Numbers::epsilon()) * magnitude(load(line.averages[0] + s.i)), s.slack);
      s.factor = V(1);
      s.scaled = no_lanes();
    }
    for (const Line<Real>& line : lines) {
      find_bounds(line, suspects);
      for (Suspect& s : suspects) {
        Measured cell = measure(line, s);
        const Mask out = s.live && cell.is_out(s.slack);
        s.factor =
            select(out, smaller(cell.factor(points_.step_weight, s.slack), s.factor), s.factor);
        s.scaled = s.scaled || out;
      }
    }
  }

  // Scales one field to its bounds, by the shared factor if there is one.
  [[gnu::noinline, gnu::flatten]] void keep_bounds(const Line<Real>& line,
                                                   Suspects suspects) const {
    find_bounds(line, suspects);
    for (Suspect& s : suspects) {
      Measured cell = measure(line, s);
      const Mask out = s.live && cell.is_out(V(0));
      if (!limiter_.one_factor) {
        s.scaled = out;
        s.factor = cell.factor(points_.step_weight, V(0));
      }
      s.touched = s.scaled || out;
      s.changed = s.changed || s.touched;
    }
    for (const Suspect& s : suspects) {
      if (!any(s.touched)) continue;
      const V mean = load(line.averages[0] + s.i);
      scale(line, limiter_, s.i, s.scaled, s.touched, s.factor, [&](const auto& /*point*/) {
        return Interval{smaller(s.bounds.least, mean), larger(s.bounds.most, mean)};
      });
    }
  }

  [[gnu::noinline, gnu::flatten]] void keep_gas(Lines lines, Suspects suspects) const {
    for (Suspect& s : suspects) {
      const Mask spared = limiter_.gas.step_spares_resolved ? resolved_at(cells_, s.i) : no_lanes();
      const Mask broken =
          GasLimit(lines, limiter_.gas, points_, s.i, spared).keep(cells_.reach, limiter_, s.live);
      s.changed = s.changed || broken;
    }
  }

  // Limits the vectors that `scan` has marked, and returns how many cells it changed.
  [[nodiscard, gnu::noinline, gnu::flatten]] Index keep(Lines lines, Index first,
                                                        std::uint64_t vectors) const {
    Suspect room[most_suspects];
    Suspect* end = room;
    for (; vectors != 0; vectors &= vectors - 1, ++end) {
      const Index first_new_cell = first + std::countr_zero(vectors) * width;
      end->i = std::min(first_new_cell, cells_.end - width);
      end->live = lane_numbers() >= V(static_cast<Real>(first_new_cell - end->i)) &&
                  lane_numbers() < V(static_cast<Real>(own_end_ - end->i));
      end->changed = no_lanes();
    }
    const Suspects suspects(room, end);
    if (has_bounds()) {
      if (limiter_.one_factor) share_factors(lines, suspects);
      for (const Line<Real>& line : lines) keep_bounds(line, suspects);
    }
    if (limiter_.gas.fields > 0) keep_gas(lines, suspects);
    V counts(0);
    for (const Suspect& s : suspects) counts = counts + select(s.changed, V(1), V(0));
    const auto lanes = lanes_of(counts);
    return static_cast<Index>(std::accumulate(lanes.begin(), lanes.end(), Real{0}));
  }

  const SweptCells<Real>& cells_;
  const Limiter<Real>& limiter_;
  Index own_end_;
  Points points_;
};

}  // namespace cweno::kernels::inline CWENO_PATH
