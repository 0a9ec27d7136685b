// Each chunk of a row passes through: gather -> fit, weigh, blend -> evaluate -> [limit] ->
// scatter.
#include "src/box/box_plan.hpp"
#include "src/remap/columns.hpp"
#include "src/sweep/call_builder.hpp"
#include "src/sweep/sweep.hpp"

namespace cweno::detail {
namespace {

constexpr int batch_rows = 64;  // of values, at a time
constexpr int most_gas_fields = 16;

template <class T>
class BoxChunk {
  static constexpr Index halo = kernels::cache_line / sizeof(T);
  static constexpr int side = 2 * kernels::max_radius + 1;

 public:
  static constexpr Index pitch = kernels::box_row_bytes / sizeof(T);

  // The rows of one field: its least neighbour, its polynomial, and so on.
  static int field_rows(const BoxPlan<T>& box) {
    return static_cast<int>(box.terms.size()) + 5 + batch_rows;
  }
  static int together(const System& system) {
    return system.gas && system.gas->positive ? system.fields : 1;
  }

  BoxChunk(const Plan<T>& plan, const Call& call, const Degrees& length, T* scratch)
      : plan_(plan),
        box_(*plan.box),
        call_(call),
        skipped_(3 - box_.dimensions),
        length_(length),
        scratch_(scratch),
        values_(call.has(values) || call.has(remapped) ? box_.values : box_.outline) {
    arguments_.place = box_.place;
    arguments_.terms = static_cast<int>(box_.terms.size());
    arguments_.low_form = box_.low_form.all();
    arguments_.high_form = box_.high_form.all();
    arguments_.parameters = &plan.parameters;
  }

  // `cells` cells along the last axis, from `index`.
  Index run(const std::array<Index, max_dimensions>& index, Index cells) {
    index_ = index;
    cells_ = cells;
    const Index block = kernels::box_vectors * plan_.kernels->lanes;
    arguments_.count = (cells + block - 1) / block * block;
    const int n = together(call_.system);
    kernels::Line<T> lines[most_gas_fields];
    std::uint8_t any_marked[pitch] = {};
    for (int first = 0; first < call_.system.fields; first += n) {
      for (int k = 0; k < n; ++k)
        fit(n == 1 ? first : call_.system.field_at(k), scratch_ + k * field_rows(box_) * pitch,
            lines[k]);
      const std::span<const kernels::Line<T>> fields(lines, n);
      // A polynomial is scaled for every batch of values before any batch is given out.
      if (values_.size() > batch_rows && has_limits(plan_, call_.system)) evaluate(fields, false);
      evaluate(fields, true);
      for (const kernels::Line<T>& line : fields) {
        scatter_polynomial(line);
        for (Index i = 0; i < pitch; ++i) any_marked[i] |= line.marks[i];
      }
    }
    return std::count(any_marked, any_marked + cells, 1);
  }

 private:
  [[nodiscard]] int dimension(int axis) const { return call_.axis + axis - skipped_; }
  [[nodiscard]] Index stride(Role role, int axis) const {
    return axis < skipped_ ? 0 : call_.operands[role].strides[dimension(axis)];
  }

  template <class Element = T>
  [[nodiscard]] Element* start(Role role, int field) const {
    const Operand& operand = call_.operands[role];
    Index offset = field * operand.field_pitch;
    for (int d = 0; d < call_.rank; ++d) {
      const int axis = d - call_.axis + skipped_;
      const bool in_box = axis >= skipped_ && axis < 3;
      offset += index_[d] * operand.strides[d] *
                (!in_box            ? 1
                 : role == input    ? 0
                 : role == remapped ? box_.parts[axis]
                                    : 1);
    }
    return static_cast<Element*>(operand.data) + offset;
  }

  struct Neighbour {
    Index offset;
    bool negated;
  };

