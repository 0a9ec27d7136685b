// One polynomial over two or three axes, for the driver. It goes through a box in chunks. Their
// inland cells are fitted at once, by differences of the rows around them. Those at a coast or a
// one-sided end are few in each chunk, so they wait until they fill some vectors.
#include "src/boxes/boxes.hpp"
#include "src/boxes/results.hpp"
#include "src/loops/bits.hpp"
#include "src/pool/share_out.hpp"

namespace cweno::detail {
namespace {

template <class T>
class BoxSweep {
 public:
  BoxSweep(const Plan& plan, const Call& call)
      : plan_(plan),
        call_(call),
        box_(*plan.method<T>().box),
        job_(plan, plan.method<T>(), call),
        layout_(plan, call),
        results_(plan, call, layout_, job_),
        neighbours_(kernels::neighbour_rows(box_.forms.dimensions)),
        may_have_coasts_(call.has(mask) ||
                         std::ranges::any_of(plan.axis_ends, [](const Ends& ends) {
                           return ends.either(Boundary::one_sided);
                         })) {
    job_.request.parameters = &box_.parameters;
    job_.request.wanted.rows[values] = results_.batch_rows();
    for (kernels::Limiter<T>& limiter : job_.limiters) {
      if (limiter.local == kernels::Local::none) continue;
      has_range_ = true;
      limiter.local = kernels::Local::given;
    }
    pitch_ = choose_pitch();
  }

  // Returns how many cells are limited.
  Index run(ThreadPool* pool) const {
    Indices counts = call_.extents;
    Index& along_rows = counts[layout_.dimension(2)];
    along_rows = (along_rows + pitch_ - 1) / pitch_;
    const Index chunks = counts[0] * counts[1] * counts[2] * counts[3];
    return share_out(
        pool, chunks, chunks * pitch_ * call_.system.fields * 8, [&](Index first, Index end) {
          return with_scratch([&](Scratch& scratch) {
            Work work{lay_out(scratch), scratch.take<CoastCell>(may_have_coasts_ ? pitch_ : 0),
                      scratch};
            for (int f = 0; f < call_.system.fields; f += call_.system.together()) {
              for (int k = 0; k < job_.lines(); ++k)
                work.lines[k].field = role_of(k) == input ? f + call_.system.field_at(k)
                                                          : k - call_.system.together();
              for (Index k = first; k < end; ++k) take_chunk(work, chunk_at(k, counts));
              take_coasts(work);
            }
            return work.limited;
          });
        });
  }

 private:
  // What one thread works with.
  struct Work {
    std::span<Line<T>> lines;
    CoastCell* coasts;  // that are waiting
    const Scratch& scratch;
    Index coast_count = 0;
    Index limited = 0;
  };

  [[nodiscard]] Role role_of(int line) const {
    return line < call_.system.together() ? input : guide;
  }
  [[nodiscard]] int rows_of_a_line() const { return neighbours_ + job_.result_rows() + 2; }

  // As many cache lines of cells as the stack has room for, up to four.
  [[nodiscard]] Index choose_pitch() const {
    constexpr Index line = kernels::cache_line / sizeof(T);
    const int at_coasts = may_have_coasts_ ? coast_rows(box_.forms.dimensions) : 0;
    const int waiting = may_have_coasts_ ? sizeof(CoastCell) / sizeof(T) : 0;
    const Index fixed = (centred_fit_rows + 3 * job_.lines() + 8) * kernels::cache_line;
    const Index rows =
        job_.lines() * rows_of_a_line() + waiting + std::max(centred_fit_rows, at_coasts);
    const Index bytes = Index{sizeof(Stack<>)} - fixed;
    // If even one cache line does not fit, the heap serves, and there is no reason to be sparing.
    const Index fitting =
        bytes < rows * kernels::cache_line ? 4 * line : pitch_within<T>(bytes, rows);
    return std::min({fitting, 4 * line, Chunk::most_cells});
  }

  // The blend replaces the centred fit, which follows the candidates' cells.
  std::span<Line<T>> lay_out(Scratch& scratch) const {
    const std::span lines(scratch.take<Line<T>>(job_.lines()), job_.lines());
    for (Line<T>& line : lines) {
      RowPool<T> rows(scratch.take<T>(rows_of_a_line() * pitch_), pitch_);
      rows.take(neighbours_);
      line.averages = line.out[coefficients] = rows.take(box_.forms.terms);
      for (const Role result : {values, theta, limited})
        line.out[result] = rows.take(job_.wanted().rows[result]);
      line.range = rows.take(2);
    }
    return lines;
  }

