// Both faces on a uniform line, from one function of a stencil of vectors that is called in a plain
// loop. clamp7 and the lean schemes take this loop for every row, and the others for rows that have
// fewer cells than a vector.
//
// A Cell is made from the call's parameters. cell(stencil, put) calls put(faces) and returns true,
// or returns false if the vector needs the general sweep's range guard.
#pragma once

#include "kernels/faces/guard.hpp"

namespace cweno::kernels::inline CWENO_PATH {

struct ClampedCell {
  static constexpr int radius = 3;
  detail::ClampParameters<Real> parameters;

  explicit ClampedCell(const Parameters& p) : parameters(p.clamp) {}

  bool operator()(const Array<V, 7>& u, const auto& put) const {
    put(schemes::Clamp7::faces(u, parameters));
    return true;
  }
};

// It takes the steps of the general sweep, and so gives its bits.
template <class S, class Set>
struct WeighedCell {
  static constexpr int radius = Set::radius;
  using Basis = detail::Differences<Set::points>;
  const Parameters& parameters;
  V root_epsilon, epsilon;

  explicit WeighedCell(const Parameters& p)
      : parameters(p), root_epsilon(p.root_epsilon), epsilon(detail::epsilon_from(root_epsilon)) {}

  bool operator()(const Array<V, 2 * radius + 1>& u, const auto& put) const {
    auto fits = detail::fit_uniform<Set>(u);
    const V mean = u[radius];
    if constexpr (Set::is_lean) {
      if (all(margin_of<Basis>(fits, mean, root_epsilon) >= V(0))) {
        put(top_faces(fits, mean));
        return true;
      }
    }
    auto s = detail::indicators_of<Basis>(fits, mean, epsilon);
    if (needs_scaling<spanning_terms<Set>>(s.reference, fits.slots.items)) return false;
    auto tuning = tuning_of<S, Set>(parameters, detail::OwnPower<S>{});
    put(faces_of(mean, fits, S::weigh(s, tuning), tuning.linear));
    return true;
  }
};

// Where a loop stopped, at a vector that needs the range guard. `line` is null if it did not.
struct Stop {
  const Line<Real>* line;
  Index i;
};

// Goes on from `from` to the end of the last line. The general sweep is called from outside this
// loop, so that the loop's constants stay in registers.
template <class Cell, bool UpperAlone>
[[gnu::noinline, gnu::flatten]] Stop take_vectors(const SweptCells<Real>& cells, Stop from) {
  Cell cell(*cells.request->parameters);
  const Index end = cells.end, bytes_ahead = cells.bytes_ahead;
  const Line<Real>* const end_line = std::to_address(cells.lines.end());
  for (; from.line != end_line; from = {from.line + 1, cells.first}) {
    const Rows<const Real> averages{from.line->averages.data, from.line->averages.pitch};
    Real* const to_lower = from.line->out[lower].data;
    Real* const to_upper = from.line->out[upper].data;
    const auto stencil_at = [&](Index i) {
      // With one address for the cells, the rows' offsets are worked out outside the loop.
      const Rows<const Real> rows{opaque(averages.data + std::min(i, end - width)), averages.pitch};
      if (bytes_ahead != 0) [[unlikely]]
        prefetch(rows[Cell::radius], bytes_ahead);
      return load_rows<2 * Cell::radius + 1>(rows.from(-Cell::radius));
    };
    for (auto u = stencil_at(from.i); from.i < end; from.i += width) {
      // A load waits for an earlier store whose address agrees in its low bits. So the next stencil
      // is loaded before these faces are stored, or some placements of the arrays would take a
      // third longer.
      const auto put = [&, i = std::min(from.i, end - width)](const detail::Faces<V>& faces) {
        put_rows(stencil_at(from.i + width), u.items);
        if (!UpperAlone) store(to_lower + i, faces.lower);
        store(to_upper + i, faces.upper);
      };
      if (!cell(u, put)) return from;
    }
  }
  return {nullptr, 0};
}

template <class Cell>
void sweep_pointwise(const SweptCells<Real>& cells, Sweep<Real> general) {
  // A call for one face gives both the same place.
  const bool upper_alone = cells.lines[0].out[lower].data == cells.lines[0].out[upper].data;
  const auto take = upper_alone ? take_vectors<Cell, true> : take_vectors<Cell, false>;
  for (Stop at = take(cells, {cells.lines.data(), cells.first}); at.line != nullptr;
       at = take(cells, {at.line, at.i + most_slots * width}))
    sweep_segment(general, cells, {at.line, at.i, most_slots});
}

// Returns false if a row needs the range guard, which takes only whole vectors.
template <class Cell>
[[gnu::noinline, gnu::flatten]] bool sweep_short_rows(const SweptCells<Real>& cells) {
  Cell cell(*cells.request->parameters);
  const Index count = cells.end;
  return std::ranges::all_of(cells.lines, [&](const Line<Real>& line) {
    return cell(array_of<-Cell::radius, Cell::radius + 1>(
                    [&](int j) { return load_short(line.averages[j], count); }),
                [&](const detail::Faces<V>& faces) {
                  store_short(line.out[lower].data, faces.lower, count);
                  store_short(line.out[upper].data, faces.upper, count);
                });
  });
}

// A FusedSweep, from a loop over whole vectors.
template <class Cell, auto SweepVectors = sweep_pointwise<Cell>>
bool sweep_any_rows(const SweptCells<Real>& cells, Sweep<Real> general) {
  if constexpr (fewest_cells < width) {
    if (cells.end < width) return sweep_short_rows<Cell>(cells);
  }
  SweepVectors(cells, general);
  return true;
}

}  // namespace cweno::kernels::inline CWENO_PATH
