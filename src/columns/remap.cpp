// Conservative remapping, for the driver. A window of old layers at a time, the two grids are
// merged into parts, and each field is then reconstructed and integrated over those.
#include "src/columns/columns.hpp"
#include "src/columns/course.hpp"
#include "src/columns/depths.hpp"
#include "src/columns/new_layers.hpp"
#include "src/columns/window.hpp"

namespace cweno::detail {
namespace {

using kernels::ByLane;
using kernels::LayerParts;

// Those from `first` to `end` - 1, of the bits that a window has.
std::uint64_t bits_between(Index first, Index end) {
  const auto below = [](Index place) {
    return lowest_bits(std::clamp<Index>(place, 0, kernels::WindowRows::most_cells));
  };
  return below(end) & ~below(first);
}

class Remap {
 public:
  // The results go to the columns of `targets`. They differ from `sources` only in stretches, whose
  // cells begin within their column.
  Remap(const Plan& plan, const Job<double>& job, const RemapGrids& grids, const Twins& sources,
        const ColumnGroup* targets, Scratch& scratch)
      : columns_(*plan.columns),
        job_(job),
        grids_(grids),
        sources_(sources),
        targets_(targets),
        group_(sources.first()),
        lanes_(job.lanes()),
        parts_(make_parts(scratch)),
        means_(scratch.take<double>((parts_.capacity + 1) * lanes_)),
        open_means_(scratch.rows<double>(sources.count() * group_.fields, lanes_)),
        window_(plan, job, grids.old, grids.old.cells + 1, scratch) {
    layers_.are_edges = grids.fresh.are_edges;
    layers_.entries = grids.fresh.columns[0].data;
    layers_.ahead = grids.fresh.ahead;
    std::fill_n(open_means_.data, sources.count() * group_.fields * lanes_, 0);
  }

  // Returns how many cells are limited.
  Index run_whole_columns() {
    const kernels::GridExtent& extent = window_.extent();
    for (int c = 0; c < group_.columns; ++c) {
      if (std::isnan(extent.start[c]))
        leave_uncovered(group_.only(c), job_);
      else
        set_out(c, c > 0 && sources_.count() > 1
                       ? courses_[0]
                       : course_of(grids_, c, extent.start[c], extent.end[c]));
    }
    return run();
  }

  Index run_stretches(const ByLane<Course>& courses) {
    for (int c = 0; c < lanes_; ++c) set_out(c, courses[c]);
    return run();
  }

 private:
  // The parts of a window take about a quarter of the scratch space.
  static constexpr int most_step_entries = 384;

  enum class Until { last_cell, finished };

  [[nodiscard]] LayerParts make_parts(Scratch& scratch) const {
    LayerParts parts;
    parts.capacity = std::min(most_step_entries / lanes_, LayerParts::most_steps);
    parts.steps = scratch.take<double>(parts.capacity * LayerParts::rows_each * lanes_);
    if (job_.totals || group_.call->has(covered))
      parts.covered = scratch.take<double>((parts.capacity + 1) * lanes_);
    return parts;
  }

  void set_out(int c, const Course& course) {
    courses_[c] = course;
    passes_ = std::max(passes_, course.passes);
    window_.place_edges(c, course.sign, course.offset);
    const Along y = grids_.fresh.columns[c];
    // The far edge of a layer is its second entry, unless the walk is backward.
    const Index entry = course.first_layer + Index{layers_.are_edges && course.step > 0};
    const Index column =
        (static_cast<const std::byte*>(y.data) - static_cast<const std::byte*>(layers_.entries)) /
        y.size;
    layers_.place[c] = static_cast<double>(column + (course.layers > 0 ? entry * y.stride : 0));
    layers_.stride[c] = static_cast<double>(course.step * y.stride);
    layers_.sign[c] = course.sign;
    layers_.sum[c] = course.first_edge;
    layers_.left[c] = static_cast<double>(course.layers);
    layers_.is_active[c] = 1;
    layers_.set_shores(c, course.shores);
  }