  [[nodiscard]] Chunk chunk_at(Index number, const Indices& counts) const {
    Indices index{};
    for (int d = call_.rank - 1; d >= 0; number /= counts[d--]) index[d] = number % counts[d];
    const int last = layout_.dimension(2);
    index[last] *= pitch_;
    return {index, std::min(pitch_, call_.extents[last] - index[last])};
  }

  [[nodiscard]] Chunk part_of(Chunk chunk, int first, int end) const {
    chunk.first[layout_.dimension(2)] += first;
    return {chunk.first, end - first};
  }

  [[nodiscard]] const std::uint8_t* mask_of(const Work& work) const {
    return call_.has(mask) ? layout_.data<const std::uint8_t>(mask, work.lines[0].field) : nullptr;
  }

  // Absent cells and coasts between inland ones get wrong results at first, which are then
  // replaced.
  void take_chunk(Work& work, const Chunk& chunk) const {
    const Shore shore =
        may_have_coasts_ ? shore_of(layout_, chunk, plan_.scheme.radius, mask_of(work)) : Shore{};
    const std::uint64_t inland = lowest_bits(chunk.cells) & ~(shore.absent | shore.coast);
    if (inland != 0) {
      const int first = std::countr_zero(inland);
      take_inland(work, part_of(chunk, first, static_cast<int>(std::bit_width(inland))),
                  inland >> first);
    }
    for_each_stretch(shore.absent, [&](int first, int end) {
      for (const Line<T>& line : work.lines.first(call_.system.together()))
        results_.leave_absent(part_of(chunk, first, end), line.field);
    });
    for (std::uint64_t rest = shore.coast; rest != 0; rest &= rest - 1) {
      Indices& index = work.coasts[work.coast_count].index = chunk.first;
      index[layout_.dimension(2)] += std::countr_zero(rest);
      if (++work.coast_count == pitch_) take_coasts(work);
    }
  }

  [[nodiscard]] Batch<T> batch_of(const Work& work, Index cells,
                                  const kernels::Grid<T>& grid) const {
    Batch<T> batch = job_.batch(work.lines, round_up(cells, job_.lanes()),
                                {-neighbours_, 0, box_.forms.terms - 1}, grid, box_.sweep);
    batch.end_of_cells = cells;
    return batch;
  }

  void take_inland(Work& work, const Chunk& chunk, std::uint64_t inland) const {
    const kernels::Grid<T> grid{.forms = &box_.forms};
    const Batch<T> batch = batch_of(work, chunk.cells, grid);
    for (int k = 0; k < job_.lines(); ++k)
      fit_centred(layout_, box_, chunk, role_of(k), work.lines[k], batch.end, work.scratch);
    job_.reconstruct(batch, &work.scratch);
    for (const Line<T>& line : batch.lines.first(has_range_ ? batch.lines.size() : 0))
      box_.kernels->bounds(line, box_.forms.dimensions, plan_.options.monotone, nullptr, batch.end);
    results_.finish(batch, chunk);
    for_each_stretch(job_.has_limits() ? inland : 0, [&](int first, int end) {
      work.limited += Job<T>::count_marks(batch.lines, first, end);
    });
  }

  void take_coasts(Work& work) const {
    const std::span<CoastCell> cells(work.coasts, std::exchange(work.coast_count, 0));
    if (cells.empty()) return;
    const kernels::Grid<T> grid{.forms = &box_.forms};
    const Batch<T> batch = batch_of(work, std::ssize(cells), grid);
    fit_coasts<T>({plan_, layout_, job_, mask_of(work), has_range_}, cells, work.lines, batch,
                  work.scratch);
    results_.finish(batch, std::span<const CoastCell>(cells));
    if (job_.has_limits()) work.limited += Job<T>::count_marks(batch.lines, 0, batch.end_of_cells);
  }

  const Plan& plan_;
  const Call& call_;
  const BoxPlan<T>& box_;
  Job<T> job_;
  BoxLayout layout_;
  BoxResults<T> results_;
  int neighbours_;
  bool may_have_coasts_;
  bool has_range_ = false;  // whether a limit takes its bounds from the cells around
  Index pitch_;
};

}  // namespace

template <class T>
Index sweep_boxes(const Plan& plan, const Call& call, ThreadPool* pool) {
  return BoxSweep<T>(plan, call).run(pool);
}

template Index sweep_boxes<double>(const Plan&, const Call&, ThreadPool*);
template Index sweep_boxes<float>(const Plan&, const Call&, ThreadPool*);

}  // namespace cweno::detail
