// Hands a remap or a transform its columns in order of depth, which is the count of cells up to the
// last present one. Land is then skipped, a group's columns mostly end together, and those of one
// depth on one grid share the work on that grid.
#pragma once

#include "src/columns/grids.hpp"

namespace cweno::detail {

// Groups whose columns all have the same grids and the same present cells.
class Twins {
 public:
  static constexpr int most = 16;

  explicit Twins(const ColumnGroup& only) : first_(only) {}
  // `indices` has the columns of `first`, and then those of the others.
  Twins(const ColumnGroup& first, std::span<const Indices> indices)
      : first_(first), indices_(indices) {}

  [[nodiscard]] const ColumnGroup& first() const { return first_; }
  [[nodiscard]] int count() const {
    return indices_.empty() ? 1 : (static_cast<int>(indices_.size()) - 1) / first_.columns + 1;
  }

  // Calls visit(number, group). If the last has fewer columns, its spare indices repeat one of
  // them.
  void for_each(const auto& visit) const {
    visit(0, first_);
    for (int twin = 1; twin < count(); ++twin) {
      const std::span<const Indices> rest = indices_.subspan(twin * first_.columns);
      ColumnGroup group;
      group.take_layout(first_);
      group.columns = std::min(first_.columns, static_cast<int>(rest.size()));
      for (int c = 0; c < first_.columns; ++c) group.indices[c] = rest[c < group.columns ? c : 0];
      visit(twin, group);
    }
  }

 private:
  const ColumnGroup& first_;
  std::span<const Indices> indices_;
};

// Takes the columns, and returns how many of their cells are limited.
using TakeColumns = Index (*)(const Plan&, const Job<double>&, const RemapGrids&, const Twins&,
                              Scratch&);

// The sum of `take` over all the columns that have a present cell. The others are left uncovered.
Index take_by_depth(const Plan& plan, const Call& call, ThreadPool* pool, TakeColumns take);

}  // namespace cweno::detail
