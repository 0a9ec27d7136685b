// Finite-difference fluxes. A line's points are gathered a chunk at a time, with a face in each
// lane, and the two parts of each face's flux go through a Job as cells of their own.
#pragma once

#include "src/columns/groups.hpp"
#include "src/loops/bits.hpp"

namespace cweno::detail {

// The jobs that reconstruct the parts: away from one-sided ends, and near them.
template <class T>
struct FluxJobs {
  FluxJobs(const Plan& plan, const System& system)
      : inner(job_of(plan, system)), ends(job_of(plan.at_ends(), system)) {}

  Job<T> inner, ends;

 private:
  static Job<T> job_of(const Plan& plan, const System& system) {
    Call parts;
    parts.given = {input, lower, upper};
    parts.system = {.coupled = system.coupled, .fields = system.fields, .shared = system.shared};
    return {plan, plan.method<T>(), parts};
  }
};

template <class T>
class FluxLine {
 public:
  FluxLine(const Plan& plan, const FluxJobs<T>& jobs, const ColumnGroup& group,
           const Scratch& scratch)
      : plan_(plan),
        jobs_(jobs),
        group_(group),
        call_(*group.call),
        system_(call_.system),
        lanes_(jobs.inner.lanes()),
        scratch_(scratch) {
    const int n = rows_.fields = system_.together();
    const bool has_one_speed = !system_.gas && call_.operands[speed].field_pitch == 0;
    const int speeds = system_.gas ? 3 : has_one_speed ? 1 : n;
    const int row_count = 3 * n + speeds + 4;
    // Points and stencils together stay in the first-level cache.
    const Index fitting =
        std::clamp<Index>((20 << 10) / kernels::cache_line / row_count * line - 2 * margin, line,
                          32 * std::max(lanes_, 2));
    const Index faces = call_.extents[call_.axis];
    const Index chunks = (faces + fitting - 1) / fitting;
    most_ = padded((faces + chunks - 1) / chunks, line);
    Rows<T> next = scratch_.rows<T>(row_count, most_ + 2 * margin);
    next.data += margin;
    const auto take = [&](int count) { return std::exchange(next, next.from(count)); };
    for (Rows<T>* rows : {&rows_.values, &rows_.fluxes, &rows_.out}) *rows = take(n);
    for (T** row : {&rows_.fastest, &rows_.volume, &rows_.sound_squared, &rows_.troubled})
      *row = take(1).data;
    rows_.speeds = {next.data, has_one_speed ? 0 : next.pitch};
    if (!system_.gas) return;
    rows_.gas = {system_.gas_fields(), system_.gas->primitive, static_cast<T>(system_.gas->gamma)};
    system_.gas->primitive = false;  // so that the fields come in the order of a conserved gas
  }

  void run(int column, int first_field) {
    column_ = column;
    first_field_ = first_field;
    const Index faces = call_.extents[call_.axis];
    const auto near_end = [&](Boundary rule) {
      return rule == Boundary::one_sided ? plan_.scheme.radius + 1 : 0;
    };
    const Index first = near_end(plan_.ends.lower), end = faces - near_end(plan_.ends.upper);
    for (int depth = 0; depth < first; ++depth) take_end(depth, depth, 1);
    for (Index face = first; face < end; face += most_)
      take_inner(face, std::min(most_, end - face));
    for (int depth = 0; depth < faces - end; ++depth) take_end(faces - 1 - depth, depth, -1);
  }

 private:
  static constexpr Index line = kernels::cache_line / sizeof(T);
  static constexpr Index margin = round_up(kernels::max_degree, line);

  // How a part is reconstructed: its stencil runs from `first` by `step`, with its own point at
  // `depth`.
  struct Part {
    int first, step, depth;
    Role face;
  };
  using Parts = std::array<Part, 2>;

  static Index padded(Index count, Index unit) { return (count + unit - 1) / unit * unit; }
  static Parts centred(int radius) {
    return {{{-radius - 1, 1, radius, upper}, {radius, -1, radius, upper}}};
  }