  // The first pass over the old grid counts the limited cells. A periodic one has more.
  Index run() {
    const Index limited = take_pass(passes_ == 1, Until::last_cell);
    for (int pass = 2; pass <= passes_ && !is_finished(); ++pass) {
      for (int c = 0; c < group_.columns; ++c)
        window_.place_edges(c, courses_[c].sign, courses_[c].offset += courses_[c].period);
      take_pass(pass == passes_, Until::finished);
    }
    return limited;
  }

  [[nodiscard]] bool is_finished() const {
    return std::ranges::all_of(layers_.left, [](double count) { return count <= 0; });
  }

  Index take_pass(bool is_last, Until until) {
    // One cell beyond the last completes the new layers that are left.
    const Index cells = grids_.old.cells + Index{is_last};
    const auto merge = columns_.kernels->merge[grids_.fresh.columns[0].size == sizeof(float)];
    Index limited = 0;
    // A window opens again on its last cell if the parts were full before that was finished.
    for (Index first = 0, counted = 0; first < cells;) {
      if (until == Until::finished && is_finished()) break;
      const int open = window_.open(first, cells);
      const int done = merge(window_.rows(), open, layers_, parts_);
      const int count = parts_.rows[parts_.count - 1] + 1;
      window_.prepare(count);
      find_complete_layers();
      sources_.for_each([&](int twin, const ColumnGroup& group) {
        limited += take_fields(twin, group, first, counted);
      });
      for (int c = 0; c < group_.columns; ++c)
        courses_[c].first_layer += courses_[c].step * std::popcount(complete_[c]);
      counted = first + count;
      first += done;
    }
    return limited;
  }

  // Returns how many of the window's cells are limited, from cell `counted` on.
  Index take_fields(int twin, const ColumnGroup& group, Index first, Index counted) {
    Index limited = 0;
    for (int f = 0; f < group.fields; f += job_.system.together()) {
      for (const Line<double>& line : window_.polynomials(group, group.first_field + f)) {
        double* open_mean = open_means_[twin * group.fields + line.field - group.first_field];
        std::copy_n(open_mean, lanes_, means_);
        columns_.sweeps.integrate(line.out[coefficients], parts_, means_);
        std::copy_n(&means_[parts_.count * lanes_], lanes_, open_mean);
        scatter(targets_ != nullptr ? *targets_ : group, line.field);
      }
      const ByLane<std::uint64_t> marks = window_.limited();
      for (int c = 0; c < group.columns; ++c) {
        if (marks[c] != 0)
          limited += std::popcount(
              marks[c] & bits_between(std::max(counted, courses_[c].first_counted) - first,
                                      courses_[c].end_counted - first));
      }
    }
    return limited;
  }

  // Turns the parts' bit for each lane into the lanes' bit for each step.
  void find_complete_layers() {
    std::fill(parts_.closes + parts_.count, std::end(parts_.closes), 0);
    complete_ = {};
    for (int first = 0; first < parts_.count; first += 8) {
      std::uint64_t bytes = 0;
      unrolled<0, 8>([&]<int K>() { bytes |= std::uint64_t{parts_.closes[first + K]} << 8 * K; });
      // The product gathers the lowest bit of each byte in its top byte.
      for (int c = 0; c < lanes_; ++c)
        complete_[c] |= (bytes >> c & 0x0101010101010101U) * 0x0102040810204080U >> 56U << first;
    }
  }

