// Conservative remapping: a window at a time, the grids are merged, and each field is then
// reconstructed and integrated over the parts.
#include "src/columns/new_layers.hpp"

namespace cweno::detail {
namespace {

using kernels::ByLane;
using kernels::Parts;

void leave_column_uncovered(const ColumnGroup& group, const Job<double>& job, int column) {
  const Index layers = group.call->extents[group.call->axis];
  for (int f = group.first_field; f < group.first_field + group.fields; ++f)
    for_each_layer_output(group, job, column, f, [&](const Along& out, const auto& result) {
      out.fill(0, layers, [&](Index) { return result(NAN, 0); });
    });
}

class Remap {
 public:
  Remap(const Plan& plan, const Job<double>& job, const ColumnGroup& group, Scratch& scratch)
      : columns_(*plan.columns),
        job_(job),
        group_(group),
        call_(*group.call),
        lanes_(job.lanes()),
        together_(job.system.together()),
        wraps_(plan.ends.either(Boundary::periodic)),
        new_grid_(call_.has(new_edges) ? new_edges : new_widths),
        parts_(make_parts(scratch)),
        means_(scratch.take<double>((parts_.capacity + 1) * lanes_)),
        open_means_(scratch.rows<double>(group.fields, lanes_)),
        window_(plan, job, group, call_.input_cells() + 1, scratch) {
    layers_.are_edges = new_grid_ == new_edges;
    layers_.entries = group.along(new_grid_, 0).data;
    layers_.ahead = group.ahead(new_grid_);
    std::fill_n(open_means_.data, group.fields * lanes_, 0);
    for (int c = 0; c < group.columns; ++c) start(c);
  }

  // Returns how many cells are limited, which the first pass over the old grid tells.
  Index run() {
    const Index limited = take_pass(passes_ == 1);
    for (int pass = 2; pass <= passes_ && !is_finished(); ++pass) {
      for (int c = 0; c < group_.columns; ++c) window_.grids().offset[c] += periods_[c];
      take_pass(pass == passes_, Until::finished);
    }
    return limited;
  }

 private:
  enum class Until { last_cell, finished };

  [[nodiscard]] bool is_finished() const {
    return std::ranges::all_of(layers_.left, [](double count) { return count <= 0; });
  }

  [[nodiscard]] Parts make_parts(Scratch& scratch) const {
    Parts parts;
    parts.capacity = std::min(512 / lanes_, Parts::most_steps);
    parts.steps = scratch.take<double>(parts.capacity * Parts::rows_each * lanes_);
    if (job_.totals || call_.has(covered))
      parts.covered = scratch.take<double>((parts.capacity + 1) * lanes_);
    return parts;
  }

  Index take_pass(bool is_last, Until until = Until::last_cell) {
    // One cell beyond the last completes the new layers that are left.
    const Index cells = call_.input_cells() + Index{is_last};
    const auto merge = columns_.kernels->merge[call_.operands[new_grid_].size == sizeof(float)];
    Index limited = 0;
    for (Index first = 0, counted = 0;
         first < cells && !(until == Until::finished && is_finished());) {
      const int open = window_.open(first, cells);
      const int done = merge(window_.rows(), open, layers_, parts_);
      const int count = parts_.rows[parts_.count - 1] + 1;
      window_.prepare(count);
      find_complete_layers();
      for (int f = group_.first_field; f < group_.first_field + group_.fields; f += together_) {
        for (const Line<double>& line : window_.polynomials(f)) integrate(line);
        limited += window_.limited(static_cast<int>(counted - first));
      }
      for (int c = 0; c < group_.columns; ++c) {
        for (const std::uint64_t steps : complete_[c])
          places_[c] += directions_[c] * std::popcount(steps);
      }
      counted = first + count;
      first += done;
    }
    return limited;
  }

