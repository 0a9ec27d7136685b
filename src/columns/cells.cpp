// Gives the driver the outputs of each cell, such as its faces, on columns with grids of their own.
#include "src/columns/columns.hpp"
#include "src/columns/window.hpp"

namespace cweno::detail {

namespace {

void scatter(const ColumnGroup& group, const Window& window, int column, const Line<double>& line,
             Index first, Index count, int lanes) {
  for_each_output(group, column, line.field, [&](Role role, int row, const Along& out) {
    for_each_stretch(
        window.thick(column), [&, from = line.out[role][row] + column](int begin, int end) {
          out.fill(first + begin, first + end, [&](Index i) { return from[(i - first) * lanes]; });
        });
  });
  for (std::uint64_t rest = ~window.thick(column) & lowest_bits(count); rest != 0;
       rest &= rest - 1) {
    const Index i = first + std::countr_zero(rest);
    fill_constants(group, column, line.field, i, i + 1, window.layers(column).is_present(i));
  }
}

}  // namespace

Index sweep_columns(const Plan& plan, const Call& call, ThreadPool* pool) {
  const Job<double> job(plan, *plan.columns, call);
  const Index end = call.lead + call.extents[call.axis];
  return ColumnGroups(call, job.lanes()).sum(pool, [&](const ColumnGroup& group, Scratch scratch) {
    const OldLayers old = OldLayers::whole(plan, group);
    Window window(plan, job, old, end - call.lead, scratch);
    Index limited = 0;
    for (Index first = call.lead, count = 0; first < end; first += count) {
      count = window.open(first, end);
      window.prepare(static_cast<int>(count));
      for (int f = 0; f < group.fields; f += job.system.together()) {
        for (const Line<double>& line : window.reconstruct(group.first_field + f)) {
          for (int c = 0; c < group.columns; ++c)
            scatter(group, window, c, line, first, count, job.lanes());
        }
        limited += window.count_limited();
      }
    }
    return limited;
  });
}

}  // namespace cweno::detail