  [[nodiscard]] Neighbour neighbour(int axis, Index away, int field) const {
    if (axis < skipped_) return {0, false};
    const auto [cell, reflected] = box_.ends[axis].source(
        index_[dimension(axis)] + plan_.ghosts(box_.ends[axis].lower) + away, length_[axis]);
    return {cell * stride(input, axis), reflected && std::ranges::count(box_.odd[axis], field) > 0};
  }

  void gather(int field) {
    const int radius = plan_.scheme.radius;
    const Index count = arguments_.count;
    const Index first = index_[dimension(2)] + plan_.ghosts(box_.ends[2].lower);
    const Index step = stride(input, 2);
    // Lanes from `begin` to `end` - 1 lie within the array, and the rest are found by the rule.
    const Index begin = std::max<Index>(-radius, -first);
    const Index end = std::min<Index>(count + radius, length_[2] - first);
    Neighbour beyond[pitch + 2 * halo];
    for (Index i = -radius; i < begin; ++i) beyond[halo + i] = neighbour(2, i, field);
    for (Index i = end; i < count + radius; ++i) beyond[halo + i] = neighbour(2, i, field);
    const T* data = start<const T>(input, field);
    for (int a = skipped_ > 0 ? 0 : -radius; a <= (skipped_ > 0 ? 0 : radius); ++a) {
      const Neighbour plane = neighbour(0, a, field);
      const int reach = a == 0 ? radius : radius + 1 - std::abs(a);
      for (int b = -reach; b <= reach; ++b) {
        const Neighbour own = neighbour(1, b, field);
        const T* row = data + plane.offset + own.offset;
        const bool negated = plane.negated != own.negated;
        const T*& given = arguments_.rows[kernels::max_radius + a][kernels::max_radius + b];
        given = row + first * step;
        if (step == 1 && !negated && begin == -radius && end == count + radius) continue;
        T* copy = gathered_[kernels::max_radius + a][kernels::max_radius + b] + halo;
        if (step == 1 && !negated)
          std::copy(given + begin, given + end, copy + begin);
        else
          for (Index i = begin; i < end; ++i)
            copy[i] = negated ? -given[i * step] : given[i * step];
        const auto by_rule = [&](Index i) {
          copy[i] = beyond[halo + i].negated != negated ? -row[beyond[halo + i].offset]
                                                        : row[beyond[halo + i].offset];
        };
        for (Index i = -radius; i < begin; ++i) by_rule(i);
        for (Index i = end; i < count + radius; ++i) by_rule(i);
        given = copy;
      }
    }
  }

  void fit(int field, T* memory, kernels::Line<T>& line) {
    const Rows<T> rows{memory, pitch};
    gather(field);
    arguments_.theta = rows[3];
    arguments_.polynomial = rows.from(5 + batch_rows);
    box_.reconstruct(arguments_);
    line = {rows.from(1),
            nullptr,
            nullptr,
            rows[3],
            arguments_.polynomial,
            rows.from(5),
            {},
            reinterpret_cast<std::uint8_t*>(rows[4]),
            field};
    std::fill_n(line.marks, pitch, 0);
    std::copy_n(arguments_.polynomial[0], pitch, rows[1]);
    if (plan_.limiter.monotone) box_.kernels->extremes(arguments_, box_.dimensions, rows.from(1));
  }

  void evaluate(std::span<const kernels::Line<T>> fields, bool give) const {
    const bool limits = has_limits(plan_, call_.system);
    const bool wanted = call_.has(values) || call_.has(remapped);
    for (int first = 0; first < values_.size() && (limits || wanted); first += batch_rows) {
      const int rows = std::min(batch_rows, values_.size() - first);
      for (const kernels::Line<T>& line : fields)
        box_.kernels->evaluate(values_.part(first, rows), line.coefficients, line.values,
                               arguments_.count);
      if (limits) {
        kernels::Limiter<T> limiter = plan_.limiter;
        limiter.value_rows = rows;
        limiter.degree = arguments_.terms - 1;
        limit(plan_, call_.system, limiter, fields, arguments_.count, cells_);
      }
      for (const kernels::Line<T>& line : fields) {
        if (give && call_.has(values)) scatter(values, line.field, first, rows, line.values);
        if (give && call_.has(remapped)) scatter_parts(line, first, rows);
      }
    }
  }