  [[nodiscard]] const kernels::FluxKernels<T>& kernels() const {
    return jobs_.inner.stages->fluxes;
  }
  [[nodiscard]] const kernels::FluxSteps<T>& steps() const {
    return system_.gas ? kernels().gas[rows_.gas.fields - 3] : kernels().fields;
  }
  [[nodiscard]] Along along(Role role, int k, int row = 0) const {
    return group_.along(role, column_, first_field_ + system_.field_at(k), row);
  }

  void take_inner(Index face, Index count) {
    const int radius = plan_.scheme.radius;
    const Index whole = padded(count, lanes_);
    gather(face, -radius - 1, whole + radius);
    const std::uint64_t all = ~std::uint64_t{0} >> (64 - whole / lanes_);
    const bool projects = system_.projects();
    const bool is_lean = plan_.is_lean && !system_.shared;
    kernels::Trouble trouble{all, all};
    // No lean scheme has the width of order 3.
    if (projects ? !system_.everywhere && radius > 1 : is_lean)
      trouble = kernels().resolve(rows_, whole, radius, plan_.method<T>().parameters.root_epsilon);
    else
      std::fill_n(rows_.troubled, whole, 1);
    const auto reconstruct_all = [&](std::uint64_t vectors, bool projected) {
      for_each_stretch(without_gaps(vectors), [&](int from, int to) {
        reconstruct(plan_, jobs_.inner, centred(radius), face, from * lanes_, to * lanes_,
                    projected);
      });
    };
    if (projects && !is_lean) reconstruct_all(all & ~trouble.all, false);
    reconstruct_all(trouble.some, projects);
    scatter(face, count);
  }

  // Both parts of the last face come from the last point's polynomial.
  void take_end(Index face, int depth, int inward) {
    const Plan& plan = plan_.at_ends();
    Parts parts = centred(plan.scheme.radius);
    const int end = inward > 0 ? -depth : depth - 1;
    if (depth <= plan.scheme.radius)
      parts[inward < 0] = {end, inward, std::max(depth - 1, 0), depth == 0 ? lower : upper};
    if (depth < plan.scheme.radius) parts[inward > 0] = {end, inward, depth, lower};
    gather(face, -kernels::full_degree - 1, lanes_ + kernels::full_degree);
    std::fill_n(rows_.troubled, lanes_, 1);
    reconstruct(plan, jobs_.ends, parts, face, 0, lanes_, system_.projects());
    scatter(face, 1);
  }

  // Entry i of a row is for the point above face `face` + i.
  void gather(Index face, Index first, Index end) {
    end = first + padded(end - first, lanes_);
    const Index place = face + call_.lead, n = call_.input_cells();
    const Index begin = std::max(first, -place), stop = std::min(end, n - place);
    const auto copy = [&](Role role, int k, T* to, bool odd) {
      const Along from = along(role, k);
      const T* data = static_cast<const T*>(from.data);
      copy_strided(data + (place + begin) * from.stride, from.stride, to + begin, 1, stop - begin);
      for (const auto& [a, b] : {std::pair{first, begin}, {stop, end}}) {
        for (Index i = a; i < b; ++i) {
          const Ends::Source source = plan_.ends.source(place + i, n);
          to[i] = source.image_of(data[source.cell * from.stride], odd);
        }
      }
    };
    for (int k = 0; k < rows_.fields; ++k) {
      // A mirror negates an odd field, and the flux of an even one.
      const bool odd = system_.is_odd(first_field_ + system_.field_at(k));
      copy(input, k, rows_.values[k], odd);
      if (system_.gas) continue;
      copy(flux, k, rows_.fluxes[k], !odd);
      if (k == 0 || rows_.speeds.pitch != 0) copy(speed, k, rows_.speeds[k], false);
    }
    steps().prepare(rows_, first, end);
  }

  void scatter(Index face, Index count) const {
    for (int k = 0; k < rows_.fields; ++k) {
      const Along to = along(fluxes, k);
      copy_strided(rows_.out[k], 1, static_cast<T*>(to.data) + face * to.stride, to.stride, count);
    }
  }

