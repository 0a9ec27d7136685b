// A job's way through characteristic variables, for every scheme but clamp7 on a gas. Only the
// cells that are not resolved need it.
#include "src/loops/bits.hpp"
#include "src/loops/job.hpp"

namespace cweno::detail {
namespace {

// The same cells, from `first` to `end` - 1. If those do not fill a vector, it steps back.
template <class T>
kernels::SweptCells<T> part_of(kernels::SweptCells<T> cells, Index first, Index end, int lanes) {
  cells.end = std::min(end, cells.end);
  cells.first = std::min(first, cells.end - lanes);
  return cells;
}

}  // namespace

template <class T>
void Job<T>::project(const Batch<T>& cells, const Scratch* scratch) const {
  const int width = lanes();
  const bool test_gives_faces =
      resolved_cells_take_top_ && cells.are_equal() && wanted().faces_only;
  alignas(kernels::cache_line) T flags[2048 / sizeof(T)];
  const Index most = std::min<Index>(64 * width, std::ssize(flags));
  for (Index first = cells.first; first < cells.end; first += most) {
    const kernels::SweptCells<T> part = part_of<T>(cells, first, first + most, width);
    const auto vectors_of = [&](int from, int to) {
      return part_of(part, part.first + from * width, part.first + to * width, width);
    };
    assert(part.end - part.first <= 64 * width && "each vector has a bit");
    const std::uint64_t all =
        ~std::uint64_t{0} >> (64 - (part.end - part.first + width - 1) / width);
    T* unresolved = origin_of(flags, part.first);
    kernels::Unresolved vectors{all, all};
    if (projects_everywhere_ || !cells.reach.has_lean_test())
      std::fill_n(flags, part.end - part.first, 1);
    else
      vectors = stages->find_unresolved(part, test_gives_faces, unresolved);
    if (!test_gives_faces)
      for_each_stretch(without_gaps(all & ~vectors.wholly),
                       [&](int from, int to) { sweep(cells, vectors_of(from, to)); });
    if (vectors.partly == 0) continue;
    const auto project_within = [&](const Scratch& room) {
      for_each_stretch(without_gaps(vectors.partly), [&](int from, int to) {
        sweep_waves(cells, vectors_of(from, to), unresolved, room);
      });
    };
    if (scratch != nullptr)
      project_within(*scratch);
    else
      with_scratch<28>(project_within);
  }
}

template <class T>
void Job<T>::sweep_waves(const Batch<T>& batch, const kernels::SweptCells<T>& cells,
                         const T* unresolved, const Scratch& outer) const {
  // The waves stay in the first-level cache, and a primitive gas's row of 66 cells is not cut.
  constexpr Index working_set = 20 << 10;
  Scratch scratch(outer);
  const int fields = static_cast<int>(cells.lines.size());
  const int count = system.gas ? gas_.projected(fields) : fields;
  const int stencil = cells.reach.last - cells.reach.first + 1;
  const int eigensystem = system.gas ? gas_.eigensystem_size() : 0;
  const int rows = count * (stencil + result_rows()) + eigensystem;
  Line<T>* lines = scratch.take<Line<T>>(fields);
  const Index pitch = pitch_within<T>(std::min(working_set, scratch.bytes_left()), rows);
  T* const room = scratch.take<T>(rows * pitch);
  std::copy(cells.lines.begin() + count, cells.lines.end(), lines + count);

  kernels::Request<T> for_waves = request;
  for_waves.parameters = wave_parameters_;
  kernels::Waves<T> waves{{lines, lines + count}, unresolved, gas_, room, {}, {}};
  if (!system.gas)
    std::tie(waves.left, waves.right) = std::pair{batch.vectors[0], batch.vectors[1]};
  for (Index first = cells.first; first < cells.end; first += pitch) {
    const kernels::SweptCells<T> part = part_of(cells, first, first + pitch, lanes());
    RowPool<T> pool(room + eigensystem * pitch, pitch, part.first);
    for (int k = 0; k < count; ++k) {
      lines[k].averages = pool.take(stencil).from(-cells.reach.first);
      lines[k].given_shares = cells.lines[k].given_shares;
      for (int result = 0; result < results; ++result)
        lines[k].out[result] = pool.take(wanted().rows[result]);
    }
    stages->project(part, waves);
    kernels::SweptCells<T> projected = part;
    projected.request = &for_waves;
    projected.lines = {lines, lines + fields};
    sweep(batch, projected);
    stages->project_back(part, waves);
  }
}

template void Job<double>::project(const Batch<double>&, const Scratch*) const;
template void Job<float>::project(const Batch<float>&, const Scratch*) const;

}  // namespace cweno::detail
