// Sorts each column's content into bins of another coordinate, such as density, for the driver. A
// window of layers at a time, the coordinate and the fields are reconstructed, and the kernel of
// kernels/columns/sort.hpp then cuts the layers and adds their parts to the bins.
#include "src/columns/columns.hpp"
#include "src/columns/depths.hpp"
#include "src/columns/new_layers.hpp"
#include "src/columns/window.hpp"

namespace cweno::detail {
namespace {

// Gives the coordinate's bounded faces, and its bounds as the first two rows of the values. No
// option of the plan is about the coordinate.
Job<double> job_for_coordinate(const Plan& plan) {
  Job<double> job(*plan.columns, {}, 0);
  job.request.own_basis = false;
  job.request.wanted = {};
  job.request.wanted.rows[lower] = job.request.wanted.rows[upper] = 1;
  job.limiters[0] = {.local = kernels::Local::bounded,
                     .reports_bounds = true,
                     .faces = true,
                     .changes = job.wanted()};
  job.request.wanted.rows[values] = 2;
  job.passes = 1;
  return job;
}

class Transform {
 public:
  Transform(const Plan& plan, const Job<double>& job, const RemapGrids& grids, Scratch& scratch)
      : columns_(*plan.columns),
        job_(job),
        coordinate_job_(scratch.copy_of(job_for_coordinate(plan))),
        old_(grids.old),
        group_(*grids.old.group),
        call_(*group_.call),
        lanes_(job.lanes()),
        together_(call_.has(remapped) ? job.system.together() : group_.fields),
        is_on_edges_(call_.operands[coordinate].end_cell > call_.input_cells()),
        bins_(bins_of(grids.fresh, scratch)),
        totals_(totals_of(scratch)),
        window_(plan, job, old_, old_.cells, scratch, 2 + coordinate_job_.result_rows()),
        coordinate_(window_.lay_out(coordinate_job_, coordinate)) {
    window_.keep_sizes();
  }

  // Returns how many cells are limited.
  Index run() {
    Index limited = 0;
    for (Index first = 0, count = 0; first < old_.cells; first += count) {
      count = window_.open(first, old_.cells);
      window_.prepare(static_cast<int>(count));
      const kernels::LayerCoordinate layers = read_coordinate(first, static_cast<int>(count));
      for (int f = 0; f < group_.fields; f += together_) {
        std::span<const Line<double>> lines;
        if (call_.has(remapped)) lines = window_.polynomials(group_, group_.first_field + f);
        columns_.sweeps.sort(layers, lines, bins_, totals_for(f));
        if (!lines.empty()) limited += window_.count_limited();
      }
    }
    for (int f = 0; f < group_.fields; f += together_) scatter(f);
    return limited;
  }

 private:
  static constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

  kernels::Bins bins_of(const LayerGrid& given, Scratch& scratch) const {
    kernels::Bins bins{.count = call_.extents[call_.axis]};
    bins.edges = scratch.take<double>((bins.count + 3) * lanes_);
    columns_.kernels->open_bins(
        given.in_lanes(), group_.in_lanes(coordinate, group_.first_field, lanes_), is_on_edges_,
        old_.is_masked ? group_.in_lanes(mask, group_.first_field, lanes_) : kernels::Columns{},
        old_.cells, bins);
    return bins;
  }

  // Fields that are taken together have one row of thicknesses, and then a row of means each.
  [[nodiscard]] int rows_together() const { return call_.has(remapped) ? 1 + together_ : 1; }
  [[nodiscard]] Rows<double> totals_for(int field) const {
    return totals_.from(field / together_ * rows_together());
  }

  Rows<double> totals_of(Scratch& scratch) const {
    const int rows = group_.fields / together_ * rows_together();
    const Rows<double> totals = scratch.rows<double>(rows, (bins_.count + 2) * lanes_);
    for (int row = 0; row < rows; ++row)
      std::fill_n(totals[row], totals.pitch, row % rows_together() == 0 ? 0 : not_a_number);
    return totals;
  }

  kernels::LayerCoordinate read_coordinate(Index first, int count) {
    const Line<double>& line = coordinate_.lines[0];
    auto* const given = const_cast<double*>(line.averages.data);
    kernels::LayerCoordinate layers{.count = count, .sizes = window_.rows().sizes};
    if (is_on_edges_) {
      columns_.kernels->take(group_.in_lanes(coordinate, group_.first_field, lanes_), first,
                             count + 1, given);
      layers.lower = given;
      layers.upper = given + lanes_;
      return layers;
    }
    window_.reconstruct(coordinate_, group_, group_.first_field);
    // In a vanished layer the coordinate is constant.
    window_.for_each_vanished_cell([&](int c, int i) {
      for (double* row : {given, line.out[lower].data, line.out[upper].data, line.out[values][0],
                          line.out[values][1]})
        row[i * lanes_ + c] = group_.along(coordinate, c)[first + i];
    });
    layers.lower = line.out[lower].data;
    layers.upper = line.out[upper].data;
    layers.mean = given;
    layers.least = line.out[values][0];
    layers.most = line.out[values][1];
    return layers;
  }

  // The fields that are taken together from this one.
  void scatter(int first) const {
    const Rows<double> totals{totals_for(first).data + lanes_, totals_.pitch};  // from bin 0
    for (int k = 0; k < together_; ++k) {
      const bool has_means = call_.has(remapped);
      const int field = group_.first_field + first + (has_means ? job_.system.field_at(k) : k);
      for_each_layer_output(call_, job_, [&](Role role, const auto& result) {
        fill_layers(
            group_, role, field,
            [&, means = totals[has_means ? 1 + k : 0], thickness = totals[0], lanes = lanes_](
                Index j, int c) { return result(means[j * lanes + c], thickness[j * lanes + c]); });
        for (int c = 0; c < group_.columns; ++c) {
          if (bins_.is_spoiled[c] != 0)
            group_.along(role, c, field).fill(0, bins_.count, [](Index) { return not_a_number; });
        }
      });
    }
  }

  const ColumnMethod& columns_;
  const Job<double>& job_;
  const Job<double>& coordinate_job_;
  const OldLayers& old_;
  const ColumnGroup& group_;
  const Call& call_;
  int lanes_;
  int together_;  // how many fields are sorted at once
  bool is_on_edges_;
  kernels::Bins bins_;
  Rows<double> totals_;
  Window window_;
  Window::Fields coordinate_;
};

Index transform_group(const Plan& plan, const Job<double>& job, const RemapGrids& grids,
                      const Twins& /*only one*/, Scratch& scratch) {
  return Transform(plan, job, grids, scratch).run();
}

}  // namespace

Index transform_columns(const Plan& plan, const Call& call, ThreadPool* pool) {
  return take_by_depth(plan, call, pool, transform_group);
}

}  // namespace cweno::detail
