// The driver has every number of a grid checked here, before any output is written. Those under a
// mask are ignored, but for the ones that place a present cell.
#include <numeric>

#include "src/columns/columns.hpp"
#include "src/loops/groups.hpp"

namespace cweno::detail {
namespace {

// Each period of the new grid is one more pass over the old.
constexpr double most_periods = 1000;

std::string name_of_column(const ColumnGroup& group, int column) {
  std::string text;
  for (int d = 0; d < group.call->rank; ++d) {
    if (d != group.call->axis)
      text += (text.empty() ? " of column (" : ", ") + std::to_string(group.indices[column][d]);
  }
  return text.empty() ? text : text + ")";
}

void check_column(const ColumnGroup& group, Role role, int column, bool wraps) {
  const Call& call = *group.call;
  const Along x = group.along(role, column);
  const Along flags = group.along(mask, column);
  const Index n = call.input_cells();
  const Index count = call.operands[role].end_cell;
  const auto is_present = [&](Index i) { return i >= 0 && i < n && (!flags || flags[i] != 0); };
  Index end = n;  // of the present cells
  while (end > 0 && !is_present(end - 1)) --end;
  if (end == 0 && flags) return;
  const auto is_used = [&](Index i) {
    if (role == widths) return i < end || wraps;
    return role != edges || is_present(i - 1) || is_present(i) ||
           (i == 0 && call.has(new_widths)) || (wraps && (i == 0 || i == n));
  };
  const bool are_edges = role == edges || role == new_edges;
  Index first = 0;
  Index last = count - 1;
  while (first < last && !is_used(first)) ++first;
  while (first < last && !is_used(last)) --last;
  const double sign = are_edges && x[last] < x[first] ? -1 : 1;
  // The end bins of a transform may be open.
  if (role == new_edges && call.has(coordinate)) {
    const double far_away = sign * std::numeric_limits<double>::infinity();
    if (x[first] == -far_away) ++first;
    if (x[last] == far_away) --last;
  }
  for (Index i = first, before = first; i <= last; ++i) {
    if (!is_used(i)) continue;
    const double step = are_edges ? sign * (x[i] - x[std::exchange(before, i)]) : x[i];
    if (std::isfinite(step) && (step >= 0 || role == shift)) continue;
    misuse(name_of(role), "[", i, "]", name_of_column(group, column), " is ", x[i],
           ", but must be finite",
           are_edges       ? " and in order: a column's edges rise or fall"
           : role == shift ? ""
                           : " and not negative");
  }
}

double span_of(const ColumnGroup& group, Role as_edges, Role as_widths, int column) {
  if (const Along x = group.along(as_edges, column))
    return std::abs(x[group.call->operands[as_edges].end_cell - 1] - x[0]);
  const Along h = group.along(as_widths, column);
  double sum = 0;
  for (Index i = 0; i < group.call->operands[as_widths].end_cell; ++i) sum += h[i];
  return sum;
}

// Widths do not say where a column lies, so it is an error to ask for any other place than theirs.
void check_start(const ColumnGroup& group, int column) {
  const double first = group.along(new_edges, column)[0];
  if (first == 0) return;
  const auto [begin, end] = present_range(group.along(mask, column), group.call->input_cells());
  if (begin < end)
    misuse("new_edges[0]", name_of_column(group, column), " is ", first,
           ", but widths start at 0, so it must be 0: give the old layers as edges instead");
}

void check_radii(const ColumnGroup& group, int column) {
  const Call& call = *group.call;
  const auto check = [&](Role role, Index i) {
    if (const double radius = group.along(role, column)[i]; radius < 0)
      misuse(name_of(role), "[", i, "]", name_of_column(group, column), " is ", radius,
             ", but the geometry is radial, and a radius cannot be negative");
  };
  const Along flags = group.along(mask, column), x = group.along(edges, column);
  const auto [first, end] = present_range(flags, call.input_cells());
  if (first == end && flags) return;
  for (const Index i : {call.has(new_widths) ? 0 : first, end}) {
    if (x) check(edges, i);
  }
  if (call.has(coordinate)) return;
  const Index layers = call.extents[call.axis];
  if (call.has(new_edges)) {
    check(new_edges, 0);
    check(new_edges, layers);
    return;
  }
  // New widths go the old edges' way. Their sum may pass the axis by its rounding.
  if (!x || x[end] >= x[first]) return;
  if (const double span = span_of(group, new_edges, new_widths, column); span > (1 + 1e-6) * x[0])
    misuse("new_widths", name_of_column(group, column), " run ", span, " inward from the radius ",
           x[0], ", but a radius cannot be negative");
}

void check_amounts(const ColumnGroup& group, int column) {
  const Along x = group.along(edges, column), h = group.along(widths, column),
              flags = group.along(mask, column);
  for (Index i = 0; i < group.call->input_cells(); ++i) {
    if ((x ? x[i + 1] - x[i] : h[i]) != 0 || (flags && flags[i] == 0)) continue;
    for (int f = group.first_field; f < group.first_field + group.fields; ++f) {
      if (const double amount = group.along(input, column, f)[i]; amount != 0)
        misuse("totals is set, and layer ", i, name_of_column(group, column), " holds ", amount,
               ", but a layer of no width can hold nothing");
    }
  }
}

// Calls visit(group) with each distinct column of these arrays once.
Index for_distinct(Call call, Roles arrays, int width, ThreadPool* pool, const auto& visit) {
  const auto is_constant = [&](const auto& step_of) {
    return arrays.all(
        [&](Role role) { return !call.has(role) || step_of(call.operands[role]) == 0; });
  };
  for (int d = 0; d < call.rank; ++d) {
    if (d != call.axis && is_constant([d](const Operand& grid) { return grid.strides[d]; }))
      call.extents[d] = 1;
  }
  return ColumnGroups(call, width)
      .sum(pool, [&](const ColumnGroup& group, const Scratch& /*unused*/) { return visit(group); });
}

}  // namespace

void check_grids(const Plan& plan, const Call& call, ThreadPool* pool) {
  const bool wraps =
      call.form == Form::remap && !call.has(coordinate) && plan.ends.either(Boundary::periodic);
  const auto each_column = [&](Roles arrays, const auto& check) {
    for_distinct(call, arrays, ColumnGroup::most_columns, nullptr, [&](const ColumnGroup& group) {
      for (int c = 0; c < group.columns; ++c) check(group, c);
      return 0;
    });
  };
  for (const Role role : {edges, widths, new_edges, new_widths, shift}) {
    if (!call.has(role)) continue;
    const auto is_suspect = [&](const ColumnGroup& group) {
      const kernels::Columns all =
          group.in_lanes(role, group.first_field, plan.columns->stages->lanes);
      return int{!plan.columns->kernels->is_in_order(all, role == edges || role == new_edges,
                                                     call.operands[role].end_cell)};
    };
    if (role == shift ||
        for_distinct(call, {role}, plan.columns->stages->lanes, pool, is_suspect) > 0)
      each_column({role, mask},
                  [&](const ColumnGroup& group, int c) { check_column(group, role, c, wraps); });
  }
  if (call.has(widths) && call.has(new_edges) && !call.has(coordinate)) {
    // The mask matters only if some first edge is not 0, and that is quicker to find out.
    bool all_start_at_zero = true;
    each_column({new_edges}, [&](const ColumnGroup& group, int c) {
      all_start_at_zero = all_start_at_zero && group.along(new_edges, c)[0] == 0;
    });
    if (!all_start_at_zero) each_column({new_edges, mask}, check_start);
  }
  if (plan.options.geometry != Geometry::planar && call.form == Form::remap)
    each_column({edges, new_edges, new_widths, mask}, check_radii);
  if (plan.options.totals && call.has(remapped))
    each_column({input, edges, widths, mask}, check_amounts);
  if (!wraps) return;
  each_column({edges, widths, new_edges, new_widths}, [&](const ColumnGroup& group, int c) {
    const double period = span_of(group, edges, widths, c);
    const double periods = span_of(group, new_edges, new_widths, c) / period;
    if (period > 0 && periods > most_periods)
      misuse("the new grid", name_of_column(group, c), " spans ", periods,
             " periods, but may span at most ", most_periods);
  });
}

}  // namespace cweno::detail