  template <class Element>
  void scatter(Role role, int field, int first, int rows, Rows<Element> from) const {
    const Index step = stride(role, 2);
    const Rows<Element> to =
        Rows<Element>{start<Element>(role, field), call_.operands[role].row_pitch}.from(first);
    for (int row = 0; row < rows; ++row) {
      if (step == 1)
        std::copy_n(from[row], cells_, to[row]);
      else
        for (Index i = 0; i < cells_; ++i) to[row][i * step] = from[row][i];
    }
  }

  void scatter_parts(const kernels::Line<T>& line, int first, int rows) const {
    const Degrees& parts = box_.parts;
    const Index step = parts[2] * stride(remapped, 2);
    T* cell = start(remapped, line.field);
    for (int row = 0; row < rows; ++row) {
      const int k = first + row;
      T* to = cell + k / parts[2] / parts[1] * stride(remapped, 0) +
              k / parts[2] % parts[1] * stride(remapped, 1) + k % parts[2] * stride(remapped, 2);
      const T* from = line.values[row];
#pragma GCC unroll 4
      for (Index i = 0; i < cells_; ++i) to[i * step] = from[i];
    }
  }

  void scatter_polynomial(const kernels::Line<T>& line) const {
    if (call_.has(theta)) scatter(theta, line.field, 0, 1, Rows<T>{line.theta, 0});
    if (call_.has(marks)) scatter(marks, line.field, 0, 1, Rows<std::uint8_t>{line.marks, 0});
    if (!call_.has(coefficients)) return;
    if (stride(coefficients, 2) == 1 && cells_ == arguments_.count) {
      return box_.kernels->evaluate(
          box_.legendre.all(), line.coefficients,
          {start(coefficients, line.field), call_.operands[coefficients].row_pitch}, cells_);
    }
    for (int first = 0; first < arguments_.terms; first += batch_rows) {
      const int rows = std::min(batch_rows, arguments_.terms - first);
      box_.kernels->evaluate(box_.legendre.part(first, rows), line.coefficients, line.values,
                             arguments_.count);
      scatter(coefficients, line.field, first, rows, line.values);
    }
  }

