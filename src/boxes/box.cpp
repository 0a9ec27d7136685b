// The geometry of boxes. A chunk is part of a row. Its centred fits are the differences of the rows
// around it, and its values are sums over its coefficients.
#include "src/boxes/coasts.hpp"
#include "src/loops/driver.hpp"

namespace cweno::detail {
namespace {

using kernels::full_radius;
using kernels::Local;

constexpr int most_batch_rows = 32;  // of values, at a time
constexpr int gathered_rows = 37;    // that the top reads in three dimensions

template <class T>
class BoxChunks {
 public:
  BoxChunks(const Plan& plan, const Call& call)
      : plan_(plan),
        call_(call),
        box_(*plan.method<T>().box),
        job_(plan, plan.method<T>(), call),
        gives_values_(call.has(values) || call.has(remapped)),
        values_(gives_values_ ? box_.values : box_.outline),
        batch_rows_(std::min(most_batch_rows, std::max(values_.size(), 8))),
        neighbours_(kernels::neighbour_rows(box_.forms.dimensions)) {
    job_.request.parameters = &box_.parameters;
    job_.request.wanted.rows[values] = batch_rows_;
    for (kernels::Limiter<T>& limiter : job_.limiters) {
      if (limiter.local == Local::none) continue;
      has_range_ = true;
      limiter.local = Local::given;
    }
    // As many cache lines of cells as the stack has room for.
    const Index field_rows = job_.lines() * (neighbours_ + job_.result_rows() + 2);
    const Index spare_rows = gathered_rows + kernels::box_level_rows;
    const Index fitting =
        (Index{sizeof(Stack<>)} / kernels::cache_line - spare_rows - 3 * job_.lines() - 8) /
        (field_rows + spare_rows);
    pitch_ = std::min<Index>(
        (fitting < 1 ? 4 : std::min<Index>(fitting, 4)) * kernels::cache_line / sizeof(T),
        Surroundings::most_cells);
  }

  Index run(ThreadPool* pool) const {
    const int last = call_.axis + box_.forms.dimensions - 1;
    Indices counts = call_.extents;
    counts[last] = (counts[last] + pitch_ - 1) / pitch_;
    const Index chunks = counts[0] * counts[1] * counts[2] * counts[3];
    return share_out(pool, chunks, chunks * pitch_ * call_.system.fields * 8,
                     [&](Index first, Index end) {
                       return with_scratch([&](Scratch& scratch) {
                         const std::span lines(scratch.take<Line<T>>(job_.lines()), job_.lines());
                         for (Line<T>& line : lines) lay_out(line, scratch);
                         Index limited = 0;
                         for (Index k = first; k < end; ++k) {
                           Indices index{};
                           Index rest = k;
                           for (int d = call_.rank - 1; d >= 0; rest /= counts[d--])
                             index[d] = rest % counts[d];
                           index[last] *= pitch_;
                           const Index cells = std::min(pitch_, call_.extents[last] - index[last]);
                           const Index count = round_up(cells, job_.lanes());
                           Surroundings around(plan_, call_, index, cells, count);
                           for (int f = 0; f < call_.system.fields; f += call_.system.together())
                             limited += take(around, lines, f, cells, count, scratch);
                         }
                         return limited;
                       });
                     });
  }

 private:
  // The blend replaces the centred fit, which follows the candidates' cells.
  void lay_out(Line<T>& line, Scratch& scratch) const {
    Rows<T> rows = scratch.rows<T>(neighbours_ + job_.result_rows() + 2, pitch_).from(neighbours_);
    const auto take = [&](int count) { return std::exchange(rows, rows.from(count)); };
    line.averages = line.out[coefficients] = take(box_.forms.terms);
    for (const Role result : {values, theta, limited})
      line.out[result] = take(job_.wanted().rows[result]);
    line.range = rows;
  }

