// The scaling limiter of Zhang and Shu: p becomes mean + factor (p - mean), with the largest factor
// that meets the limits. A quick scan finds the few vectors that may break one, and only those are
// looked at closely. The bounds come first, and then the gas: scaling further keeps a bound.
#pragma once

#include <bit>

#include "kernels/stages/gas_limit.hpp"

namespace cweno::kernels::inline CWENO_PATH {

class Limit {
  using Lines = std::span<const Line<Real>>;

 public:
  [[gnu::flatten]] static Index apply(const Cells<Real>& cells, const Limiter<Real>& limiter,
                                      Index own_end) {
    const Limit limit(cells, limiter, own_end);
    // A host's usual limit, on a short row, must cost less than choosing among the scans does.
    const bool is_usual = limiter.gas.primitive && !limit.has_bounds() && limit.has_faces_alone() &&
                          cells.end - cells.first <= 64 * width;
    if (is_usual) {
      Mask broken = V(0) > V(0);
      const Gas<Real> gas{3, true, 0, limiter.gas.positive};
      const Points faces{true, 0, limiter.interior, nullptr};
      for_each_vector(cells.first, cells.end, [&](Index i) {
        broken = broken || GasLimit(cells.lines, gas, faces, i).is_suspect();
      });
      if (!any(broken)) return 0;
    }
    return apply_any(cells, limiter, own_end);
  }

 private:
  [[gnu::noinline, gnu::flatten]] static Index apply_any(const Cells<Real>& cells,
                                                         const Limiter<Real>& limiter,
                                                         Index own_end) {
    const Limit limit(cells, limiter, own_end);
    const std::size_t together = limiter.one_count ? cells.lines.size() : 1;
    Index changed = 0;
    for (std::size_t k = 0; k < cells.lines.size(); k += together) {
      for (Index first = cells.first; first < cells.end; first += 64 * width) {
        const Lines lines = cells.lines.subspan(k, together);
        if (const std::uint64_t suspects = limit.scan(lines, first); suspects != 0)
          changed += limit.keep(lines, first, suspects);
      }
    }
    if (limiter.reports_bounds) limit.report_bounds(cells.lines[0]);
    return changed;
  }

  Limit(const Cells<Real>& cells, const Limiter<Real>& limiter, Index own_end)
      : cells_(cells),
        limiter_(limiter),
        own_end_(own_end),
        points_{limiter.faces, limiter.samples, limiter.interior, limiter.whole} {}

  [[nodiscard]] bool has_bounds() const {
    return limiter_.local != Local::none || !limiter_.bounds.empty();
  }

  [[nodiscard]] bool has_faces_alone() const {
    return points_.faces && points_.samples == 0 && points_.whole == nullptr;
  }

  [[nodiscard]] Interval fixed_bounds(const Line<Real>& line) const {
    if (limiter_.bounds.empty()) return {V(-Numbers::infinity()), V(Numbers::infinity())};
    const Bounds<Real> own = limiter_.bounds[limiter_.bounds.size() > 1 ? line.field : 0];
    return {V(own.floor), V(own.ceiling)};
  }

