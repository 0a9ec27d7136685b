// The two ways to a line of fluxes: the lines of a call's blocks, and the rows of a FluxPencil.
#include "src/fluxes/fluxes.hpp"

#include "src/call/forms.hpp"
#include "src/call/rows.hpp"
#include "src/fluxes/flux_line.hpp"
#include "src/loops/groups.hpp"

namespace cweno {
namespace detail {
namespace {

// Finds the fluxes of one column of a group, for the fields that go together from `field`.
template <class T>
Index find_fluxes(FluxLine<T>& line, const ColumnGroup& group, int column, int field) {
  const Call& call = *group.call;
  const auto fields_of = [&](Role role) -> StridedFields<T> {
    if (!call.has(role)) return {};
    return {static_cast<T*>(group.along(role, column, field).data), call.stride(role),
            call.operands[role].field_pitch};
  };
  const auto matrices_of = [&](Role role) -> kernels::FaceMatrices<T> {
    const StridedFields<T> first_row = fields_of(role);
    return {first_row.first, first_row.stride, call.has(role) ? call.operands[role].row_pitch : 0,
            first_row.field_pitch};
  };
  return line.find_fluxes(
      {call.input_cells(), call.extents[call.axis], field, fields_of(input), fields_of(flux),
       fields_of(speed), matrices_of(left), matrices_of(right)},
      fields_of(fluxes));
}

}  // namespace

template <class T>
Index sweep_fluxes(const Plan& plan, const Call& call, ThreadPool* pool) {
  const FluxMethod<T> method(plan, call.system);
  const bool has_one_speed = call.has(speed) && call.operands[speed].field_pitch == 0;
  const auto width =
      std::clamp<Index>(cells_per_task / 16 / call.input_cells(), 1, ColumnGroup::most_columns);
  return ColumnGroups(call, static_cast<int>(width))
      .sum(pool, [&](const ColumnGroup& group, const Scratch& scratch) {
        FluxLine<T> line(method, call.extents[call.axis], has_one_speed, scratch);
        Index limited = 0;
        for (int column = 0; column < group.columns; ++column) {
          for (int f = 0; f < group.fields; f += call.system.together())
            limited += find_fluxes(line, group, column, group.first_field + f);
        }
        return limited;
      });
}

template Index sweep_fluxes<double>(const Plan&, const Call&, ThreadPool*);
template Index sweep_fluxes<float>(const Plan&, const Call&, ThreadPool*);

template <class T>
class FluxPlan {
 public:
  FluxPlan(std::shared_ptr<const Plan> plan, const PencilShape& shape)
      : plan_(std::move(plan)),
        rows_(*plan_, shape),
        method_(*plan_, rows_.system),
        ghosts_(plan_->flux_ghosts(plan_->ends.lower)) {}

  [[nodiscard]] Index find_fluxes(const FluxArrays<T>& arrays, Index count) const {
    const StridedFields<T> out{arrays.fluxes, rows_.shape.face_stride, rows_.shape.output_stride};
    if (count < 0) count = rows_.shape.cells;
    if (is_too_short(count)) {
      for (int f = 0; f < rows_.shape.fields; ++f) {
        for (Index i = 0; i <= count; ++i) *out.at(f, i) = NAN;
      }
      return 0;
    }
    return with_line(count, [&](FluxLine<T>& line) {
      Index limited = 0;
      for (int f = 0; f < rows_.shape.fields; f += method_.system.together())
        limited +=
            line.find_fluxes(row_of(arrays, count, f), {out.at(f, 0), out.stride, out.field_pitch});
      return limited;
    });
  }

  [[nodiscard]] Index mark_unresolved(const FluxArrays<T>& arrays, std::uint8_t* marks,
                                      Index count) const {
    if (count < 0) count = rows_.shape.cells;
    if (is_too_short(count) || !method_.system.projects()) {
      std::fill_n(marks, count + 1, 0);
      return 0;
    }
    return with_line(count, [&](FluxLine<T>& line) {
      return line.mark_unresolved(row_of(arrays, count, 0), marks);
    });
  }

 private:
  [[nodiscard]] Index points_for(Index count) const {
    return ghosts_ + count + plan_->flux_ghosts(plan_->ends.upper);
  }
  [[nodiscard]] bool is_too_short(Index count) const {
    return points_for(count) < least_points(*plan_);
  }

  Index with_line(Index count, const auto& body) const {
    const kernels::FloatMode mode;
    return with_scratch([&](const Scratch& scratch) {
      FluxLine<T> line(method_, count + 1, rows_.shape.speed_stride != 0, scratch);
      return body(line);
    });
  }

  [[nodiscard]] FluxLineArrays<T> row_of(const FluxArrays<T>& arrays, Index count,
                                         int field) const {
    const PencilShape& s = rows_.shape;
    const auto with_ghosts = [&](const T* first, Index stride, Index field_pitch) {
      return StridedFields<const T>{
          first == nullptr ? first : first - ghosts_ * stride + field * field_pitch, stride,
          field_pitch};
    };
    const auto matrices = [&](const T* first) {
      return kernels::FaceMatrices<T>{first, rows_.matrix_stride(), s.fields * s.output_stride,
                                      s.output_stride};
    };
    return {points_for(count),
            count + 1,
            field,
            with_ghosts(arrays.values, s.stencil_stride, s.field_stride),
            with_ghosts(arrays.flux, s.stencil_stride, s.field_stride),
            s.speed_stride != 0 ? with_ghosts(arrays.speed, s.speed_stride, 0)
                                : with_ghosts(arrays.speed, s.stencil_stride, s.field_stride),
            matrices(arrays.left),
            matrices(arrays.right)};
  }

  std::shared_ptr<const Plan> plan_;
  FluxRows rows_;
  FluxMethod<T> method_;
  Index ghosts_;  // before the first point
};

}  // namespace detail

template <class T>
FluxPencil<T>::FluxPencil(const Reconstructor<T>& plan, const PencilShape& shape)
    : plan_(std::make_shared<detail::FluxPlan<T>>(detail::Plan::of(plan), shape)) {}

template <class T>
std::size_t FluxPencil<T>::operator()(const FluxArrays<T>& arrays,
                                      std::ptrdiff_t count) const noexcept {
  return plan_->find_fluxes(arrays, count);
}

template <class T>
std::size_t FluxPencil<T>::find_unresolved(const FluxArrays<T>& arrays, std::uint8_t* unresolved,
                                           std::ptrdiff_t count) const noexcept {
  return plan_->mark_unresolved(arrays, unresolved, count);
}

template class FluxPencil<double>;
template class FluxPencil<float>;

}  // namespace cweno