  Index take(Surroundings& around, std::span<Line<T>> lines, int field, Index cells, Index count,
             const Scratch& scratch) const {
    const int together = call_.system.together();
    if (field == 0 || (call_.has(mask) && call_.operands[mask].field_pitch != 0))
      around.find_absent_cells(field);
    for (int k = 0; k < job_.lines(); ++k) {
      lines[k].field = k < together ? field + call_.system.field_at(k) : k - together;
      gather(around, k < together ? input : guide, lines[k], count, scratch);
    }
    const kernels::Grid<T> grid{.forms = &box_.forms};
    Batch<T> batch =
        job_.batch(lines, count, {-neighbours_, 0, box_.forms.terms - 1}, grid, box_.sweep);
    job_.reconstruct(batch, &scratch);
    for (const Line<T>& line : batch.lines.first(has_range_ ? together : 0)) {
      const Rows<T> range{const_cast<T*>(line.range.data), pitch_};
      box_.kernels->bounds(line.averages, box_.forms.dimensions, plan_.options.monotone, range,
                           count);
    }
    if (around.coast() != 0) fit_coasts<T>(plan_, call_, job_, around, lines, has_range_, scratch);

    job_.clear_marks(batch);
    // Only the default limit on new averages spares the coefficients.
    const bool spares = job_.passes > 0 && !job_.limiters[job_.passes - 1].changes[coefficients];
    for (int pass = 0; pass < job_.passes - int{spares}; ++pass)
      limit(batch, job_.limiters[pass], cells);
    if (spares || !gives_values_) scatter_coefficients(around, batch, cells);
    if (spares) limit(batch, job_.limiters[job_.passes - 1], cells);
    // One batch of values is ready. Of several, each is limited again for its rounding.
    for (int first = 0; first < values_.size() && gives_values_; first += batch_rows_) {
      if (job_.passes == 0 || values_.size() > batch_rows_)
        evaluate(batch, first, job_.passes > 0 ? &job_.limiters[job_.passes - 1] : nullptr, cells);
      for (const Line<T>& line : batch.lines) scatter_values(around, line, first, cells);
    }
    if (!spares && gives_values_) scatter_coefficients(around, batch, cells);
    for (const Line<T>& line : batch.lines) {
      if (call_.has(theta)) scatter<T>(around, theta, line.field, 0, 1, line.out[theta], cells);
      if (call_.has(limited))
        scatter<std::uint8_t>(around, limited, line.field, 0, 1, line.out[limited], cells);
    }
    return job_.passes > 0 ? Job<T>::count_marks(batch.lines, 0, cells) : 0;
  }

  void gather(const Surroundings& around, Role role, const Line<T>& line, Index count,
              Scratch scratch) const {
    constexpr Index margin = kernels::cache_line / sizeof(T);
    const auto with_margins = [&](int rows) {
      return Rows<T>{scratch.take<T>((rows + 1) * margin + rows * pitch_) + margin,
                     pitch_ + margin};
    };
    Rows<T> copies = with_margins(gathered_rows);
    const int radius = plan_.scheme.radius;
    const auto is_odd = [&](int axis) {
      return role == input && std::ranges::count(box_.odd[axis], line.field) > 0;
    };
    const std::array odd{is_odd(0), is_odd(1), is_odd(2)};
    const Index first = around.place(2);
    const Index step = around.stride(role, 2);
    // Lanes from `begin` to `end` - 1 lie within the array, and the rest are found by the rule.
    const Index begin = std::max<Index>(-radius, -first);
    const Index end = std::min<Index>(count + radius, around.length(2) - first);
    const T* data = static_cast<const T*>(around.start(role, line.field));
    struct {
      Index lane;
      Ends::Source cell;
    } edges[2 * full_radius + margin];
    std::size_t edge_count = 0;
    for (Index i = -radius; i < begin; ++i) edges[edge_count++] = {i, around.source(2, i)};
    for (Index i = end; i < count + radius; ++i) edges[edge_count++] = {i, around.source(2, i)};
    const Index plane_stride = around.stride(role, 0), row_stride = around.stride(role, 1);
    kernels::BoxRows<T> rows;
    const int depth = around.first_axis() > 0 ? 0 : radius;
    for (int a = -depth; a <= depth; ++a) {
      const int reach = a == 0 ? radius : radius + 1 - std::abs(a);
      for (int b = -reach; b <= reach; ++b) {
        const Ends::Source plane = around.source(0, a), own = around.source(1, b);
        const T* row = data + plane.cell * plane_stride + own.cell * row_stride;
        const T*& given = rows[full_radius + a][full_radius + b] = row + first * step;
        const bool changes = plane.changes(odd[0]) || own.changes(odd[1]);
        if (step == 1 && !changes && begin == -radius && end == count + radius) continue;
        T* copy = std::exchange(copies, copies.from(1)).data;
        copy_strided(given + begin * step, step, copy + begin, 1, end - begin);
        for (const auto& [i, cell] : std::span(edges, edge_count))
          copy[i] = cell.image_of(row[cell.cell * step], odd[2]);
        for (Index i = -radius; changes && i < count + radius; ++i)
          copy[i] = plane.image_of(own.image_of(copy[i], odd[1]), odd[0]);
        given = copy;
      }
    }
    box_.kernels->differences(rows, box_.forms, line.out[coefficients],
                              with_margins(kernels::box_level_rows), count);
  }

