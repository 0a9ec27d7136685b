// Writes the outputs of the new layers of a remap, or of the bins of a transform.
#pragma once

#include "src/loops/groups.hpp"

namespace cweno::detail {

// Calls visit(role, result) for each output, where result(mean, covered width) is what a layer
// gets.
[[gnu::always_inline]] inline void for_each_layer_output(const Call& call, const Job<double>& job,
                                                         const auto& visit) {
  if (call.has(remapped) && job.totals)
    visit(remapped, [](double mean, double width) { return width > 0 ? mean * width : 0; });
  else if (call.has(remapped))
    visit(remapped, [](double mean, double /*width*/) { return mean; });
  if (call.has(covered)) visit(covered, [](double /*mean*/, double width) { return width; });
}

// Sets layer j of each column c to value(j, c). It goes a layer at a time, which suits both
// layouts.
[[gnu::always_inline]] inline void fill_layers(const ColumnGroup& group, Role role, int field,
                                               const auto& value) {
  const Call& call = *group.call;
  with_type(nullptr, call.operands[role].size, [&]<class Element>(Element* /*type*/) {
    Element* columns[ColumnGroup::most_columns];
    const int count = group.columns;
    for (int c = 0; c < count; ++c)
      columns[c] = static_cast<Element*>(group.along(role, c, field).data);
    const Index layers = call.extents[call.axis], stride = call.stride(role);
    for (Index j = 0; j < layers; ++j) {
      for (int c = 0; c < count; ++c) columns[c][j * stride] = static_cast<Element>(value(j, c));
    }
  });
}

// For columns that have no present cell.
inline void leave_uncovered(const ColumnGroup& group, const Job<double>& job) {
  for (int f = group.first_field; f < group.first_field + group.fields; ++f)
    for_each_layer_output(*group.call, job, [&](Role role, const auto& result) {
      fill_layers(group, role, f, [value = result(NAN, 0)](Index, int) { return value; });
    });
}

}  // namespace cweno::detail
