// The bounded limit at a box's coasts. It is that of kernels/limits/bounds.hpp along each axis,
// where the adjacent rows must bend alike too, and at an end must step alike.
#include "src/boxes/coasts.hpp"

namespace cweno::detail {
namespace {

struct Range {
  double least = std::numeric_limits<double>::infinity();
  double most = -least;

  void include(double x) {
    least = std::min(least, x);
    most = std::max(most, x);
  }
  [[nodiscard]] double minmod() const {
    return least > most ? 0 : std::max(least, 0.0) + std::min(most, 0.0);
  }
};

// The room that the bounds make below and above, for one axis.
Range room_along(const Neighbours& cell, int axis, const Stencil& run) {
  const int depth =
      run.direction == 0
          ? 2
          : static_cast<int>(std::ranges::find_if(run.own, [](Index own) { return own >= 0; }) -
                             run.own);
  const int inward = run.direction == 0 ? 1 : run.direction;
  const int skipped = run.direction == 0 ? run.length / 2 - 2 : 0;
  const auto own = [&](int j) { return cell.along(axis, run.cells[skipped + j]); };
  Range bends;
  for (int k = 0; k + 2 < std::min(run.length, 5); ++k)
    bends.include((own(k + 2) - own(k + 1)) - (own(k + 1) - own(k)));

  // The slope toward the end and the bend of the nearest parabola, in each row around the axis.
  std::array<std::array<double, 2>, 9> rows{};
  int count = 0;
  for (int k = 0; k < kernels::cube_cells(3) / 3; ++k) {
    Offset away{};
    away[(axis + 1) % 3] = k % 3 - 1;
    away[(axis + 2) % 3] = k / 3 - 1;
    if (away[0] != 0 && cell.around.first_axis() > 0) continue;
    std::array<std::optional<double>, 3> u;
    for (int j = 0; j < 3; ++j) {
      away[axis] = inward * (j - std::min(depth, 1));
      u[j] = cell.at(away);
    }
    if (u[0] && u[1] && u[2]) rows[count++] = {*u[0] - *u[1], (*u[2] - *u[1]) - (*u[1] - *u[0])};
  }
  Range all = bends;
  for (const auto& [slope, bend] : std::span(rows).first(count)) all.include(bend);
  const double c = run.length < 5 ? 0 : all.minmod();
  Range room{std::min(-c / 4, 0.0), std::max(-c / 4, 0.0)};
  if (depth > 0 || run.length < 3) return room;

  Range steps;
  for (const auto& [slope, bend] : std::span(rows).first(count)) {
    const double doubt = 2 * std::max({bends.most - c, c - bends.least, std::abs(bend - c)});
    steps.include(std::max(slope + c - doubt, 0.0) + std::min(slope + c + doubt, 0.0));
  }
  return {room.least + std::min(steps.minmod(), 0.0), room.most + std::max(steps.minmod(), 0.0)};
}

}  // namespace

std::pair<double, double> coast_bounds(const Plan& plan, const Neighbours& cell, bool monotone) {
  Range range;
  const int depth = 1 - cell.around.first_axis();
  for (int a = -depth; a <= depth; ++a) {
    for (int k = 0; k < 9; ++k) {
      if (const std::optional<double> u = cell.at({a, k / 3 - 1, k % 3 - 1})) range.include(*u);
    }
  }
  double down = 0;
  double up = 0;
  for (int axis = cell.around.first_axis(); axis < 3 && !monotone; ++axis) {
    const Range room = room_along(cell, axis, cell.run_along(plan, axis));
    down += room.least;
    up += room.most;
  }
  return {range.least >= 0 ? std::max(range.least + down, 0.0) : range.least + down,
          range.most <= 0 ? std::min(range.most + up, 0.0) : range.most + up};
}

}  // namespace cweno::detail