  [[nodiscard]] Interval within(Interval fixed, Local local, const Line<Real>& line,
                                Index i) const {
    if (local == Local::none) return fixed;
    const Interval own = local == Local::monotone  ? monotone_bounds(line, cells_.reach, i)
                         : local == Local::bounded ? bounded_bounds(line, cells_, i)
                         : local == Local::short_run
                             ? short_run_bounds(line, cells_, i)
                             : Interval{load(line.range[0] + i), load(line.range[1] + i)};
    return {larger(fixed.least, own.least), smaller(fixed.most, own.most)};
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

  // Returns a bit for each of up to 64 vectors.
  [[nodiscard]] std::uint64_t scan(Lines lines, Index first) const {
    std::uint64_t suspects = 0;
    const Index end = std::min(first + 64 * width, cells_.end);
    const Index last = cells_.end - width;
    const auto scan_for = [&](const auto& breaks) {
      for (Index i = first; i < end; i += width) {
        if (any(breaks(std::min(i, last)))) [[unlikely]]
          suspects |= std::uint64_t{1} << (i - first) / width;
      }
    };
    const bool plain = has_faces_alone();
    const Points faces{true, 0, 0, nullptr};
    // What keeps the monotone bounds keeps the bounded ones.
    const Local local = limiter_.local == Local::bounded ? Local::monotone : limiter_.local;
    for (const Line<Real>& line : lines.first(has_bounds() ? lines.size() : 0)) {
      const auto as = [&, fixed = fixed_bounds(line)](Points points, Local kind) {
        scan_for([&](Index i) {
          return beyond(points.enclosure(line, i), within(fixed, kind, line, i));
        });
      };
      if (plain && local == Local::none)
        points_.interior == 0 ? as(faces, Local::none)
                              : as({true, 0, points_.interior, nullptr}, Local::none);
      else if (local == Local::monotone && !points_.faces && points_.samples == 0)
        as({false, 0, 0, points_.whole}, Local::monotone);
      else if (local == Local::monotone && points_.interior == 0)
        plain ? as(faces, Local::monotone) : as(points_, Local::monotone);
      else
        as(points_, local);
    }
    if (const Gas<Real> gas = limiter_.gas; gas.fields > 0) {
      const auto as = [&](Lines own, int fields, bool primitive, Points points) {
        scan_for([&](Index i) {
          return GasLimit(own, {fields, primitive, gas.gamma, gas.positive}, points, i)
              .is_suspect();
        });
      };
      const bool usual = plain && points_.interior == 0;
      if (plain && gas.primitive)
        as(lines, 3, true, {true, 0, points_.interior, nullptr});
      else if (usual && lines.size() == 3)
        as(lines.first(3), 3, false, faces);
      else if (usual && lines.size() == 5 && gas.fields == 5)
        as(lines.first(5), 5, false, faces);
      else
        as(lines, gas.fields, gas.primitive, points_);
    }
    return suspects;
  }

  struct Measured {
    V mean, inner;
    Interval points, bounds;

    [[nodiscard]] Mask is_out(const V& slack) const {
      Interval all = points;
      all.include(inner);
      return beyond(all, {bounds.least - slack, bounds.most + slack});
    }

    // For the points that are more than `slack` out. The interior state gets a margin, since the
    // host's step rounds too.
    [[nodiscard]] V factor(Real weight, const V& slack) const {
      const auto to_keep = [&](const V& low, const V& high, const V& inset) {
        return smaller(select(low < bounds.least - slack,
                              (mean - (bounds.least + inset)) / (mean - low), V(1)),
                       select(high > bounds.most + slack,
                              ((bounds.most - inset) - mean) / (high - mean), V(1)));
      };
      V least = to_keep(points.least, points.most, V(0));
      if (weight != 0)
        least = smaller(
            least,
            to_keep(inner, inner, V(8 * Numbers::epsilon() * (1 + 2 * weight)) * magnitude(mean)));
      return select(mean < bounds.least || mean > bounds.most, V(0), larger(least, V(0)));
    }
  };

  [[nodiscard]] Measured measure(const Line<Real>& line, Index i) const {
    const Interval points = points_.extremes(line, i);
    return {load(line.averages[0] + i),
            points_.interior != 0 ? points_.inner(line, i) : points.least, points,
            within(fixed_bounds(line), limiter_.local, line, i)};
  }

  // The factor for all the fields, and the lanes that take it. Noise in one field must not flatten
  // them all, so it is only clamped.
  [[gnu::noinline, gnu::flatten]] V shared_factor(Lines lines, Index i, Mask live,
                                                  Mask& scaled) const {
    V factor(1);
    V slack(0);
    for (const Line<Real>& line : lines)
      slack = larger(V(4 * Numbers::epsilon()) * magnitude(load(line.averages[0] + i)), slack);
    for (const Line<Real>& line : lines) {
      Measured cell = measure(line, i);
      const Mask out = live && cell.is_out(slack);
      if (any(out))
        factor = select(out, smaller(cell.factor(points_.interior, slack), factor), factor);
      scaled = scaled || out;
    }
    return factor;
  }

  // Returns the lanes that it changed.
  [[nodiscard]] Mask keep_bounds(Lines lines, Index i, Mask live) const {
    Mask changed = V(0) < V(0);
    Mask all_scaled = changed;
    const bool shares = limiter_.one_factor;
    const V shared = shares ? shared_factor(lines, i, live, all_scaled) : V(1);
    for (const Line<Real>& line : lines) {
      Measured cell = measure(line, i);
      const Mask touched = all_scaled || (live && cell.is_out(V(0)));
      if (!any(touched)) continue;
      Interval clamp{smaller(cell.bounds.least, cell.mean), larger(cell.bounds.most, cell.mean)};
      scale(line, limiter_, i, shares ? all_scaled : touched, touched,
            shares ? shared : cell.factor(points_.interior, V(0)),
            [&](const auto& /*point*/) { return clamp; });
      changed = changed || touched;
    }
    return changed;
  }

  [[nodiscard, gnu::noinline, gnu::flatten]] Mask keep_gas(Lines lines, Index i, Mask live) const {
    return GasLimit(lines, limiter_.gas, points_, i).keep(cells_, limiter_, live);
  }

  // Leaves alone the lanes that the vector before has done, and those of padding.
  [[nodiscard, gnu::noinline, gnu::flatten]] Index keep(Lines lines, Index first,
                                                        std::uint64_t suspects) const {
    Index count = 0;
    for (; suspects != 0; suspects &= suspects - 1) {
      const Index fresh = first + std::countr_zero(suspects) * width;
      const Index i = std::min(fresh, cells_.end - width);
      const Mask live = lane_numbers() >= V(static_cast<Real>(fresh - i)) &&
                        lane_numbers() < V(static_cast<Real>(own_end_ - i));
      Mask changed = has_bounds() ? keep_bounds(lines, i, live) : V(0) < V(0);
      if (limiter_.gas.fields > 0) {
        const Mask broken = keep_gas(lines, i, live);
        changed = changed || broken;
      }
      // The paths' flags leave out popcnt, so std::popcount would be a call.
      for (unsigned bits = bits_of(changed); bits != 0; bits &= bits - 1) ++count;
    }
    return count;
  }

  const Cells<Real>& cells_;
  const Limiter<Real>& limiter_;
  Index own_end_;
  Points points_;
};

}  // namespace cweno::kernels::inline CWENO_PATH
