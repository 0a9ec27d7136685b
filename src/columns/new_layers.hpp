// What a remap and a transform share: radial grids, and the outputs of a new layer.
#pragma once

#include "src/columns/window.hpp"

namespace cweno::detail {

// The group with edges of r^2 / 2 or r^3 / 3. In those, averages that are weighted by r or r^2 are
// plain ones, so totals, constants and bounds are all kept.
inline const ColumnGroup& by_volume(Geometry geometry, const ColumnGroup& group, Scratch& scratch) {
  Call& call = scratch.copy_of(*group.call);
  for (const auto& [own_edges, own_widths, other] :
       {std::tuple{edges, widths, new_edges}, {new_edges, new_widths, edges}}) {
    if (own_edges == new_edges && call.has(coordinate)) continue;
    const Index n = own_edges == edges ? call.input_cells() : call.extents[call.axis];
    const Rows<double> volumes = scratch.rows<double>(group.columns, n + 1);
    for (int c = 0; c < group.columns; ++c) {
      const Along x = group.along(own_edges, c), h = group.along(own_widths, c);
      const Along start = call.has(coordinate) ? Along{} : group.along(other, c);
      const double sign =
          start && start[group.call->operands[other].end_cell - 1] < start[0] ? -1 : 1;
      double r = start ? start[0] : 0;
      for (Index i = 0; i <= n; ++i) {
        r = x ? x[i] : i > 0 ? r + sign * h[i - 1] : r;
        volumes[c][i] = geometry == Geometry::cylindrical ? r * std::abs(r) / 2 : r * r * r / 3;
      }
    }
    call.given.drop(own_widths);
    call.given.add(own_edges);
    call.operands[own_edges] = {volumes.data, nullptr, sizeof(double), 1, 0, {}, 0, 0, 0,
                                n + 1,        n + 1};
    call.operands[own_edges].strides[call.axis] = 1;
  }
  ColumnGroup& shells = scratch.copy_of(group);
  shells.call = &call;
  return shells;
}

// The sum of visit(group, scratch).
Index sum_over_layers(const Plan& plan, const Job<double>& job, const Call& call, ThreadPool* pool,
                      const auto& visit) {
  return ColumnGroups(call, job.lanes()).sum(pool, [&](const ColumnGroup& group, Scratch scratch) {
    const bool is_planar = plan.options.geometry == Geometry::planar;
    return visit(is_planar ? group : by_volume(plan.options.geometry, group, scratch), scratch);
  });
}

// Calls visit(column of an output, result), where result(mean, covered width) is what a layer gets.
[[gnu::always_inline]] inline void for_each_layer_output(const ColumnGroup& group,
                                                         const Job<double>& job, int column,
                                                         int field, const auto& visit) {
  if (const Along out = group.along(remapped, column, field); out && job.totals)
    visit(out, [](double mean, double width) { return width > 0 ? mean * width : 0; });
  else if (out)
    visit(out, [](double mean, double /*width*/) { return mean; });
  if (const Along out = group.along(covered, column, field))
    visit(out, [](double /*mean*/, double width) { return width; });
}

}  // namespace cweno::detail
