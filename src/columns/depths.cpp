// Sorts blocks of columns by their depths, and forms the groups that a remap or a transform takes.
#include "src/columns/depths.hpp"
#include "src/columns/columns.hpp"

#include <numeric>

#include "src/columns/new_layers.hpp"

namespace cweno::detail {
namespace {

// Columns are sorted within blocks, which stay in the second-level cache.
constexpr int most_block_columns = 1024;
// Longer columns are not sorted, as their ends are a small part of their work.
constexpr int most_sorted_cells = 255;
// A block and a remap's state lie on the stack too.
constexpr int scratch_kib = stack_kib - 6;

struct Depth {
  std::uint8_t cells;
  bool has_gaps;

  [[nodiscard]] int rank() const { return 2 * cells + int{has_gaps}; }
  bool operator==(const Depth&) const = default;
};

class ColumnBlock {
 public:
  ColumnBlock(const Plan& plan, const Job<double>& job, const ColumnGroups& groups,
              TakeColumns take)
      : plan_(plan),
        job_(job),
        groups_(groups),
        call_(groups.call()),
        take_(take),
        lanes_(job.lanes()),
        is_sorted_(call_.has(mask) && call_.input_cells() <= most_sorted_cells &&
                   !plan.ends.either(Boundary::periodic)),
        has_one_grid_(!call_.has(coordinate) &&
                      groups.is_same_in_all({edges, widths, new_edges, new_widths})) {}

  // Columns `first` to `first` + `count` - 1, with one batch of their fields.
  Index run(Index batch, Index first, int count, const Scratch& scratch) {
    group_.take_layout(groups_.layout_of(batch));
    first_ = first;
    std::iota(order_, order_ + count, 0);
    if (is_sorted_) sort_by_depth(count);

    Index limited = 0;
    int done = 0;
    for (int taken = 0; done < count; done += taken) {
      const int left = count - done;
      if (is_sorted_ && depth_at(done).cells == 0) {
        taken = alike(done, std::min(left, ColumnGroup::most_columns));
        place_columns(done, taken);
        leave_uncovered(group_, job_);
        continue;
      }
      const int most_twins = has_one_grid_ ? std::max(Twins::most / group_.fields, 1) : 1;
      const int most = std::min(left, most_twins * lanes_);
      const int full = is_sorted_ ? (depth_at(done).has_gaps ? 0 : alike(done, most))
                                  : (call_.has(mask) ? 0 : most);
      taken = std::max(full, std::min(left, lanes_));
      limited += take_columns(done, taken, full < taken, scratch);
    }
    return limited;
  }

 private:
  [[nodiscard]] Depth depth_at(int place) const { return depths_[order_[place]]; }

  // How many of up to `most` columns from this place have its depth.
  [[nodiscard]] int alike(int place, int most) const {
    int count = 1;
    while (count < most && depth_at(place + count) == depth_at(place)) ++count;
    return count;
  }

  // Of the block's column k, and of those that follow it in the mask's memory, if enough do to fill
  // a vector. Returns how many it has measured.
  int measure_depths(int k, int most) {
    constexpr int vector = 16;
    const Indices& index = group_.indices[0] = groups_.indices_of(first_ + k);
    const bool are_adjacent = most >= vector && call_.operands[mask].strides[group_.across] == 1 &&
                              index[group_.across] + vector <= call_.extents[group_.across];
    return are_adjacent ? measure_adjacent<vector>(k) : measure_adjacent<1>(k);
  }

  template <int Count>
  int measure_adjacent(int k) {
    const auto* row = static_cast<const std::uint8_t*>(
        call_.operands[mask].at(group_.first_field, group_.offset(mask, 0)));
    const Index stride = call_.stride(mask);
    std::array<std::uint8_t, Count> depth{}, present{};
    const auto cells = static_cast<std::uint8_t>(call_.input_cells());
    for (std::uint8_t i = 0; i < cells; ++i) {
#pragma GCC unroll 1
      for (int c = 0; c < Count; ++c) {
        const bool is_present = row[i * stride + c] != 0;
        depth[c] = is_present ? i + 1 : depth[c];
        present[c] += int{is_present};
      }
    }
    for (int c = 0; c < Count; ++c) depths_[k + c] = {depth[c], present[c] < depth[c]};
    return Count;
  }

  [[gnu::noinline]] void sort_by_depth(int count) {
    const int cells = static_cast<int>(call_.input_cells());
    std::uint16_t starts[2 * most_sorted_cells + 3];
    std::fill_n(starts, 2 * cells + 3, 0);
    for (int k = 0; k < count;) k += measure_depths(k, count - k);
    for (int k = 0; k < count; ++k) ++starts[depths_[k].rank() + 1];
    std::partial_sum(starts, starts + 2 * cells + 3, starts);
    for (int k = 0; k < count; ++k) order_[starts[depths_[k].rank()]++] = k;
  }

  void place_columns(int place, int count) {
    group_.columns = count;
    for (int c = 0; c < count; ++c)
      group_.indices[c] = groups_.indices_of(first_ + order_[place + c]);
  }

  Index take_columns(int place, int count, bool is_masked, Scratch scratch) {
    place_columns(place, std::min(count, lanes_));
    const std::span twins(scratch.take<Indices>(count > lanes_ ? count : 0),
                          count > lanes_ ? count : 0);
    for (int k = 0; k < std::ssize(twins); ++k)
      twins[k] = groups_.indices_of(first_ + order_[place + k]);

    OldLayers old = OldLayers::whole(plan_, group_);
    old.is_masked = is_masked;
    // An absent cell follows the deepest column, so that one ends as a run does.
    if (is_sorted_ && depth_at(place + count - 1).cells < old.cells) {
      old.cells = depth_at(place + count - 1).cells;
      old.ends.upper = Boundary::one_sided;
    }
    return take_(plan_, job_, grids_for(plan_, old, scratch), Twins(group_, twins), scratch);
  }

  const Plan& plan_;
  const Job<double>& job_;
  const ColumnGroups& groups_;
  const Call& call_;
  TakeColumns take_;
  int lanes_;
  bool is_sorted_;
  bool has_one_grid_;
  Index first_ = 0;
  ColumnGroup group_;
  Depth depths_[most_block_columns];
  std::uint16_t order_[most_block_columns];
};

}  // namespace

Index take_by_depth(const Plan& plan, const Call& call, ThreadPool* pool, TakeColumns take) {
  const Job<double> job(plan, *plan.columns, call);
  const ColumnGroups groups(call, job.lanes());
  return groups.sum_over_ranges<scratch_kib>(
      pool, [&](Index batch, Index first, Index end, Scratch& scratch) {
        ColumnBlock block(plan, job, groups, take);
        Index limited = 0;
        for (; first < end; first += most_block_columns)
          limited += block.run(batch, first,
                               static_cast<int>(std::min<Index>(most_block_columns, end - first)),
                               scratch);
        return limited;
      });
}

Index leave_uncovered(const Plan& plan, const Call& call, ThreadPool* pool) {
  const Job<double> job(plan, *plan.columns, call);
  return ColumnGroups(call, ColumnGroup::most_columns)
      .sum(pool, [&](const ColumnGroup& group, const Scratch& /*unused*/) {
        leave_uncovered(group, job);
        return 0;
      });
}

}  // namespace cweno::detail
