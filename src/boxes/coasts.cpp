// Gathers the cells at coasts into vectors. The columns' kernels fit each axis's polynomial, and
// those of kernels/boxes give the mixed terms and the bounds.
#include "src/boxes/coasts.hpp"

#include <cmath>

#include "kernels/columns/basis.hpp"
#include "src/boxes/chunk.hpp"
#include "src/boxes/neighbours.hpp"

namespace cweno::detail {
namespace {

using kernels::full_degree;
using kernels::RunRows;

// The stencils of many cells, each along one axis, at one depth from their runs' ends.
constexpr int most_axis_stencils = 32;
struct AxisStencil {
  std::uint8_t cell, axis;
};

// What the columns' fits take for a grid: row m has one over the span of m + 1 cells.
constexpr auto equal_cells = [] {
  std::array<double, (full_degree + 1) * most_axis_stencils> rows{};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::size_t cells = k / most_axis_stencils + 1;
    rows[k] = 1.0 / static_cast<double>(cells);
  }
  return rows;
}();

template <class T, int Dimensions>
class Coasts {
 public:
  Coasts(const CoastSetting<T>& setting, std::span<CoastCell> cells, std::span<const Line<T>> lines,
         const Batch<T>& batch)
      : plan_(setting.plan),
        layout_(setting.layout),
        job_(setting.job),
        box_(*plan_.method<T>().box),
        has_mask_(setting.mask != nullptr),
        has_range_(setting.has_range),
        mask_(setting.mask, has_mask_ ? layout_.addressing(mask) : Addressing{}),
        radius_(plan_.scheme.radius),
        cells_(cells),
        lines_(lines),
        batch_(batch) {}

  void fit(const Scratch& scratch) const {
    for (CoastCell& cell : cells_) find_runs(cell);
    fit_across_axes(scratch);
    for (int depth = 0; depth <= radius_; ++depth) {
      AxisStencil stencils[Dimensions * Chunk::most_cells + 1];
      Index count = 0;
      for (std::size_t i = 0; i < cells_.size(); ++i) {
        for (std::uint8_t axis = first_axis; axis < 3; ++axis) {
          stencils[count] = {static_cast<std::uint8_t>(i), axis};
          count += Index{cells_[i].runs[axis].depth == depth};
        }
      }
      for (Index k = 0; k < count; k += most_axis_stencils)
        fit_along_axes({stencils + k, stencils + std::min(count, k + most_axis_stencils)}, depth,
                       scratch);
    }
  }

 private:
  static constexpr int first_axis = 3 - Dimensions;
  static constexpr int neighbours = kernels::neighbour_rows(Dimensions);
  static constexpr int reach = Vicinity::reach;

  [[nodiscard]] Source<T, Dimensions> source_of(int line) const {
    const Role role = line < std::ssize(batch_.lines) ? input : guide;
    const int field = lines_[line].field;
    return {layout_.data<const T>(role, field), layout_.addressing(role),
            odd_axes(box_, role, field)};
  }

  // Lanes that are left over repeat the first cell.
  [[nodiscard]] const CoastCell& cell_in(Index lane) const {
    return cells_[lane < std::ssize(cells_) ? lane : 0];
  }

  // The middle cell of a short run goes with its lower end.
  void find_runs(CoastCell& cell) const {
    for (int axis = first_axis; axis < 3; ++axis)
      cell.around[axis] = &layout_.vicinity(axis, cell.index);
    for (int axis = first_axis; axis < 3; ++axis) {
      unsigned present = cell.around[axis]->present;
      if (has_mask_) {
        const auto flags = mask_.plain(cell);
        for (int j = -reach; j <= reach; ++j)
          present &= ~(unsigned{flags.along(axis, j) == 0} << (reach + j));
      }
      const int below = std::countl_one(present << (32 - reach)),
                above = std::countr_one(present >> (reach + 1));
      const int depth = std::min({below, above, radius_});
      cell.runs[axis] = {static_cast<std::int8_t>(depth),
                         static_cast<std::int8_t>(depth < std::min(below, radius_) ? -1 : 1),
                         static_cast<std::int8_t>(std::min(below + above + 1, 2 * radius_ + 1))};
    }
  }

  // Calls visit(is_present), which gives 1 or 0 for an offset.
  [[gnu::always_inline]] void with_presence(const CoastCell& cell, const auto& visit) const {
    const auto is_within_ends = [&](const Offset& away) {
      unsigned is_present = 1;
      for (int axis = first_axis; axis < 3; ++axis)
        is_present &= cell.around[axis]->present >> (reach + away[axis]);
      return is_present;
    };
    if (!has_mask_)
      return visit([&](const Offset& away) {
        return static_cast<T>(static_cast<int>(is_within_ends(away)));
      });
    visit([&, flags = mask_.plain(cell)](const Offset& away) {
      return static_cast<T>(static_cast<int>(is_within_ends(away) & unsigned{flags(away) != 0}));
    });
  }

