// Lays a column's new layers on its old ones for remap.cpp, and cuts a long column into stretches.
#include "src/columns/course.hpp"

#include <cmath>

namespace cweno::detail {
namespace {

// A new edge that lies beyond an end by under this share of the column is at that end.
constexpr double slack_share = 1e-6;
// A one-sided stencil reads this far, and a point on an edge takes one more cell.
constexpr Index overlap = kernels::full_degree + 1;

// Walks up the edges of one grid. It sums widths in the order in which the kernels do.
class EdgeWalk {
 public:
  EdgeWalk(const Along& entries, bool are_edges, Index layers, double sign, double first_edge,
           bool is_reversed = false)
      : entries_(entries),
        are_edges_(are_edges),
        is_reversed_(is_reversed),
        layers_(layers),
        sign_(sign),
        edge_(first_edge) {}

  [[nodiscard]] Index place() const { return place_; }
  [[nodiscard]] double edge() const { return edge_; }
  // The edge before it, or minus infinity.
  [[nodiscard]] double previous() const { return previous_; }

  void go_to(Index place) {
    if (are_edges_ && place > place_) place_ = place - 1, edge_ = edge_at(place_);
    while (place_ < place) step();
  }

  // Goes on to the first edge that is at least `target`, or else to the last.
  void reach(double target) {
    if (are_edges_) {
      Index least = place_;
      for (Index most = layers_; least < most;) {
        const Index middle = least + (most - least) / 2;
        edge_at(middle) < target ? least = middle + 1 : most = middle;
      }
      go_to(least);
    }
    while (place_ < layers_ && edge_ < target) step();
  }

 private:
  [[nodiscard]] double edge_at(Index j) const {
    return sign_ * entries_[is_reversed_ ? layers_ - j : j];
  }
  void step() {
    previous_ = std::exchange(edge_, are_edges_ ? edge_at(place_ + 1) : edge_ + entries_[place_]);
    ++place_;
  }

