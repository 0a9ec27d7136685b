// The bounds of a box's cell, inland and at a coast. They are the range of the present cells in the
// cube around it. The bounded limit widens that along each axis as on a line (limits/bounds.hpp),
// where the rows beside it bend alike too. Otherwise an oblique jump would pass for a peak.
#pragma once

#include "kernels/boxes/box_set.hpp"
#include "kernels/limits/bounds.hpp"

namespace cweno::kernels::inline CWENO_PATH {

using detail::bend_of;
using detail::room_for_a_peak;

// For a vector of cells, along one axis.
template <int Dimensions, int Axis>
class AxisRoom {
 public:
  AxisRoom(Rows<const Real> averages, Index i) : averages_(averages), i_(i) {}

  // The room below and above.
  [[nodiscard]] Interval inland() const {
    const auto bend = [&](int row, int along) {
      return bend_of(at(averages_, row, along - 1), at(averages_, row, along),
                     at(averages_, row, along + 1));
    };
    Interval bends{bend(own_row, -1), bend(own_row, -1)};
    bends.include(bend(own_row, 1));
    unrolled<0, rows>([&]<int Row>() { bends.include(bend(Row, 0)); });
    return room_for_a_peak(minmod(bends));
  }

  // The bends are those of the run's three nearest parabolas, and of the nearest in each row that
  // has its cells. A run of under five cells shows no peak. An end cell also has room for the step
  // that all those rows' trends agree on, less its doubt.
  [[nodiscard]] Interval at_coast(const CoastRows<Real>& coast) const {
    const auto run = [&](int row) { return load(coast.runs[Axis][row] + i_); };
    const auto own_bend = [&](int k) {
      return bend_of(run(RunRows::nearest + k), run(RunRows::nearest + k + 1),
                     run(RunRows::nearest + k + 2));
    };
    const V length = run(RunRows::length), first = own_bend(0);
    Interval of_row{first, first};
    of_row.include(select(length > V(3), own_bend(1), first));
    of_row.include(select(length > V(4), own_bend(2), first));

    const Mask is_end = run(RunRows::depth) == V(0), rises = run(RunRows::inward) > V(0);
    Array<V, rows> slopes, bends;
    Array<Mask, rows> counts;
    Interval all{of_row.least, of_row.most};
    unrolled<0, rows>([&]<int Row>() {
      const auto three = [&](Rows<const Real> cube, int inner_row) {
        const V below = at(cube, Row, -1), middle = at(cube, Row, 0), above = at(cube, Row, 1);
        return Array<V, 3>{{select(is_end, middle, below),
                            select(is_end, select(rises, above, below), middle),
                            select(is_end, run(inner_row + Row), above)}};
      };
      auto u = three(averages_, RunRows::inner_cells);
      auto has = three(coast.present, RunRows::inner_presence(Dimensions));
      counts[Row] = has[0] * has[1] * has[2] > V(0);
      slopes[Row] = u[0] - u[1];
      bends[Row] = bend_of(u[0], u[1], u[2]);
      all.include(select(counts[Row], bends[Row], first));
    });
    const V c = select(length > V(4), minmod(all), V(0));
    Interval room = room_for_a_peak(c);
    const Mask has_trend = is_end && length > V(2);
    if (!any(has_trend)) return {room.least, room.most};

    const auto step_in = [&](int row) {
      const V doubt =
          V(2) * larger(larger(of_row.most - c, c - of_row.least), magnitude(bends[row] - c));
      return beyond_doubt(slopes[row] + c, doubt);
    };
    const V own_step = step_in(own_row);
    Interval steps{own_step, own_step};
    unrolled<0, rows>(
        [&]<int Row>() { steps.include(select(counts[Row], step_in(Row), own_step)); });
    const V step = select(has_trend, minmod(steps), V(0));
    return {room.least + smaller(step, V(0)), room.most + larger(step, V(0))};
  }

 private:
  static constexpr int rows = rows_beside(Dimensions), own_row = rows / 2;

  [[nodiscard]] V at(Rows<const Real> cube, int row, int along) const {
    const Offset away = beside(Dimensions, Axis, row, along);
    return load(cube[row_at(Dimensions, away[0], away[1], away[2])] + i_);
  }

  Rows<const Real> averages_;
  Index i_;
};

// At a coast, the absent cells of the cube hold the cell's own average.
template <int Dimensions, bool AtCoast>
[[gnu::noinline, gnu::flatten]] void bounds_in(const Line<Real>& given, bool monotone,
                                               const CoastRows<Real>* coast, Index count) {
  const Line<Real> line{.averages = given.averages, .field = 0, .out{}, .given_shares{}, .range{}};
  const Rows<Real> to{const_cast<Real*>(given.range.data), given.range.pitch};
  for (Index i = 0; i < count; i += width) {
    Interval range = range_of(line, -cube_cells(Dimensions), -1, i);
    V down(0), up(0);
    unrolled<3 - Dimensions, 3>([&]<int Axis>() {
      if (monotone) return;
      const AxisRoom<Dimensions, Axis> axis(line.averages, i);
      auto [below, above] = AtCoast ? axis.at_coast(*coast) : axis.inland();
      down = down + below;
      up = up + above;
    });
    range = widened(range, down, up);
    store(to[0] + i, range.least);
    store(to[1] + i, range.most);
  }
}

inline void bounds(const Line<Real>& line, int dimensions, bool monotone,
                   const CoastRows<Real>* coast, Index count) {
  const auto inland = dimensions == 2 ? bounds_in<2, false> : bounds_in<3, false>;
  const auto at_coast = dimensions == 2 ? bounds_in<2, true> : bounds_in<3, true>;
  (coast == nullptr ? inland : at_coast)(line, monotone, coast, count);
}

}  // namespace cweno::kernels::inline CWENO_PATH
