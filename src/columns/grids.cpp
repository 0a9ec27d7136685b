// Works out the edges of a remap or a transform, for the calls that grids.hpp names.
#include "src/columns/grids.hpp"

#include <cmath>

namespace cweno::detail {
namespace {

constexpr double float_rounding = std::numeric_limits<float>::epsilon();
constexpr double double_rounding = std::numeric_limits<double>::epsilon();
constexpr double far_away = std::numeric_limits<double>::infinity();

using EdgeRow = std::span<double>;

double direction_of(double first, double last) {
  return last < first ? -1 : 1;
}

// Widths start at `start`, and go in this direction.
void write_edges(const Along& given, bool are_edges, double start, double direction, EdgeRow to) {
  with_type(given.data, given.size, [&, step = given.stride](const auto* entries) {
    double edge = to[0] = are_edges ? entries[0] : start;
    for (Index i = 1; i < std::ssize(to); ++i)
      to[i] = edge = are_edges ? entries[i * step] : edge + direction * entries[(i - 1) * step];
  });
}

// The edges of the present cells, each once, times `direction` so that they rise.
EdgeRow edges_of_present_cells(EdgeRow x, const Along& presence, double direction, double* room) {
  double* end = room;
  for (Index i = 0; i + 1 < std::ssize(x); ++i) {
    if (presence && presence[i] == 0) continue;
    for (const double edge : {direction * x[i], direction * x[i + 1]}) {
      if (end == room || edge != end[-1]) *end++ = edge;
    }
  }
  return {room, end};
}

// Moves each new edge onto an old one that agrees with it to the rounding of float, if no other
// edge of either grid is as near. So no layer loses all its width. `old` rises, as the new edges
// times `direction` do or their reverse. Sums of widths also round with their distance from
// `origin`.
void join_agreeing_edges(EdgeRow old, double direction, double origin, EdgeRow y) {
  const Index count = std::ssize(y);
  const bool is_reversed = direction * y.back() < direction * y.front();
  const auto entry = [&](Index j) -> double& { return y[is_reversed ? count - 1 - j : j]; };
  auto next_old = old.begin();
  double before = -far_away;
  for (Index first = 0, end = 0; first < count; first = end) {
    const double given_edge = entry(first), edge = direction * given_edge;
    while (end < count && entry(end) == given_edge) ++end;
    while (next_old != old.end() && *next_old < edge) ++next_old;
    const double below = next_old == old.begin() ? -far_away : next_old[-1];
    const double above = next_old == old.end() ? far_away : *next_old;
    const double gap = std::min(edge - below, above - edge);
    if (gap <= float_rounding * std::max(std::abs(given_edge), std::abs(given_edge - origin))) {
      const double nearest = edge - below < above - edge ? below : above;
      const double after = end < count ? direction * entry(end) : far_away;
      if (gap < std::max(edge - below, above - edge) &&
          gap < std::min(std::abs(before - nearest), std::abs(after - nearest))) {
        for (Index j = first; j < end; ++j) entry(j) = direction * nearest;
      }
    }
    before = edge;
  }
}

void to_volumes(Geometry geometry, EdgeRow radii) {
  for (double& r : radii) r = geometry == Geometry::cylindrical ? r * r / 2 : r * r * r / 3;
}

// Gives each layer that was given a width at least `least`, or else one unit in the last place.
void keep_edges_apart(const Along& given, bool are_edges, const Along& presence, double direction,
                      double least, EdgeRow x) {
  for (Index i = 0; i + 1 < std::ssize(x); ++i) {
    if (direction * (x[i + 1] - x[i]) > 0) continue;
    if (are_edges && presence && presence[i] == 0) continue;  // its edges may hold anything
    const bool has_width = are_edges ? given[i + 1] != given[i] : given[i] > 0;
    x[i + 1] = !has_width  ? x[i]
               : least > 0 ? x[i] + direction * least
                           : std::nextafter(x[i], direction * far_away);
  }
}

// A periodic remap adds whole periods to the old edges. That is exact if they are all multiples of
// the power of two that this returns.
double round_for_exact_periods(EdgeRow x, EdgeRow y) {
  const double reach = std::max(std::abs(y.front()), std::abs(y.back())) +
                       4 * std::max(std::abs(x.front()), std::abs(x.back()));
  if (!std::isnormal(reach)) return 0;
  const double quantum = std::ldexp(2 * double_rounding, std::ilogb(reach));
  for (const EdgeRow& edges : {x, y}) {
    for (double& edge : edges) edge = std::nearbyint(edge / quantum) * quantum;
  }
  return quantum;
}

// New edges that span whole periods but for `tolerance` then span them exactly, so that a thin
// layer at the seam is counted once in each.
void span_whole_periods(EdgeRow x, double tolerance, EdgeRow y) {
  const double period = std::abs(x.back() - x.front()), span = y.back() - y.front();
  const double whole = std::nearbyint(span / period) * period;
  if (!(std::abs(span - whole) <= tolerance) || whole == 0) return;
  const double given_end = y.back(), end = y.front() + whole;
  for (double& edge : y) {
    if (edge == given_end || (whole > 0 ? edge > end : edge < end)) edge = end;
  }
}

class ExplicitEdges {
 public:
  ExplicitEdges(const Plan& plan, const OldLayers& old)
      : options_(plan.options),
        given_{old, LayerGrid::given(*old.group, new_edges, new_widths), 0},
        has_bins_(old.group->call->has(coordinate)),
        wraps_(!has_bins_ && plan.ends.either(Boundary::periodic)),
        is_radial_(options_.geometry != Geometry::planar),
        has_sums_(!old.grid.are_edges || !given_.fresh.are_edges) {
    const int old_size = old.grid.columns[0].size, new_size = given_.fresh.columns[0].size;
    joins_ = !has_bins_ && std::min(old_size, new_size) == sizeof(float) &&
             (has_sums_ || old_size != new_size);
    const Call& call = *old.group->call;
    const auto terms = static_cast<double>(call.input_cells() + call.extents[call.axis] + 4);
    const int power = 1 + static_cast<int>(options_.geometry);
    if (has_sums_ || are_needed())
      given_.rounding = power * (joins_ ? float_rounding : terms * double_rounding);
  }

