// Sizes a window, moves it along its columns, and fits its cells.
#include "src/columns/window.hpp"

namespace cweno::detail {

Window::Window(const Plan& plan, const Job<double>& job, const OldLayers& old, Index cells,
               Scratch& scratch, int more_rows)
    : plan_(plan), rules_(old.ends), group_(*old.group), scratch_(scratch), lanes_(job.lanes()) {
  given_.are_edges = old.grid.are_edges;
  given_.entries = old.grid.in_lanes();
  given_.mask =
      old.is_masked ? group_.in_lanes(mask, group_.first_field, lanes_) : kernels::Columns{};
  given_.cells = old.cells;
  extent_ = plan.columns->kernels->extent(given_);
  std::uint8_t* vanished = nullptr;
  for (int c = 0; c < lanes_; ++c) {
    given_.sign[c] = extent_.end[c] < extent_.start[c] ? -1 : 1;
    given_.offset[c] = 0;
    // The widths are scaled to below 1, so that the divided differences of tiny data do not shrink.
    given_.unit[c] = rescaler(std::max(extent_.most[c], 1e-300)) / 32;
    if (c >= group_.columns) continue;
    layers_[c] = Layers(plan, old, c);
    if (extent_.least[c] >= plan.options.thin * extent_.most[c]) continue;
    if (!std::exchange(any_vanished_, true))
      std::fill_n(vanished = scratch.take<std::uint8_t>(given_.cells), given_.cells, 0);
    layers_[c].find_vanished(plan.options.thin, vanished);
  }

  capacity_ = capacity_for(job, cells, more_rows);
  const int order = plan.scheme.order;
  span_pitch_ = (capacity_ + 2 * halo) * lanes_;
  rows_.widths = scratch.take<double>(order * span_pitch_) + halo * lanes_;
  rows_.edges = scratch.take<double>((capacity_ + 1) * lanes_);
  rows_.present = scratch.take<double>(capacity_ * lanes_);
  own_ = lay_out(job, input);
}

// The windows of a pass are about equal, and as long as the scratch space allows. A row is a
// vector.
int Window::capacity_for(const Job<double>& job, Index cells, int more_rows) const {
  constexpr Index fewest_cells = 4, cells_on_the_heap = 16;
  const int order = plan_.scheme.order;
  const Index field_rows =
      job.lines() + job.system.together() * (job.result_rows() + group_.call->rows(weights_from)) +
      more_rows;
  const Index rows_of_a_cell = order + 2 + field_rows;  // with its spans, its edge and its presence
  const Index rows_at_the_ends =
      2 * (order * (order + job.lines()) + field_rows);  // for fit_stencils
  const Index bytes = scratch_.bytes_left() - (job.lines() + 1) * Index{sizeof(Line<double>)};
  const Index rows = bytes / (lanes_ * Index{sizeof(double)}) - rows_at_the_ends;
  const Index fitting = rows / rows_of_a_cell - 2 * halo;
  const Index most = fitting < fewest_cells
                         ? cells_on_the_heap
                         : std::min<Index>(fitting, kernels::WindowRows::most_cells);
  const Index windows = (cells + most - 1) / most;
  return static_cast<int>((cells + windows - 1) / windows);
}

Window::Fields Window::lay_out(const Job<double>& job, Role array) {
  const std::span lines(scratch_.take<Line<double>>(job.lines()), job.lines());
  for (int k = 0; k < job.lines(); ++k) {
    lines[k].averages = {scratch_.take<double>(span_pitch_) + halo * lanes_, lanes_};
    if (k < job.system.together()) job.lay_out(lines[k], scratch_, capacity_ * lanes_);
    if (job.request.has_shares)
      lines[k].given_shares = scratch_.rows<double>(plan_.scheme.polynomials, capacity_ * lanes_);
  }
  return {&job, array, lines};
}

int Window::open(Index first, Index end) {
  std::copy_n(first == 0 ? given_.offset.data() : &rows_.edges[(first - first_) * lanes_], lanes_,
              rows_.edges);
  first_ = first;
  count_ = static_cast<int>(std::min<Index>(capacity_, end - first));
  plan_.columns->kernels->survey(given_, first, count_, rows_);
  std::fill(&rows_.thick[group_.columns - 1] + 1, rows_.thick.end(), 0);
  for (int c = 0; c < group_.columns && any_vanished_; ++c) {
    for (std::uint64_t rest = rows_.thick[c]; rest != 0; rest &= rest - 1) {
      const int bit = std::countr_zero(rest);
      if (!layers_[c].has_vanished(first + bit - halo)) continue;
      rows_.thick[c] ^= std::uint64_t{1} << bit;
      rows_.widths[(bit - halo) * lanes_ + c] = std::numeric_limits<double>::quiet_NaN();
    }
  }
  while (!find_stencils()) count_ = (count_ + 1) / 2;
  return count_;
}

// Returns a bit for each cell that has a whole stencil around it.
std::uint64_t Window::plain(int column) const {
  std::uint64_t bits = all_cells();
  for (int j = -plan_.scheme.radius; j <= plan_.scheme.radius; ++j)
    bits &= rows_.thick[column] >> (halo + j);
  return bits;
}

// Usually all the columns have a whole stencil's worth of thick cells at a one-sided end. Returns
// the cells that are fitted on those, which need no stencils of their own.
std::uint64_t Window::common_end(bool is_upper) const {
  const int radius = plan_.scheme.radius;
  const Boundary rule = is_upper ? rules_.upper : rules_.lower;
  const Index inmost = is_upper ? given_.cells - first_ - radius - 1 : radius - first_;
  if ((rule != Boundary::one_sided && rule != Boundary::ghost) ||
      (is_upper ? inmost < 0 || inmost + radius >= count_ : first_ > 0 || inmost >= count_))
    return 0;
  const std::uint64_t stencil = lowest_bits(plan_.scheme.order) << (halo + inmost - radius);
  for (int c = 0; c < group_.columns; ++c) {
    if ((rows_.thick[c] & stencil) != stencil) return 0;
  }
  return lowest_bits(radius) << (is_upper ? inmost + 1 : 0);
}

// Finds the stencils of the cells that are not plain. Returns false if there are too many. The
// common ends keep their room, as fewer cells may lack them.
bool Window::find_stencils() {
  ends_ = 0;
  whole_ = std::ssize(stencils_);
  common_ends_ = {common_end(false), common_end(true)};
  const Index reserved = group_.columns * (2 - std::ranges::count(common_ends_, 0U));
  for (int c = 0; c < group_.columns; ++c) {
    for (std::uint64_t rest = thick(c) & ~(plain(c) | common_ends_[0] | common_ends_[1]);
         rest != 0;) {
      if (ends_ + reserved == whole_) return false;
      // The outermost cells of a run find its ends soonest.
      const std::uint64_t outer =
          rest & ~(rows_.thick[c] >> (halo - 1) & rows_.thick[c] >> (halo + 1));
      Stencil& stencil = stencils_[ends_];
      layers_[c].find_stencil(first_ + std::countr_zero(outer != 0 ? outer : rest), first_,
                              first_ + count_, stencil);
      for (const Index cell : stencil.serves) {
        if (cell >= 0) rest &= ~(std::uint64_t{1} << (cell - first_));
      }
      if (stencil.direction == 0)
        stencils_[--whole_] = stencil;
      else
        ++ends_;
    }
  }
  return true;
}

// The lanes of cells that are not thick give results that are replaced. Their widths and averages
// are set to 1, since a NaN would send its vector through the slow path of the range guard.
void Window::stand_in_for_thin_cells(Rows<double> rows) const {
  const std::uint64_t all = lowest_bits(count_ + 2 * halo);
  std::uint64_t in_every_lane = all;
  for (int c = 0; c < lanes_; ++c) in_every_lane &= ~rows_.thick[c];
  for_each_stretch(in_every_lane,
                   [&](int first, int end) { std::fill(rows[first - halo], rows[end - halo], 1); });
  for (int c = 0; c < lanes_; ++c) {
    for (std::uint64_t rest = all & ~(rows_.thick[c] | in_every_lane); rest != 0; rest &= rest - 1)
      rows[std::countr_zero(rest) - halo][c] = 1;
  }
}

// The stencils count inward, so at the upper end the rows are read backward.
bool Window::fit_common_end(const Fields& fields, int inward) {
  const Job<double>& job = *fields.job;
  const Index pitch = inward * lanes_;
  kernels::ByLane<double> length, direction;
  length.fill(plan_.scheme.order);
  direction.fill(inward);
  Scratch scratch(scratch_);
  const std::span lines(scratch.take<Line<double>>(job.lines()), job.lines());
  bool limited = false;
  for (int depth = 0; depth < plan_.scheme.radius; ++depth) {
    const Index place = ((inward > 0 ? 0 : given_.cells - 1) - first_) * lanes_ + depth * pitch;
    for (int k = 0; k < job.lines(); ++k) {
      const Line<double>& whole = fields.lines[k];
      lines[k].field = whole.field;
      lines[k].averages = {whole.averages.data + place, pitch};
      for (int result = 0; result < results && k < job.system.together(); ++result)
        lines[k].out[result] = {whole.out[result].data + place, whole.out[result].pitch};
      if (job.request.has_shares)
        lines[k].given_shares = {whole.given_shares.data + place, whole.given_shares.pitch};
    }
    // A span is stored at its lowest cell.
    const kernels::Grid<double> grid{.widths{rows_.widths + place, pitch},
                                     .span_pitch = span_pitch_ + std::min<Index>(pitch, 0),
                                     .length = length.data(),
                                     .direction = direction.data()};
    Batch<double> cells = job.batch(lines, lanes_, {-depth, plan_.scheme.order - 1 - depth}, grid,
                                    plan_.columns->sweeps.ends[depth]);
    cells.end_of_cells = group_.columns;
    limited = job.run(cells, &scratch) > 0 || limited;
  }
  return limited;
}

void Window::prepare(int count) {
  if (std::exchange(count_, count) > count &&
      common_ends_ != std::array{common_end(false), common_end(true)})
    find_stencils();
  const int radius = plan_.scheme.radius;
  const Rows<double> sizes{rows_.widths, lanes_};
  any_plain_ = 0;
  for (int c = 0; c < group_.columns; ++c) any_plain_ |= plain(c);
  stand_in_for_thin_cells(sizes);
  plan_.columns->sweeps.invert_spans(sizes.from(-radius), span_pitch_, count + 2 * radius, lanes_);
}

std::span<const Line<double>> Window::reconstruct(const Fields& fields, const ColumnGroup& group,
                                                  int field) {
  const Job<double>& job = *fields.job;
  const std::span<Line<double>> lines = fields.lines;
  const int radius = plan_.scheme.radius;
  const Index begin = std::max<Index>(first_ - radius, 0);
  const Index end = std::min(first_ + count_ + radius, given_.cells);
  for (int k = 0; k < job.lines(); ++k) {
    const auto [role, its_field] = group.source_of(field, k, fields.array);
    const Rows<double> averages{const_cast<double*>(lines[k].averages.data), lanes_};
    lines[k].field = its_field;
    plan_.columns->kernels->take(group.in_lanes(role, its_field, lanes_), begin, end - begin,
                                 averages[begin - first_]);
    for (Index i = (begin - first_) * lanes_;
         job.totals && role == input && i < (end - first_) * lanes_; i += lanes_) {
      for (int c = 0; c < lanes_; ++c) averages.data[i + c] /= rows_.widths[i + c] / given_.unit[c];
    }
    stand_in_for_thin_cells(averages);
    for (int row = 0; row < group.call->rows(weights_from); ++row)
      plan_.columns->kernels->take(group.in_lanes(weights_from, its_field, lanes_, row),
                                   first_ - group.call->lead, count_,
                                   const_cast<double*>(lines[k].given_shares[row]));
  }

  any_limited_ = false;
  const kernels::Grid<double> grid{.widths{rows_.widths, lanes_}, .span_pitch = span_pitch_};
  Batch<double> cells = job.batch(lines, static_cast<Index>(std::bit_width(any_plain_)) * lanes_,
                                  {-radius, radius}, grid, plan_.columns->sweeps.inner);
  if (any_plain_ != 0) {
    cells.first = std::countr_zero(any_plain_) * lanes_;
    any_limited_ = job.run(cells, &scratch_) > 0;
  }

  for (const int end : {0, 1})
    any_limited_ = (common_ends_[end] != 0 && fit_common_end(fields, 1 - 2 * end)) || any_limited_;

  const auto width = [&](const Stencil& s, Index cell) {
    return layers_[s.column].width(cell) * given_.unit[s.column];
  };
  const auto put = [&](std::span<const Line<double>> from, int lane, const Stencil& s, Index cell) {
    const Index place = (cell - first_) * lanes_ + s.column;
    for (std::size_t k = 0; k < from.size(); ++k) {
      for (int result = 0; result < results; ++result) {
        for (int row = 0; row < job.wanted().rows[result]; ++row)
          lines[k].out[result][row][place] = from[k].out[result][row][lane];
      }
    }
  };
  const std::span<const Stencil> all(stencils_);
  for (const auto& kind : {all.first(ends_), all.subspan(whole_)}) {
    for (Index k = 0; k < std::ssize(kind); k += 2 * lanes_) {
      const auto some = kind.subspan(k, std::min<Index>(2 * lanes_, std::ssize(kind) - k));
      any_limited_ =
          fit_stencils(plan_, job, some, field, scratch_, width,
                       GroupAverages(group, field, fields.array, job.totals ? layers_ : nullptr),
                       put) ||
          any_limited_;
    }
  }
  return cells.lines;
}

std::span<const Line<double>> Window::polynomials(const ColumnGroup& group, int field) {
  const std::span<const Line<double>> lines = reconstruct(own_, group, field);
  for_each_vanished_cell([&](int c, int i) {
    const double width = own_.job->totals ? layers_[c].width(first_ + i) : 1;
    for (const Line<double>& line : lines) {
      const Rows<double> terms{line.out[coefficients].data + i * lanes_ + c,
                               line.out[coefficients].pitch};
      *terms[0] = width > 0 ? group.along(input, c, line.field)[first_ + i] / width : 0;
      for (int n = 1; n < plan_.scheme.order; ++n) *terms[n] = 0;
    }
  });
  return lines;
}

kernels::ByLane<std::uint64_t> Window::limited() const {
  kernels::ByLane<std::uint64_t> marked{};
  for (const Line<double>& line :
       own_.lines.first(any_limited_ ? own_.job->system.together() : 0)) {
    const auto marks =
        plan_.columns->kernels->bits_by_lane(line.out[kernels::limited].data, count_);
    for (int c = 0; c < group_.columns; ++c) marked[c] |= marks[c] & thick(c);
  }
  return marked;
}

Index Window::count_limited() const {
  Index count = 0;
  for (const std::uint64_t cells : limited()) count += cells != 0 ? std::popcount(cells) : 0;
  return count;
}

}  // namespace cweno::detail
