// A job's way through characteristic variables. Only the cells near jumps need it.
#include "src/loops/bits.hpp"
#include "src/loops/job.hpp"

namespace cweno::detail {
namespace {

// The same cells, from `first` to `end` - 1. If those do not fill a vector, it steps back.
template <class T>
kernels::Cells<T> part_of(kernels::Cells<T> cells, Index first, Index end, int lanes) {
  cells.end = std::min(end, cells.end);
  cells.first = std::min(first, cells.end - lanes);
  return cells;
}

}  // namespace

template <class T>
void Job<T>::project(const Batch<T>& cells, const Scratch* scratch) const {
  const int width = lanes();
  const bool equal_cells =
      cells.grid->widths.data == nullptr && cells.reach.first == -cells.reach.last;
  const bool gives_faces = is_lean_line_ && equal_cells && wanted().faces_only;
  alignas(kernels::cache_line) T flags[2048 / sizeof(T)];
  const Index most = std::min<Index>(64 * width, std::ssize(flags));
  for (Index first = cells.first; first < cells.end; first += most) {
    const kernels::Cells<T> part = part_of<T>(cells, first, first + most, width);
    const auto vectors_of = [&](int from, int to) {
      return part_of(part, part.first + from * width, part.first + to * width, width);
    };
    const std::uint64_t all =
        ~std::uint64_t{0} >> (64 - (part.end - part.first + width - 1) / width);
    T* troubled = origin_of(flags, part.first);
    kernels::Trouble trouble{all, all};
    // No lean scheme has the width of order 3.
    if (everywhere_ || cells.reach.last - cells.reach.first < 4)
      std::fill_n(flags, part.end - part.first, 1);
    else
      trouble = stages->find_trouble(part, equal_cells ? request.parameters->root_epsilon : 0,
                                     gives_faces, troubled);
    if (!gives_faces)
      for_each_stretch(without_gaps(all & ~trouble.all),
                       [&](int from, int to) { sweep(cells, vectors_of(from, to)); });
    if (trouble.some == 0) continue;
    const auto project_within = [&](const Scratch& room) {
      for_each_stretch(without_gaps(trouble.some), [&](int from, int to) {
        project_trouble(cells, vectors_of(from, to), troubled, room);
      });
    };
    if (scratch != nullptr)
      project_within(*scratch);
    else
      with_scratch<28>(project_within);
  }
}

template <class T>
void Job<T>::project_trouble(const Batch<T>& batch, const kernels::Cells<T>& cells,
                             const T* troubled, const Scratch& outer) const {
  // Waves that stay in the first-level cache. A primitive gas's row of 66 cells is not cut in two.
  constexpr Index most_bytes = 20 << 10;
  constexpr Index line = kernels::cache_line / sizeof(T);
  Scratch scratch(outer);
  const int fields = static_cast<int>(cells.lines.size());
  // A primitive gas's other fields are their own waves.
  const int count = system.gas && system.gas->primitive ? 3 : fields;
  const int stencil = cells.reach.last - cells.reach.first + 1;
  const int rows = count * (stencil + result_rows()) + fields + 2;
  Line<T>* lines = scratch.take<Line<T>>(fields);
  const Index pitch =
      std::max<Index>(std::min(most_bytes, scratch.bytes_left()) / kernels::cache_line / rows, 1) *
      line;
  const Rows<T> room = scratch.rows<T>(rows, pitch);
  std::copy(cells.lines.begin() + count, cells.lines.end(), lines + count);

  kernels::Waves<T> waves{{lines, lines + count}, troubled, {}, {}, !everywhere_, {}, {}};
  if (system.gas)
    waves.gas = {system.gas_fields(), system.gas->primitive, static_cast<T>(system.gas->gamma)};
  else
    std::tie(waves.left, waves.right) = std::pair{batch.vectors[0], batch.vectors[1]};
  for (Index first = cells.first; first < cells.end; first += pitch) {
    const kernels::Cells<T> part = part_of(cells, first, first + pitch, lanes());
    Rows<T> next{origin_of(room.data, part.first), pitch};
    const auto take = [&](int taken) { return std::exchange(next, next.from(taken)); };
    for (Line<T>& wave : std::span(lines, count)) {
      wave.averages = take(stencil).from(-cells.reach.first);
      for (int result = 0; result < results; ++result)
        wave.out[result] = take(wanted().rows[result]);
    }
    for (int k = 0; k < count; ++k) lines[k].given_shares = cells.lines[k].given_shares;
    waves.kept = next;
    stages->project(part, waves);
    kernels::Cells<T> projected = part;
    projected.lines = {lines, lines + fields};
    sweep(batch, projected);
    stages->project_back(part, waves);
  }
}

template void Job<double>::project(const Batch<double>&, const Scratch*) const;
template void Job<float>::project(const Batch<float>&, const Scratch*) const;

}  // namespace cweno::detail