  [[nodiscard]] RemapGrids grids(Scratch& scratch) const {
    if (!are_needed()) return given_;
    const ColumnGroup& group = *given_.old.group;
    const Index old_count = given_.old.cells + 1;
    const Index new_count = has_bins_ ? 0 : group.call->extents[group.call->axis] + 1;
    // Beside a grid in float only the new edges change, and columns that are alike share theirs.
    const Index kept_old = changes_old_edges() ? old_count : 0;
    const int columns = are_columns_alike() ? 1 : group.columns;
    const Rows<double> rows = scratch.rows<double>(columns, kept_old + new_count);
    Scratch spare(scratch);
    double* const passing_old = spare.take<double>(old_count - kept_old);
    double* const room = spare.take<double>(joins_ ? old_count : 0);
    for (int c = 0; c < columns; ++c)
      write_column(c, EdgeRow(kept_old > 0 ? rows[c] : passing_old, old_count),
                   EdgeRow(rows[c] + kept_old, new_count), room);

    const auto grid_at = [&](Index first) {
      LayerGrid grid{{}, true, 0};
      for (int k = 0; k < kernels::most_lanes; ++k)
        grid.columns[k] = {rows[k < columns ? k : 0] + first, 1, sizeof(double)};
      return grid;
    };
    RemapGrids found = given_;
    if (kept_old > 0) found.old.grid = grid_at(0);
    if (!has_bins_) found.fresh = grid_at(kept_old);
    return found;
  }

 private:
  [[nodiscard]] bool changes_old_edges() const {
    return is_radial_ || (options_.totals && !has_bins_ && (wraps_ || !given_.old.grid.are_edges));
  }
  [[nodiscard]] bool are_needed() const { return joins_ || changes_old_edges(); }

  [[nodiscard]] bool are_columns_alike() const {
    const OldLayers& old = given_.old;
    for (int c = 1; c < old.group->columns; ++c) {
      if (old.grid.columns[c].data != old.grid.columns[0].data ||
          given_.fresh.columns[c].data != given_.fresh.columns[0].data ||
          old.presence(c).data != old.presence(0).data)
        return false;
    }
    return true;
  }

  // From the first present cell to the last.
  static double direction_of_present_cells(EdgeRow x, const Along& presence) {
    const auto [first, end] = present_range(presence, std::ssize(x) - 1);
    return direction_of(x[first], x[end]);
  }

  // Old widths start at 0 and go the new edges' way. New widths start at the old grid's first edge,
  // and go its way. `y` is empty in a transform.
  void write_column(int c, EdgeRow x, EdgeRow y, double* room) const {
    const Along old = given_.old.grid.columns[c], fresh = given_.fresh.columns[c];
    const bool old_are_edges = given_.old.grid.are_edges, new_are_edges = given_.fresh.are_edges;
    const Along presence = given_.old.presence(c);
    double new_direction =
        !has_bins_ && new_are_edges ? direction_of(fresh[0], fresh[std::ssize(y) - 1]) : 1;
    write_edges(old, old_are_edges, 0, new_direction, x);
    const double direction =
        old_are_edges ? direction_of_present_cells(x, presence) : new_direction;
    if (!new_are_edges) new_direction = direction;
    if (!has_bins_) write_edges(fresh, new_are_edges, x[0], direction, y);

    if (joins_)
      join_agreeing_edges(edges_of_present_cells(x, presence, direction, room), direction,
                          new_are_edges ? 0 : y[0], y);
    if (is_radial_) {
      to_volumes(options_.geometry, x);
      to_volumes(options_.geometry, y);
    }
    if (!options_.totals || !changes_old_edges()) return;
    const double quantum = wraps_ ? round_for_exact_periods(x, y) : 0;
    keep_edges_apart(old, old_are_edges, presence, direction, quantum, x);
    keep_edges_apart(fresh, new_are_edges, {}, new_direction, quantum, y);
    if (wraps_) span_whole_periods(x, given_.rounding / double_rounding * quantum, y);
  }

  const Options& options_;
  RemapGrids given_;
  bool has_bins_;
  bool wraps_;
  bool is_radial_;
  bool has_sums_;  // whether either grid is given by its widths
  bool joins_;
};

}  // namespace

LayerGrid LayerGrid::given(const ColumnGroup& group, Role as_edges, Role as_widths) {
  const Role role = group.call->has(as_edges) ? as_edges : as_widths;
  LayerGrid grid{{}, role == as_edges, group.ahead(role)};
  for (int k = 0; k < kernels::most_lanes; ++k)
    grid.columns[k] = k < group.columns ? group.along(role, k) : grid.columns[0];
  return grid;
}

RemapGrids grids_for(const Plan& plan, const OldLayers& old, Scratch& scratch) {
  return ExplicitEdges(plan, old).grids(scratch);
}

}  // namespace cweno::detail