  // Both grids are walked in the direction in which the old one's index rises. Widths start at the
  // other grid's first edge, and go its way.
  void start(int c) {
    const Index m = call_.extents[call_.axis];
    const Index n = call_.input_cells();
    const kernels::GridExtent& extent = window_.extent();
    if (std::isnan(extent.start[c])) return leave_column_uncovered(group_, job_, c);
    const Along x = group_.along(edges, c);
    const Along y = group_.along(new_grid_, c);
    const bool are_edges = layers_.are_edges;
    double& sign = window_.grids().sign[c];
    double& offset = window_.grids().offset[c];
    if (are_edges && (!x || extent.start[c] == extent.end[c])) sign = y[m] < y[0] ? -1 : 1;
    const bool reversed = are_edges && sign * y[m] < sign * y[0];
    double edge = are_edges ? sign * y[reversed ? m : 0] : x ? sign * x[0] : 0;
    if (!x) offset = edge;
    const auto placed = [&](double own) { return (x ? sign : 1) * own + offset; };
    if (wraps_) {
      double span = are_edges ? std::abs(y[m] - y[0]) : 0;
      for (Index j = 0; j < m && !are_edges; ++j) span += y[j];
      periods_[c] = x ? std::abs(x[n] - x[0]) : 0;
      for (Index i = 0; i < n && !x; ++i) periods_[c] += window_.layers(c).width(i);
      if (periods_[c] > 0) {
        // A new layer of no width at the start of a period also takes the side before it, unless
        // there is an old one to copy.
        const Layers& old = window_.layers(c);
        const double turns = (edge - placed(x ? x[0] : 0)) / periods_[c];
        const bool is_point =
            are_edges ? y[reversed ? m : 0] == y[reversed ? m - 1 : 1] : y[0] == 0;
        const bool looks_back = is_point && !(old.is_present(0) && old.width(0) == 0);
        const double first_turn = looks_back ? std::ceil(turns) - 1 : std::floor(turns);
        offset += first_turn * periods_[c];
        passes_ = std::max(passes_, static_cast<int>(turns - first_turn + span / periods_[c]) + 2);
      } else {
        periods_[c] = std::numeric_limits<double>::infinity();  // no image is ever reached
      }
    }
    layers_.start[c] = placed(extent.start[c]);
    layers_.end[c] = placed(extent.end[c]);
    layers_.slack[c] = wraps_ ? 0 : 1e-6 * (layers_.end[c] - layers_.start[c]);
    if (edge < layers_.start[c] && edge >= layers_.start[c] - layers_.slack[c])
      layers_.upper[c] = layers_.start[c];
    else if (edge > layers_.end[c] && edge <= layers_.end[c] + layers_.slack[c])
      layers_.upper[c] = layers_.end[c];
    else
      layers_.upper[c] = edge;
    layers_.sum[c] = edge;
    layers_.place[c] =
        static_cast<double>(group_.offset(new_grid_, c) - group_.offset(new_grid_, 0) +
                            (reversed ? m - 1 : Index{are_edges}) * y.stride);
    layers_.stride[c] = static_cast<double>(reversed ? -y.stride : y.stride);
    layers_.sign[c] = sign;
    layers_.left[c] = static_cast<double>(m);
    layers_.is_active[c] = 1;
    places_[c] = reversed ? m - 1 : 0;
    directions_[c] = reversed ? -1 : 1;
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
        complete_[c][first / 64] |=
            (bytes >> c & 0x0101010101010101U) * 0x0102040810204080U >> 56U << first % 64;
    }
  }

  void integrate(const Line<double>& line) {
    const int field = line.field - group_.first_field;
    std::copy_n(open_means_[field], lanes_, means_);
    columns_.sweeps.integrate(line.out[coefficients], parts_, means_);
    std::copy_n(&means_[parts_.count * lanes_], lanes_, open_means_[field]);

    for (int c = 0; c < group_.columns; ++c) {
      for_each_layer_output(group_, job_, c, line.field, [&](const Along& out, const auto& result) {
        with_type(out.data, out.size,
                  [&, step = directions_[c] * out.stride, lanes = lanes_,
                   ahead = group_.ahead(*call_.given)]<class Element>(Element* data) {
                    const double* means = means_;
                    const double* widths = parts_.covered != nullptr ? parts_.covered : means;
                    Index place = places_[c] * out.stride;
                    for (Index first = lanes + c; std::uint64_t steps : complete_[c]) {
                      for (; steps != 0; steps &= steps - 1, place += step) {
                        const Index row = first + std::countr_zero(steps) * lanes;
                        kernels::prefetch(data + place, ahead);
                        data[place] = static_cast<Element>(result(means[row], widths[row]));
                      }
                      first += 64 * lanes;
                    }
                  });
      });
    }
  }

  const ColumnMethod& columns_;
  const Job<double>& job_;
  const ColumnGroup& group_;
  const Call& call_;
  int lanes_;
  int together_;
  bool wraps_;
  int passes_ = 1;  // over the old grid
  Role new_grid_;
  kernels::NewLayers layers_{};
  ByLane<double> periods_{};
  ByLane<Index> places_{};  // of each lane's next result
  ByLane<Index> directions_{};
  ByLane<std::array<std::uint64_t, Parts::most_steps / 64>> complete_{};
  Parts parts_;
  double* means_;
  Rows<double> open_means_;
  Window window_;
};

}  // namespace

Index leave_uncovered(const Plan& plan, const Call& call, ThreadPool* pool) {
  const Job<double> job(plan, *plan.columns, call);
  return ColumnGroups(call, ColumnGroup::most_columns)
      .sum(pool, [&](const ColumnGroup& group, const Scratch& /*unused*/) {
        for (int c = 0; c < group.columns; ++c) leave_column_uncovered(group, job, c);
        return 0;
      });
}

Index remap_columns(const Plan& plan, const Call& call, ThreadPool* pool) {
  const Job<double> job(plan, *plan.columns, call);
  return sum_over_layers(plan, job, call, pool, [&](const ColumnGroup& group, Scratch& scratch) {
    return Remap(plan, job, group, scratch).run();
  });
}

}  // namespace cweno::detail
