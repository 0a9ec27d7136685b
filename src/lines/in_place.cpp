// The two rarer cases of a sweep in place: one face alone, and fewer cells than a vector has.
#include "src/lines/in_place.hpp"

namespace cweno::detail {
namespace {

// The kernels store the upper face last, so a lower one that nothing reads can go to the same
// place. A lower face alone is the upper one of the mirror image.
template <class T>
void give_both_faces_one_place(std::span<Line<T>> lines) {
  for (Line<T>& line : lines) {
    if (line.out[upper].data == nullptr) {
      line.averages.pitch = -line.averages.pitch;
      line.out[upper].data = line.out[lower].data;
    }
    line.out[lower].data = line.out[upper].data;
  }
}

// The faces that are not wanted go to spare rows, for a part of the lines at a time.
template <class T>
[[gnu::noinline]] Index sweep_with_spare_faces(const Plan& plan, const Job<T>& job,
                                               std::span<Line<T>> lines, Index count,
                                               Index bytes_ahead) {
  constexpr Index room = (11 << 10) / sizeof(T);
  alignas(kernels::cache_line) T spare[room];
  const int lanes = job.lanes();
  const bool lacks[] = {lines[0].out[lower].data == nullptr, lines[0].out[upper].data == nullptr};
  const Index most = std::min<Index>(room / 2 / std::ssize(lines) / lanes, 33) * lanes;
  Index limited = 0;
  for (Index rest = count, step = 0; rest > 0; rest -= step) {
    RowPool<T> pool(spare, most);
    for (Line<T>& line : lines) {
      line.averages.data += step;
      for (const Role face : {lower, upper})
        line.out[face].data = lacks[face] ? pool.take(1).data : line.out[face].data + step;
    }
    // Each part leaves at least a vector for the last, so that only a short line is padded.
    step = rest <= most ? rest : most - lanes;
    limited += sweep_both_faces<T>(plan, job, lines, step, bytes_ahead);
  }
  return limited;
}

}  // namespace

template <class T>
Index sweep_one_face(const Plan& plan, const Job<T>& job, std::span<Line<T>> lines, Index count,
                     Index bytes_ahead) {
  // Limits and projections read both faces. Linear weights that the caller has set may differ
  // between the two sides, and a mirror image then has other faces.
  const bool has_a_face =
      lines[0].out[lower].data != nullptr || lines[0].out[upper].data != nullptr;
  if (!has_a_face || job.has_limits() || job.system.projects() ||
      !plan.options.weights.linear.empty())
    return sweep_with_spare_faces(plan, job, lines, count, bytes_ahead);
  give_both_faces_one_place(lines);
  return sweep_both_faces<T>(plan, job, lines, count, bytes_ahead);
}

template <class T>
Index sweep_padded(const Plan& plan, const Job<T>& job, std::span<const Line<T>> lines,
                   Index count) {
  if (count == 0) return 0;
  // Each line has a vector for each row of its stencil, and two for its faces.
  alignas(kernels::cache_line)
      T rows[most_in_place * (kernels::max_degree + 3) * kernels::cache_line / sizeof(T)];
  Line<T> padded[most_in_place];
  const Batch<T> cells = batch_of_equal_cells(plan, job, lines, count);
  job.stages->widen(cells, padded, rows);
  Batch<T> vector = batch_of_equal_cells<T>(plan, job, {padded, lines.size()}, job.lanes());
  vector.end_of_cells = count;
  const Index limited = job.run(vector);
  job.stages->narrow(cells, padded);
  return limited;
}

template Index sweep_one_face(const Plan&, const Job<double>&, std::span<Line<double>>, Index,
                              Index);
template Index sweep_one_face(const Plan&, const Job<float>&, std::span<Line<float>>, Index, Index);
template Index sweep_padded(const Plan&, const Job<double>&, std::span<const Line<double>>, Index);
template Index sweep_padded(const Plan&, const Job<float>&, std::span<const Line<float>>, Index);

}  // namespace cweno::detail
