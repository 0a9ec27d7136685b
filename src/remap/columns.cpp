#include "src/remap/columns.hpp"

#include "src/sweep/call_builder.hpp"

namespace cweno::detail {
namespace {

template <class T>
void check_plan(const Plan<T>& plan, const Inputs<T>& in, const Outputs<T>& out) {
  const bool has_grid = wanted(in.edges) || wanted(in.widths);
  const bool remaps = wanted(in.new_edges) || wanted(in.new_widths);
  const bool shifts = wanted(in.shift);
  if (in.gas || in.vectors || wanted(in.guide) || plan.gas || plan.shared || !plan.odd.empty())
    misuse(
        "the fields are coupled or odd, but masks, grids for each column and remaps take them one "
        "by one");
  if (plan.input != Input::averages || plan.geometry != Geometry::planar)
    misuse(
        "the input is not planar averages, but masks, grids for each column and remaps need those");
  if ((wanted(in.edges) && wanted(in.widths)) || (wanted(in.new_edges) && wanted(in.new_widths)) ||
      (has_grid && plan.grid_cells != 0))
    misuse("a grid is given twice, but a call takes its edges or its widths, or else the plan's");
  if (wanted(out.remapped) != (remaps || shifts) || (remaps && shifts))
    misuse("the output remapped and either a new grid or a shift must be given together");
  if (wanted(out.below) || wanted(out.above))
    misuse("outputs holds below or above, but the runs of a column have no cell beyond their ends");
  if (remaps || shifts) {
    if (wants_cells(out)) misuse("outputs holds remapped, so it must hold nothing else");
    if (plan.limiter.interior != 0) misuse("courant is set, but a remap takes no step");
  }
  if (shifts) {
    if (!plan.scheme.has_polynomial) refuse_polynomial(plan.scheme, "a shift");
    if (has_grid || plan.grid_cells != 0 || wanted(in.mask))
      misuse("a shift takes a uniform grid and no mask: remap instead");
    if (plan.ends.either(Boundary::ghost) || plan.ends.either(Boundary::one_sided))
      misuse("boundary is ghost or one-sided, but a shift needs periodic, extend or mirror");
    return;
  }
  require_every_feature(plan.scheme, "masks, grids for each column and remaps");
  if (remaps && !has_grid)
    misuse("a new grid is given, but a remap also needs the old one's edges or widths");
  if (!plan.columns)
    misuse("the paper's weights take each cell's width, but here they need one dx");
}

// Names an entry of a grid or a shift that is not finite, or is out of order.
template <class T>
void check_numbers(const Plan<T>& plan, const Call& call, Role role, const char* name,
                   ThreadPool* pool) {
  if (!call.has(role)) return;
  Call own = call;  // each distinct column once
  for (int d = 0; d < call.rank; ++d)
    own.extents[d] = call.operands[role].strides[d] == 0 ? 1 : call.extents[d];
  const Index count = call.operands[role].end_cell;
  const bool edges = role == old_edges || role == new_edges;
  if (role != distance) {
    const kernels::ColumnKernels& set = *plan.columns->kernels;
    const auto is_wrong = [&](const Sheaf& sheaf) {
      return set.of<T>().is_in_order(sheaf.in_lanes<T>(role), edges, count) ? 0 : 1;
    };
    if (Sheaves(own, plan.columns->stages->lanes, false).sum(pool, is_wrong) == 0) return;
  }
  Sheaves(own, Sheaf::most_columns, false).sum(nullptr, [&](const Sheaf& sheaf) {
    for (int k = 0; k < sheaf.columns; ++k) {
      const Along<const T> x = sheaf.along<const T>(role, k);
      const double sign = edges && x[count - 1] < x[0] ? -1 : 1;
      const auto is_right = [&](Index i) {
        const double step = edges ? sign * (double{x[i]} - x[std::max<Index>(i - 1, 0)]) : x[i];
        return std::isfinite(step) && (step >= 0 || role == distance);
      };
      Index i = 0;
      while (i < count && is_right(i)) ++i;
      if (i == count) continue;
      std::string column;
      for (int d = 0; d < call.rank; ++d) {
        if (d != call.axis)
          column += (column.empty() ? " of column (" : ", ") + std::to_string(sheaf.indices[k][d]);
      }
      misuse(name, "[", i, "]", column, column.empty() ? "" : ")", " is ", x[i],
             ", but must be finite",
             edges              ? " and in order: a column's edges rise or fall"
             : role == distance ? ""
                                : " and not negative");
    }
    return 0;
  });
}

}  // namespace

Sheaves::Sheaves(const Call& call, int width, bool listed)
    : call_(call), width_(width), counts_(call.extents), dimension_(call.axis) {
  counts_[call.axis] = 1;
  for (const Index count : counts_) columns_ *= count;
  const auto is_shared = [&](int d) {
    return std::ranges::none_of(call.given(), [&](Role role) {
      return role >= mask && role <= distance && call.operands[role].strides[d] != 0;
    });
  };
  for (int d = call.rank - 1; d >= 0; --d) {
    if (counts_[d] > 1 && is_shared(d) && columns_ / counts_[d] >= width) dimension_ = d;
  }
  if (listed) dimension_ = 0;
  if (!is_shared(dimension_)) fields_each_ = 1;
  std::swap(fields_, counts_[dimension_]);
  columns_ /= fields_;
  groups_ = (columns_ + width - 1) / width;
  batches_ = (fields_ + fields_each_ - 1) / fields_each_;
  // Neighbours in memory follow each other, as they share cache lines.
  std::ranges::sort(order_, {}, [&](int d) {
    return std::pair{d < call.rank ? std::abs(call.operands[input].strides[d]) : PTRDIFF_MAX, d};
  });
}

Sheaf Sheaves::at(Index k) const {
  std::array<Index, max_dimensions> index{};
  Index column = k % groups_ * width_;
  const Index field = k / groups_ * fields_each_;
  Sheaf sheaf;
  sheaf.call = &call_;
  sheaf.columns = static_cast<int>(std::min<Index>(width_, columns_ - column));
  sheaf.fields = static_cast<int>(std::min(fields_each_, fields_ - field));
  sheaf.dimension = dimension_;
  sheaf.across = call_.axis;
  for (const int d : order_) {
    if (counts_[d] == 1) continue;
    if (sheaf.across == call_.axis) sheaf.across = d;
    index[d] = std::exchange(column, column / counts_[d]) % counts_[d];
  }
  index[dimension_] = field;
  for (int c = 0; c < sheaf.columns; ++c) {
    // Entry by entry: a whole copy would wait for the store that changed one.
    for (const int d : order_) sheaf.indices[c][d] = index[d];
    for (const int d : order_) {
      if (d == dimension_) continue;
      if (++index[d] < counts_[d]) break;
      index[d] = 0;
    }
  }
  return sheaf;
}

template <class T>
Index run_columns(const Plan<T>& plan, const Block<const T>& averages, int axis,
                  const Inputs<T>& in, const Outputs<T>& out, ThreadPool* pool) {
  check_plan(plan, in, out);
  const bool remaps = wanted(out.remapped);
  Call call;
  CallBuilder builder(call, averages, axis, 0);
  const Index n = call.input_cells;
  if (plan.listed_fields != 0 && (axis == 0 ? 1 : averages.extents[0]) != plan.listed_fields)
    misuse("the bounds are listed for ", plan.listed_fields,
           " fields, but dimension 0 of averages must count those");
  call.shift = remaps ? 0 : plan.ghosts(plan.ends.lower);
  const Index least = remaps ? 0 : call.shift + plan.ghosts(plan.ends.upper);
  if (n < least)
    misuse("averages has ", n, " cells along the axis, but needs at least ", least,
           " with this boundary");
  check_grid_length(plan, n);
  builder.add(input, "averages", averages, 0, 0, n);
  builder.broadcast(mask, "mask", in.mask, n);
  builder.broadcast(old_edges, "edges", in.edges, n + 1);
  builder.broadcast(old_widths, "widths", in.widths, n);
  builder.broadcast(distance, "shift", in.shift, 1);
  Index m = n - least;
  if (remaps && !wanted(in.shift))
    m = out.remapped.rank() == averages.rank() ? out.remapped.extents[axis] : 0;
  builder.broadcast(new_edges, "new_edges", in.new_edges, m + 1);
  builder.broadcast(new_widths, "new_widths", in.new_widths, m);
  call.extents[axis] = m;
  if (remaps) {
    builder.add(remapped, "remapped", out.remapped, 0, 0, m);
  } else {
    check_outputs(plan, out);
    builder.add_by_cell(plan, out, 0, m);
  }
  for (int d = 0; d < call.rank; ++d) {
    if (call.extents[d] == 0) return 0;
  }
  for (const auto& [role, name] : {std::pair{old_edges, "edges"},
                                   {old_widths, "widths"},
                                   {new_edges, "new_edges"},
                                   {new_widths, "new_widths"},
                                   {distance, "shift"}})
    check_numbers(plan, call, role, name, pool);
  return (call.has(distance)                            ? shift_columns<T>
          : remaps                                      ? remap_columns<T>
          : call.has(old_edges) || call.has(old_widths) ? reconstruct_columns<T>
                                                        : sweep_masked<T>)(plan, call, pool);
}

template Index run_columns(const Plan<double>&, const Block<const double>&, int,
                           const Inputs<double>&, const Outputs<double>&, ThreadPool*);
template Index run_columns(const Plan<float>&, const Block<const float>&, int, const Inputs<float>&,
                           const Outputs<float>&, ThreadPool*);

}  // namespace cweno::detail
