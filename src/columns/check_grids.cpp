// Every number of a grid is checked before any output is written. Those under a mask are ignored,
// but for the ones that place a present cell.
#include <numeric>

#include "src/columns/groups.hpp"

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

double span_of(const ColumnGroup& group, Role as_edges, Role as_widths, int column) {
  if (const Along x = group.along(as_edges, column))
    return std::abs(x[group.call->operands[as_edges].end_cell - 1] - x[0]);
  const Along h = group.along(as_widths, column);
  double sum = 0;
  for (Index i = 0; i < group.call->operands[as_widths].end_cell; ++i) sum += h[i];
  return sum;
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