  // Sets the rows of the cube and of the cells two away, which lie before row 0.
  [[gnu::always_inline]] static void put_neighbours(Rows<T> rows, const auto& entry) {
    unrolled<0, neighbours>([&]<int K>() {
      constexpr Offset away = kernels::neighbour_at(Dimensions, K);
      *rows[kernels::row_at(Dimensions, away[0], away[1], away[2])] = entry(away);
    });
  }

  // The same for the cells that are two inward of an end cell, in each row beside it.
  template <int Axis>
  [[gnu::always_inline]] static void put_inner_cells(const AxisRun& run, Rows<T> rows,
                                                     const auto& entry) {
    if (run.depth > 0) return;
    unrolled<0, kernels::rows_beside(Dimensions)>([&]<int Row>() {
      *rows[Row] = entry(kernels::beside(Dimensions, Axis, Row, 2 * run.inward));
    });
  }

  // The mean, the mixed terms and the bounds.
  [[gnu::flatten]] void fit_across_axes(Scratch scratch) const {
    const Index pitch = lines_[0].averages.pitch;
    const Rows<T> present = scratch.rows<T>(neighbours, pitch).from(neighbours);
    kernels::CoastRows<T> coast{present, {}};
    for (int axis = first_axis; axis < 3 && takes_runs(); ++axis)
      coast.runs[axis] = scratch.rows<T>(RunRows::count(Dimensions), pitch);

    for (Index i = 0; i < batch_.end; ++i) {
      const CoastCell& cell = cell_in(i);
      with_presence(cell, [&](const auto& is_present) {
        put_neighbours({present.data + i, pitch}, is_present);
        if (!takes_runs()) return;
        unrolled<first_axis, 3>([&]<int Axis>() {
          const AxisRun& run = cell.runs[Axis];
          const Rows<T> rows{coast.runs[Axis].data + i, pitch};
          *rows[RunRows::depth] = run.depth;
          *rows[RunRows::inward] = run.inward;
          *rows[RunRows::length] = run.length;
          put_inner_cells<Axis>(run, rows.from(RunRows::inner_presence(Dimensions)), is_present);
        });
      });
    }
    for (int k = 0; k < std::ssize(lines_); ++k) gather_and_bound(k, coast);
    box_.kernels->mixed_terms(batch_, coast, &box_.parameters.linear[plan_.scheme.polynomials - 4],
                              plan_.options.weights.l.value_or(2));
  }

  [[nodiscard]] bool takes_runs() const { return has_range_ && !plan_.options.monotone; }

  void gather_and_bound(int k, const kernels::CoastRows<T>& coast) const {
    const Line<T>& line = lines_[k];
    const bool is_bounded = has_range_ && k < std::ssize(batch_.lines);
    const Source<T, Dimensions> source = source_of(k);
    const Index pitch = line.averages.pitch;
    for (Index i = 0; i < batch_.end; ++i) {
      const CoastCell& cell = cell_in(i);
      source.around(cell, [&](const auto& u) {
        put_neighbours({line.out[coefficients].data + i, pitch}, u);
        if (!is_bounded || !takes_runs()) return;
        unrolled<first_axis, 3>([&]<int Axis>() {
          const AxisRun& run = cell.runs[Axis];
          const Rows<T> rows{coast.runs[Axis].data + i, pitch};
          u.template copy_run<RunRows::nearest_cells>(Axis, std::max(run.depth - 2, 0),
                                                      rows.from(RunRows::nearest));
          put_inner_cells<Axis>(run, rows.from(RunRows::inner_cells), u);
        });
      });
    }
    box_.kernels->start_coasts(line.out[coefficients], coast, box_.forms, batch_.end);
    if (is_bounded)
      box_.kernels->bounds(line, Dimensions, plan_.options.monotone, &coast, batch_.end);
    if (job_.wanted()[theta]) std::fill_n(line.out[theta].data, batch_.end, 1);
  }