  const Plan<T>& plan_;
  const BoxPlan<T>& box_;
  const Call& call_;
  int skipped_;
  Degrees length_;  // of the input
  T* scratch_;
  const StoredSums<T>& values_;
  std::array<Index, max_dimensions> index_{};
  Index cells_ = 0;
  kernels::BoxArguments<T> arguments_{};
  alignas(kernels::cache_line) T gathered_[side][side][pitch + 2 * halo];
};

template <class T>
Call describe_box(const Plan<T>& plan, const Block<const T>& averages, int axis,
                  const Inputs<T>& in, const Outputs<T>& out, Degrees& length) {
  const BoxPlan<T>& box = *plan.box;
  if (is_column_call(in, Outputs<T>{}) || in.gas || in.vectors || wanted(in.guide))
    misuse("the plan has several dimensions, but then a call takes no input beside the averages");
  if (wanted(out.lower) || wanted(out.upper) || wanted(out.below) || wanted(out.above) ||
      wanted(out.shares))
    misuse(
        "the plan has several dimensions, so it gives no faces or shares: ask for values at "
        "face_gauss");
  if (!wants_cells(out) && !wanted(out.remapped))
    misuse("outputs is empty, but must hold at least one block");
  if ((wanted(out.values) && (box.refines || box.values.size() == 0)) ||
      (wanted(out.remapped) && !box.refines))
    misuse("values need positions in the plan, and remapped needs parts");
  Call call;
  const int leading = plan.has_fields && averages.rank() > box.dimensions;
  CallBuilder builder(call, averages, axis, leading);
  if (call.axis + box.dimensions > call.rank)
    misuse("axis is ", axis, ", but must be the first of ", box.dimensions,
           " dimensions of the averages");
  if (leading > 0)
    call.system.fields = static_cast<int>(std::min<Index>(averages.extents[0], max_fields + 1));
  describe_system(plan, call.system);
  if (BoxChunk<T>::together(call.system) > most_gas_fields)
    misuse("averages has ", call.system.fields,
           " fields, but a positive gas over several axes may have at most ", most_gas_fields);
  builder.add(input, "averages", averages, 0, 0, call.input_cells);
  std::array<Index, max_dimensions> refined = call.extents;
  for (int a = 3 - box.dimensions, d = call.axis; a < 3; ++a, ++d) {
    for (const int field : box.odd[a]) {
      if (field >= call.system.fields)
        misuse("odd holds ", field, ", but the fields are 0 to ", call.system.fields - 1);
    }
    const int ghosts = plan.ghosts(box.ends[a].lower) + plan.ghosts(box.ends[a].upper);
    if (call.extents[d] < ghosts || call.extents[d] > INT32_MAX)
      misuse("extent ", d + leading, " of averages is ", call.extents[d], ", but must be from ",
             ghosts, " to 2^31 - 1");
    length[a] = static_cast<int>(call.extents[d]);
    refined[d] = (call.extents[d] -= ghosts) * box.parts[a];
  }
  const auto add = [&](Role role, const char* name, const auto& block, int rows) {
    if (wanted(block)) builder.add(role, name, block, rows, 0, call.extents[call.axis]);
  };
  add(values, "values", out.values, box.values.size());
  add(coefficients, "coefficients", out.coefficients, static_cast<int>(box.terms.size()));
  add(theta, "theta", out.theta, 0);
  add(marks, "limited", out.limited, 0);
  std::swap(call.extents, refined);
  add(remapped, "remapped", out.remapped, 0);
  call.extents = refined;
  return call;
}

}  // namespace

template <class T>
Index run_box(const Plan<T>& plan, const Block<const T>& averages, int axis,
              const Inputs<T>& inputs, const Outputs<T>& outputs, ThreadPool* pool) {
  constexpr Index pitch = BoxChunk<T>::pitch;
  Degrees length{};
  const Call call = describe_box(plan, averages, axis, inputs, outputs, length);
  const int last = call.axis + plan.box->dimensions - 1;
  std::array<Index, max_dimensions> counts = call.extents;
  counts[last] = (counts[last] + pitch - 1) / pitch;
  const Index chunks = counts[0] * counts[1] * counts[2] * counts[3];
  return share_out(
      pool, chunks, chunks * pitch * call.system.fields * 8, [&](Index first, Index end) {
        const std::size_t bytes = std::size_t{kernels::box_row_bytes} *
                                  BoxChunk<T>::field_rows(*plan.box) *
                                  BoxChunk<T>::together(call.system);
        BoxChunk<T> chunk(
            plan, call, length,
            static_cast<T*>(__builtin_alloca_with_align(bytes, 8 * kernels::cache_line)));
        Index limited = 0;
        for (Index k = first; k < end; ++k) {
          std::array<Index, max_dimensions> index{};
          Index rest = k;
          for (int d = call.rank - 1; d >= 0; rest /= counts[d--]) index[d] = rest % counts[d];
          index[last] *= pitch;
          limited += chunk.run(index, std::min(pitch, call.extents[last] - index[last]));
        }
        return limited;
      });
}

template Index run_box(const Plan<double>&, const Block<const double>&, int, const Inputs<double>&,
                       const Outputs<double>&, ThreadPool*);
template Index run_box(const Plan<float>&, const Block<const float>&, int, const Inputs<float>&,
                       const Outputs<float>&, ThreadPool*);

}  // namespace cweno::detail