  Along entries_;
  bool are_edges_;
  bool is_reversed_;
  Index layers_;
  double sign_;
  double edge_;
  double previous_ = -std::numeric_limits<double>::infinity();
  Index place_ = 0;
};

EdgeWalk old_edges_of(const RemapGrids& grids, int column, const Course& course) {
  const LayerGrid& grid = grids.old.grid;
  return {grid.columns[column], grid.are_edges, grids.old.cells, course.sign,
          grid.are_edges ? course.sign * grid.columns[column][0] : 0};
}

EdgeWalk new_edges_of(const RemapGrids& grids, int column, const Course& course) {
  return {grids.fresh.columns[column], grids.fresh.are_edges, course.layers, course.sign,
          course.first_edge,           course.step < 0};
}

// If the new edge that is nearest to an end of the column agrees with it to rounding, it is at that
// end. Otherwise a sliver of the data would fill the next new layer, or a thin layer be left out.
void take_in_agreeing_edges(const RemapGrids& grids, int column, Course& course) {
  kernels::Shores<double>& shores = course.shores;
  EdgeWalk walk = new_edges_of(grids, column, course);
  const auto agreeing_edge = [&](double end) {
    walk.reach(end);
    const double below = end - walk.previous(), above = std::abs(walk.edge() - end);
    const double summed = grids.fresh.are_edges ? 0 : std::abs(end - course.first_edge);
    const bool is_tied = below == above && walk.edge() > end;
    const bool agrees =
        !is_tied && std::min(below, above) <= grids.rounding * std::max(std::abs(end), summed);
    return !agrees ? end : below < above ? walk.previous() : walk.edge();
  };
  const double inner_start = std::max(shores.start, agreeing_edge(shores.start));
  const double inner_end = std::min(shores.end, agreeing_edge(shores.end));
  if (inner_start >= inner_end) return;
  shores.inner_start = inner_start;
  shores.inner_end = inner_end;
}

// Moves the old grid by whole periods to where the new one begins, and bounds the count of passes.
void wrap(const RemapGrids& grids, int column, Course& course) {
  EdgeWalk old = old_edges_of(grids, column, course);
  const double origin = old.edge();
  old.go_to(1);
  const Along presence = grids.old.presence(column);
  const bool starts_on_a_point = old.edge() == origin && (!presence || presence[0] != 0);
  old.go_to(grids.old.cells);
  course.period = std::abs(old.edge() - origin);
  if (course.period == 0) {
    course.period = std::numeric_limits<double>::infinity();  // no image is ever reached
    return;
  }
  // A new layer of no width at the start of a period also takes the side before it, unless there is
  // an old one to copy.
  EdgeWalk fresh = new_edges_of(grids, column, course);
  fresh.go_to(1);
  const bool looks_back = fresh.edge() == course.first_edge && !starts_on_a_point;
  fresh.go_to(course.layers);
  const double turns = (course.first_edge - origin) / course.period;
  const double first_turn = looks_back ? std::ceil(turns) - 1 : std::floor(turns);
  course.offset = first_turn * course.period;
  course.passes = static_cast<int>((fresh.edge() - origin) / course.period - first_turn) + 2;
}

// The present cells of a column lie from `first` to `end` - 1, between these edges.
struct PresentCells {
  Index first = 0, end = 0;
  double start_edge = 0, end_edge = 0;
};

// None if a present layer has vanished.
std::optional<PresentCells> present_cells_of(const OldLayers& old, int column, double thin) {
  const Along x = old.grid.columns[column], presence = old.presence(column);
  return with_type(x.data, x.size, [&](const auto* entries) -> std::optional<PresentCells> {
    const bool are_edges = old.grid.are_edges;
    PresentCells present;
    double edge = are_edges ? entries[0] : 0, before = 0;
    for (Index i = 0; i < old.cells; ++i) {
      const double entry = entries[(i + Index{are_edges}) * x.stride];
      const double lower = std::exchange(edge, are_edges ? entry : edge + entry);
      if (presence && presence[i] == 0) {
        before = 0;
        continue;
      }
      const double width = are_edges ? std::abs(edge - lower) : entry;
      if (width == 0 || width < thin * before || (before > 0 && before < thin * width)) return {};
      before = width;
      if (present.end == 0) present.first = i, present.start_edge = lower;
      present.end = i + 1;
      present.end_edge = edge;
    }
    return present;
  });
}

}  // namespace

Course course_of(const RemapGrids& grids, int column, double start, double end) {
  const Call& call = *grids.old.group->call;
  const Along x = grids.old.grid.columns[column], y = grids.fresh.columns[column];
  const bool old_are_edges = grids.old.grid.are_edges, new_are_edges = grids.fresh.are_edges;
  const Index m = call.extents[call.axis];
  Course course{.layers = m};

  // Widths, and a column of no extent, go the way of the other grid.
  const bool has_direction = old_are_edges && start != end;
  if (has_direction ? end < start : new_are_edges && y[m] < y[0]) course.sign = -1;
  if (new_are_edges && course.sign * y[m] < course.sign * y[0]) {
    course.step = -1;
    course.first_layer = m - 1;
  }
  course.first_edge = new_are_edges   ? course.sign * y[course.step < 0 ? m : 0]
                      : old_are_edges ? course.sign * x[0]
                                      : 0;
  if (old_are_edges) start *= course.sign, end *= course.sign;
  course.shores = {start, start, start, end, end, end};
  if (grids.old.ends.either(Boundary::periodic)) {
    wrap(grids, column, course);
    return course;
  }
  course.shores.outer_start -= slack_share * (end - start);
  course.shores.outer_end += slack_share * (end - start);
  if (grids.rounding > 0) take_in_agreeing_edges(grids, column, course);
  return course;
}

bool is_worth_cutting(const OldLayers& old, int lanes) {
  const Index cells_each = old.cells / lanes + 4 * overlap;  // with the cost of setting out
  return !old.ends.either(Boundary::periodic) &&
         4 * old.group->columns * cells_each < 3 * old.cells;
}

// The present cells are shared out evenly. A lane takes the new layers that begin among its own,
// and so reads on to where the last of those ends.
std::optional<Stretches> cut_column(const Plan& plan, const RemapGrids& grids, int column,
                                    int lanes) {
  const OldLayers& old = grids.old;
  const std::optional<PresentCells> present = present_cells_of(old, column, plan.options.thin);
  if (!present || present->end == 0) return {};
  const Course whole = course_of(grids, column, present->start_edge, present->end_edge);
  const Along presence = old.presence(column);
  EdgeWalk old_edges = old_edges_of(grids, column, whole);
  EdgeWalk new_edges = new_edges_of(grids, column, whole);

  // Only the edges of present cells may be read.
  const auto present_from = [&](Index cell) {
    while (cell < present->end && presence && presence[cell] == 0) ++cell;
    return cell;
  };
  Stretches stretches{};
  Index cut = present->first;
  for (int k = 0; k < lanes; ++k) {
    Course& course = stretches.courses[k] = whole;
    const Index first_layer = new_edges.place();
    course.first_layer += whole.step * first_layer;
    course.first_edge = new_edges.edge();
    course.first_counted = cut;
    cut = present_from(present->first + (present->end - present->first) * (k + 1) / lanes);
    course.end_counted = cut;
    if (cut == present->end) {
      new_edges.go_to(whole.layers);
    } else {
      old_edges.go_to(cut);
      new_edges.reach(
          std::max(old_edges.edge(), std::nextafter(whole.shores.inner_start, INFINITY)));
    }
    course.layers = new_edges.place() - first_layer;

    Index end = cut;
    if (course.layers > 0 && new_edges.edge() >= whole.shores.inner_end) end = present->end;
    for (EdgeWalk ahead = old_edges;
         course.layers > 0 && end < present->end && ahead.edge() < new_edges.edge();)
      ahead.go_to(end = present_from(end + 1));
    stretches.cells = std::max(stretches.cells, end - course.first_counted + 2 * overlap);
  }
  if (stretches.cells > old.cells) return {};

  old_edges = old_edges_of(grids, column, whole);
  for (int k = 0; k < lanes; ++k) {
    Course& course = stretches.courses[k];
    const Index first = stretches.first_cells[k] =
        std::clamp<Index>(course.first_counted - overlap, 0, old.cells - stretches.cells);
    course.first_counted -= first;
    course.end_counted -= first;
    old_edges.go_to(first);
    if (!old.grid.are_edges) course.offset = old_edges.edge();
  }
  return stretches;
}

}  // namespace cweno::detail