  // Lanes `first` to `end` - 1 of the chunk that starts at `face`.
  void reconstruct(const Plan& plan, const Job<T>& job, const Parts& parts, Index face, Index first,
                   Index end, bool projects) const {
    const GridMethod<T>& method = plan.method<T>();
    const int n = rows_.fields, order = plan.scheme.order;
    const int matrix_rows = projects && system_.has_vectors ? n * n : 0;
    const int row_count = n * (2 * order + 7) + 2 * matrix_rows;
    Scratch scratch(scratch_);
    const std::span lines(scratch.take<Line<T>>(n), n);
    const Index pitch =
        std::max<Index>(
            std::min<Index>(24 << 10, scratch.bytes_left()) / kernels::cache_line / row_count, 1) *
        line;
    const Rows<T> room = scratch.rows<T>(row_count, pitch);

    kernels::Split<T> split;
    split.order = order;
    split.projects = projects;
    split.conditions = !system_.everywhere;
    const auto [least, most] =
        std::minmax({parts[0].first, parts[0].first + parts[0].step * (order - 1), parts[1].first,
                     parts[1].first + parts[1].step * (order - 1)});
    split.reach = {least, most};
    split.below = std::max(least, -1);
    split.above = std::min(most, 0);
    const kernels::FluxSteps<T>& own = projects ? steps() : kernels().fields;
    for (split.first = first; split.first < end; split.first = split.end) {
      split.end = std::min(split.first + pitch, end);
      Rows<T> next{origin_of(room.data, split.first), pitch};
      const auto take = [&](int count) { return std::exchange(next, next.from(count)); };
      const Rows<T> faces = take(4 * n);
      for (int side = 0; side < 2; ++side)
        split.sides[side] = {parts[side].first, parts[side].step, take(n * (order + 1)),
                             faces.from((2 * side + parts[side].face) * n)};
      split.kept = take(n);
      if (matrix_rows > 0) {
        split.left = gather_matrix(left, take(matrix_rows), face, split);
        split.right = gather_matrix(right, take(matrix_rows), face, split);
      }
      own.split(rows_, split);
      for (int side = 0; side < 2; ++side) {
        const int depth = parts[side].depth;
        for (int k = 0; k < n; ++k) {
          lines[k].averages = split.sides[side].stencils.from(k * (order + 1) + depth);
          for (const Role result : {lower, upper})
            lines[k].out[result] = faces.from((2 * side + result) * n + k);
        }
        const bool is_centred = depth == plan.scheme.radius;
        const kernels::Grid<T> grid{
            .by_lane = false,
            .table = is_centred ? kernels::FitTable<T>{} : method.near_ends.from(depth)};
        Batch<T> cells = job.batch(lines, split.end, {-depth, order - 1 - depth}, grid,
                                   is_centred ? method.uniform : method.one_sided);
        cells.first = split.first;
        cells.fused = is_centred ? method.fused : nullptr;
        job.run(cells);
      }
      own.join(rows_, split);
    }
  }

  kernels::Matrices<T> gather_matrix(Role role, Rows<T> entries, Index face,
                                     const kernels::Split<T>& split) const {
    const int n = rows_.fields;
    const Index stop = std::min(split.end, call_.extents[call_.axis] - face);
    for (int k = 0; k < n * n; ++k) {
      const Along from = along(role, k % n, k / n);
      copy_strided(static_cast<const T*>(from.data) + (face + split.first) * from.stride,
                   from.stride, entries[k] + split.first, 1, stop - split.first);
      std::fill(entries[k] + stop, entries[k] + split.end, 0);
    }
    return {{entries.data, n * entries.pitch}, entries.pitch};
  }

  const Plan& plan_;
  const FluxJobs<T>& jobs_;
  const ColumnGroup& group_;
  const Call& call_;
  System system_;
  int lanes_;
  Scratch scratch_;
  Index most_;  // faces in a chunk
  kernels::FluxRows<T> rows_{};
  int column_ = 0;
  int first_field_ = 0;
};

}  // namespace cweno::detail