  void evaluate(const Batch<T>& batch, int first, const kernels::Limiter<T>* given,
                Index cells) const {
    const int rows = std::min(batch_rows_, values_.size() - first);
    for (const Line<T>& line : batch.lines)
      box_.kernels->evaluate(values_.part(first, rows), line.out[coefficients], line.out[values],
                             batch.end);
    if (given == nullptr) return;
    kernels::Limiter<T> limiter = *given;
    limiter.changes = job_.wanted();
    limiter.samples = limiter.changes.rows[values] = rows;
    // Scaling the coefficients would double the time, so it is done only if they are used again.
    if (!call_.has(coefficients) && values_.size() <= batch_rows_)
      limiter.changes.rows[coefficients] = 0;
    job_.stages->limit(batch, limiter, cells);
  }

  void limit(const Batch<T>& batch, const kernels::Limiter<T>& limiter, Index cells) const {
    for (int first = 0; first < values_.size(); first += batch_rows_)
      evaluate(batch, first, &limiter, cells);
  }

  template <class Element>
  void scatter(const Surroundings& around, Role role, int field, int first, int rows, Rows<T> from,
               Index cells) const {
    const Index step = around.stride(role, 2);
    const Rows<Element> to = Rows<Element>{static_cast<Element*>(around.start(role, field)),
                                           call_.operands[role].row_pitch}
                                 .from(first);
    for (int row = 0; row < rows; ++row) {
      if (step == 1)
        std::copy_n(from[row], cells, to[row]);
      else
        for (Index i = 0; i < cells; ++i) to[row][i * step] = static_cast<Element>(from[row][i]);
    }
  }

  void scatter_values(const Surroundings& around, const Line<T>& line, int first,
                      Index cells) const {
    const int rows = std::min(batch_rows_, values_.size() - first);
    if (call_.has(values))
      return scatter<T>(around, values, line.field, first, rows, line.out[values], cells);
    const Degrees& parts = box_.parts;
    const Index step = parts[2] * around.stride(remapped, 2);
    T* cell = static_cast<T*>(around.start(remapped, line.field));
    for (int row = 0; row < rows; ++row) {
      const int k = first + row;
      T* to = cell + k / parts[2] / parts[1] * around.stride(remapped, 0) +
              k / parts[2] % parts[1] * around.stride(remapped, 1) +
              k % parts[2] * around.stride(remapped, 2);
      const T* from = line.out[values][row];
#pragma GCC unroll 4
      for (Index i = 0; i < cells; ++i) to[i * step] = from[i];
    }
  }

  void scatter_coefficients(const Surroundings& around, const Batch<T>& batch, Index cells) const {
    const int terms = box_.forms.terms;
    for (const Line<T>& line :
         batch.lines.first(call_.has(coefficients) ? batch.lines.size() : 0)) {
      if (around.stride(coefficients, 2) == 1 && cells == batch.end) {
        const Rows<T> to{static_cast<T*>(around.start(coefficients, line.field)),
                         call_.operands[coefficients].row_pitch};
        box_.kernels->evaluate(box_.legendre.all(), line.out[coefficients], to, cells);
        continue;
      }
      for (int first = 0; first < terms; first += batch_rows_) {
        const int rows = std::min(batch_rows_, terms - first);
        box_.kernels->evaluate(box_.legendre.part(first, rows), line.out[coefficients],
                               line.out[values], batch.end);
        scatter<T>(around, coefficients, line.field, first, rows, line.out[values], cells);
      }
    }
  }

  const Plan& plan_;
  const Call& call_;
  const BoxPlan<T>& box_;
  Job<T> job_;
  bool gives_values_;
  bool has_range_ = false;
  const StoredSums<T>& values_;  // or else the points at which the limits hold
  int batch_rows_;
  int neighbours_;
  Index pitch_;
};

}  // namespace

template <class T>
Index sweep_boxes(const Plan& plan, const Call& call, ThreadPool* pool) {
  return BoxChunks<T>(plan, call).run(pool);
}

template Index sweep_boxes<double>(const Plan&, const Call&, ThreadPool*);
template Index sweep_boxes<float>(const Plan&, const Call&, ThreadPool*);

}  // namespace cweno::detail