  // By the rules for runs, with a stencil in each lane.
  [[gnu::noinline, gnu::flatten]] void fit_along_axes(std::span<const AxisStencil> stencils,
                                                      int depth, Scratch scratch) const {
    const ColumnMethod& columns = *plan_.columns;
    const int order = plan_.scheme.order;
    Job<double> job(columns, job_.system, order);
    const Index count = std::ssize(stencils), pitch = round_up(count, job.lanes());
    const auto stencil_in = [&](Index lane) { return stencils[lane < count ? lane : 0]; };

    const Rows<double> runs = scratch.rows<double>(2, pitch);
    bool has_short_runs = false;
    for (Index lane = 0; lane < pitch; ++lane) {
      const AxisRun& run = cells_[stencil_in(lane).cell].runs[stencil_in(lane).axis];
      runs[0][lane] = run.length;
      runs[1][lane] = run.inward;
      has_short_runs = has_short_runs || run.length < 5;
    }
    if (has_short_runs) job.request.wanted.rows[lower] = job.request.wanted.rows[upper] = 1;

    const std::span lines(scratch.take<Line<double>>(job.lines()), job.lines());
    for (int k = 0; k < job.lines(); ++k) {
      const Rows<double> averages = scratch.rows<double>(order, pitch);
      const Source<T, Dimensions> source = source_of(k);
      for (Index lane = 0; lane < pitch; ++lane) {
        const CoastCell& cell = cells_[stencil_in(lane).cell];
        source.around(cell, [&, axis = stencil_in(lane).axis](const auto& u) {
          const Rows<double> rows{averages.data + lane, pitch};
          order == full_degree + 1 ? u.template copy_run<full_degree + 1>(axis, 0, rows)
                                   : u.template copy_run<full_degree - 1>(axis, 0, rows);
        });
      }
      lines[k].field = lines_[k].field;
      lines[k].averages = averages.from(depth);
      if (k < job.system.together()) job.lay_out(lines[k], scratch, pitch);
    }

    const kernels::Grid<double> grid{.widths{equal_cells.data(), 0},
                                     .span_pitch = most_axis_stencils,
                                     .length = runs[0],
                                     .direction = runs[1]};
    Batch<double> fitted =
        job.batch(lines, pitch, {-depth, order - 1 - depth}, grid,
                  depth == radius_ ? columns.sweeps.inner : columns.sweeps.ends[depth]);
    fitted.end_of_cells = count;
    job.reconstruct(fitted, &scratch);
    if (has_short_runs) job.restrain_short_runs(fitted);
    for (std::size_t k = 0; k < fitted.lines.size(); ++k)
      put_axis_terms(stencils, fitted.lines[k], lines_[k]);
  }

  // Adds each fit to its cell's terms, in the basis of a box. A cell's theta is the least of its
  // axes'.
  [[gnu::noinline, gnu::flatten]] void put_axis_terms(std::span<const AxisStencil> stencils,
                                                      const Line<double>& from,
                                                      const Line<T>& to) const {
    const int degree = box_.forms.degree;
    const Rows<const double> fitted = from.out[coefficients];
    const Rows<T> terms = to.out[coefficients];
    for (std::size_t lane = 0; lane < stencils.size(); ++lane) {
      const auto [i, axis] = stencils[lane];
      Polynomial<double, full_degree> p;
      unrolled<1, full_degree + 1>([&]<int N>() { p(N) = N <= degree ? fitted[N][lane] : 0; });
      kernels::Anchored::to_differences(p);
      unrolled<1, full_degree + 1>([&, i = i, axis = axis]<int N>() {
        if (N <= degree) terms[box_.forms.along[axis][N]][i] += static_cast<T>(p(N));
      });
      if (!job_.wanted()[theta]) continue;
      // A NaN in any axis or in the mixed terms stays: std::min keeps one in its first argument.
      const T slope = terms[box_.forms.along[axis][1]][i];
      T& least = to.out[theta].data[i];
      least =
          std::isnan(slope) ? slope : std::min(least, static_cast<T>(from.out[theta].data[lane]));
    }
  }

  const Plan& plan_;
  const BoxLayout& layout_;
  const Job<T>& job_;
  const BoxPlan<T>& box_;
  bool has_mask_;
  bool has_range_;
  Source<std::uint8_t, Dimensions> mask_;
  int radius_;
  std::span<CoastCell> cells_;
  std::span<const Line<T>> lines_;
  const Batch<T>& batch_;
};

}  // namespace

template <class T>
void fit_coasts(const CoastSetting<T>& setting, std::span<CoastCell> cells,
                std::span<const Line<T>> lines, const Batch<T>& batch, const Scratch& scratch) {
  if (setting.plan.options.dimensions == 2)
    Coasts<T, 2>(setting, cells, lines, batch).fit(scratch);
  else
    Coasts<T, 3>(setting, cells, lines, batch).fit(scratch);
}

template void fit_coasts(const CoastSetting<double>&, std::span<CoastCell>,
                         std::span<const Line<double>>, const Batch<double>&, const Scratch&);
template void fit_coasts(const CoastSetting<float>&, std::span<CoastCell>,
                         std::span<const Line<float>>, const Batch<float>&, const Scratch&);

}  // namespace cweno::detail