  void scatter(const ColumnGroup& group, int field) const {
    for_each_layer_output(*group.call, job_, [&](Role role, const auto& result) {
      const Index ahead = group.ahead(role);
      for (int c = 0; c < group.columns; ++c) {
        const Along out = group.along(role, c, field);
        with_type(out.data, out.size, [&, lanes = lanes_]<class Element>(Element* data) {
          const double* means = means_ + lanes + c;
          const double* widths = parts_.covered != nullptr ? parts_.covered + lanes + c : means;
          const Index stride = courses_[c].step * out.stride;
          Index place = courses_[c].first_layer * out.stride;
          for (std::uint64_t steps = complete_[c]; steps != 0; steps &= steps - 1) {
            const int step = std::countr_zero(steps);
            kernels::prefetch(data + place, ahead);
            data[place] = static_cast<Element>(result(means[step * lanes], widths[step * lanes]));
            place += stride;
          }
        });
      }
    });
  }

  const ColumnMethod& columns_;
  const Job<double>& job_;
  const RemapGrids& grids_;
  const Twins& sources_;
  const ColumnGroup* targets_;  // null if they are the sources
  const ColumnGroup& group_;
  int lanes_;
  int passes_ = 1;  // over the old grid, at most
  kernels::NewLayers layers_{};
  ByLane<Course> courses_{};          // each `first_layer` moves on to the lane's next result
  ByLane<std::uint64_t> complete_{};  // a bit for each step that completes a new layer
  LayerParts parts_;
  double* means_;
  Rows<double> open_means_;  // of each field's new layer that the last window left incomplete
  Window window_;
};

// It is not inlined, so that the stack holds one remap at a time.
[[gnu::noinline]] Index remap(const Plan& plan, const Job<double>& job, const RemapGrids& grids,
                              const Twins& twins, Scratch& scratch,
                              const ColumnGroup* targets = nullptr,
                              const Stretches* stretches = nullptr) {
  Remap remap(plan, job, grids, twins, targets, scratch);
  return stretches != nullptr ? remap.run_stretches(stretches->courses) : remap.run_whole_columns();
}

// One column of a group, as a group of its own. If it can be cut, each lane has a stretch of it.
struct LongColumn {
  std::optional<Stretches> stretches;
  ColumnGroup targets, sources;
  RemapGrids grids;

  [[gnu::noinline]] LongColumn(const Plan& plan, const RemapGrids& all, int column, int lanes)
      : stretches(cut_column(plan, all, column, lanes)),
        targets(all.old.group->only(column)),
        sources(targets),
        grids(all) {
    grids.old.group = &sources;
    grids.old.grid.columns.fill(all.old.grid.columns[column]);
    grids.fresh.columns.fill(all.fresh.columns[column]);
    if (!stretches) return;
    // The plan's rule at a cut changes only cells of the overlap.
    grids.old.cells = stretches->cells;
    grids.old.grid.ahead = grids.fresh.ahead = 0;
    targets.columns = sources.columns = lanes;
    for (int k = 0; k < lanes; ++k) {
      sources.indices[k] = targets.indices[k] = targets.indices[0];
      sources.indices[k][sources.call->axis] = stretches->first_cells[k];
      grids.old.grid.columns[k] = grids.old.grid.columns[k].from(stretches->first_cells[k]);
    }
  }
};

Index remap_group(const Plan& plan, const Job<double>& job, const RemapGrids& grids,
                  const Twins& twins, Scratch& scratch) {
  if (!is_worth_cutting(grids.old, job.lanes())) return remap(plan, job, grids, twins, scratch);
  Index limited = 0;
  for (int c = 0; c < twins.first().columns; ++c) {
    Scratch rest(scratch);
    const auto& long_column =
        *new (rest.take<LongColumn>(1)) LongColumn(plan, grids, c, job.lanes());
    limited +=
        remap(plan, job, long_column.grids, Twins(long_column.sources), rest, &long_column.targets,
              long_column.stretches ? &*long_column.stretches : nullptr);
  }
  return limited;
}

}  // namespace

Index remap_columns(const Plan& plan, const Call& call, ThreadPool* pool) {
  return take_by_depth(plan, call, pool, remap_group);
}

}  // namespace cweno::detail
