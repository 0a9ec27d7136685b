// Pencil: the faces of one row of a host's block. The usual row goes straight to the kernels. Any
// other becomes a call, whose strips the geometry of lines sweeps.
#include "cweno/pencil.hpp"

#include "src/call/rows.hpp"
#include "src/columns/columns.hpp"
#include "src/lines/lines.hpp"

namespace cweno {
namespace detail {

template <class T>
class PencilPlan {
 public:
  // Where one field's averages and faces begin. Either face may be null.
  struct FieldPointers {
    const T* averages;
    T *lower, *upper;
  };

  PencilPlan(std::shared_ptr<const Plan> plan, const PencilShape& shape)
      : plan_(std::move(plan)),
        rows_(*plan_, shape, sizeof(T)),
        faces_(*plan_, plan_->method<T>(), {Form::line, {input, lower, upper}, rows_.system}),
        takes_faces_in_place_(!rows_.has_boundary_rule() && shape.fields <= most_in_place &&
                              rows_.step(input) == 1 && shape.face_stride == 1 &&
                              can_sweep_in_place(*plan_, faces_.wanted(), rows_.system)) {
    for (int k = 0; k < shape.fields && takes_faces_in_place_; ++k)
      order_[k] = rows_.system.field_at(k);
  }

  [[nodiscard]] const PencilShape& shape() const { return rows_.shape; }
  [[nodiscard]] bool takes_faces_in_place() const { return takes_faces_in_place_; }

  // pointers_of(field) gives its FieldPointers.
  [[gnu::always_inline]] Index faces_in_place(Index count, const auto& pointers_of) const {
    if (count < 0) count = shape().cells;
    const int fields = rows_.system.fields;
    Line<T> lines[most_in_place];
    for (int k = 0; k < fields; ++k) {
      const FieldPointers at = pointers_of(order_[k]);
      point_at<T>(lines[k], at.averages, shape().stencil_stride, at.lower, at.upper, order_[k]);
      fetch_next_row(at.averages, count);
    }
    const kernels::FloatMode mode;
    return sweep_in_place<T>(*plan_, faces_, {lines, lines + fields}, count);
  }

  [[gnu::noinline]] Index faces_by_strips(const void* averages, const void* to_lower,
                                          const void* to_upper, bool are_by_field, Index count,
                                          Index position) const {
    FaceRows::Pointers arrays;
    arrays.are_by_field = are_by_field;
    arrays.give(input, averages);
    arrays.give(lower, to_lower);
    arrays.give(upper, to_upper);
    return sweep_by_strips(arrays, count, position);
  }

  [[nodiscard]] Index sweep_by_strips(const FaceRows::Pointers& arrays, Index count,
                                      Index position) const {
    if (count == 0) return 0;
    if (count < 0) count = shape().cells;
    const bool position_matters =
        position >= 0 && (rows_.has_boundary_rule() || plan_->grid_cells() != 0);
    const Index first = position_matters ? position - plan_->ghosts(plan_->ends.lower) : 0;
    const kernels::FloatMode mode;
    const Call call = rows_.call_for(arrays, first, count);
    if (call.form == Form::runs) return finish_runs(plan_->at_ends(), call, false, nullptr);

    const Job<T> job(*plan_, plan_->method<T>(), call);
    const Index end = first + (rows_.is_along ? count : 1);
    Index limited = 0;
    for_each_region(*plan_, call, false, sizeof(T), [&](const Region& region) {
      const Index cell = std::max(region.first, first);
      const Index cells = std::min(region.first + region.count, end) - cell;
      if (cells <= 0) return;
      const Strip strip =
          strip_of(call, region, cell, cell - first, rows_.is_along ? cells : count);
      limited +=
          with_job_of(region, *plan_, job, call, [&](const Plan& plan, const Job<T>& its_job) {
            return sweep_strip(plan, its_job, call, strip);
          });
    });
    return limited;
  }

 private:
  // The strip has `count` lanes. Its first is cell `cell` of the axis, `skipped` cells into the
  // row.
  [[nodiscard]] Strip strip_of(const Call& call, const Region& region, Index cell, Index skipped,
                               Index count) const {
    Strip strip;
    strip.count = count;
    strip.lines = rows_.system.fields;
    strip.cell = cell;
    strip.along = rows_.is_along;
    strip.inner = region.inner;
    for (const Role role : call.given) {
      strip.steps[role] = rows_.step(role);
      strip.offsets[role] = skipped * strip.steps[role];
      strip.line_steps[role] = call.operands[role].field_pitch;
    }
    return strip;
  }

  // A host's next call is most likely for the next row, which the hardware finds only once it has
  // followed it a while. On Zen 5 this takes 5% off the example host's whole time on a wave.
  [[gnu::always_inline]] void fetch_next_row(const T* first, Index count) const {
    constexpr Index size = sizeof(T);
    constexpr Index line = kernels::cache_line;
    constexpr Index gap = 4;  // about half of the ghost cells between two rows
    const Index ahead =
        rows_.is_along ? count + gap : (plan_->scheme.radius + 1) * shape().stencil_stride;
    for (Index k = 0; k < std::min((count - 1) * size + line, 8 * line); k += line)
      kernels::prefetch(first, ahead * size + k);
  }

  std::shared_ptr<const Plan> plan_;
  FaceRows rows_;
  Job<T> faces_;
  bool takes_faces_in_place_;
  std::array<int, most_in_place> order_{};  // of the fields, for the kernels
};

}  // namespace detail

using detail::Role;

template <class T>
Pencil<T>::Pencil(const Reconstructor<T>& plan, const PencilShape& shape)
    : plan_(std::make_shared<detail::PencilPlan<T>>(detail::Plan::of(plan), shape)) {}

template <class T>
std::size_t Pencil<T>::operator()(const T* first_cell, T* lower, T* upper, std::ptrdiff_t count,
                                  std::ptrdiff_t position) const noexcept {
  if (!plan_->takes_faces_in_place())
    return plan_->faces_by_strips(first_cell, lower, upper, false, count, position);
  return plan_->faces_in_place(count, [=, &shape = plan_->shape()](int field) {
    const auto row_of = [&](T* face) {
      return face == nullptr ? face : face + field * shape.output_stride;
    };
    return typename detail::PencilPlan<T>::FieldPointers{first_cell + field * shape.field_stride,
                                                         row_of(lower), row_of(upper)};
  });
}

template <class T>
std::size_t Pencil<T>::operator()(const T* const* first_cells, T* const* lower, T* const* upper,
                                  std::ptrdiff_t count, std::ptrdiff_t position) const noexcept {
  if (!plan_->takes_faces_in_place())
    return plan_->faces_by_strips(first_cells, lower, upper, true, count, position);
  return plan_->faces_in_place(count, [=](int field) {
    const auto row_of = [&](T* const* face) { return face == nullptr ? nullptr : face[field]; };
    return typename detail::PencilPlan<T>::FieldPointers{first_cells[field], row_of(lower),
                                                         row_of(upper)};
  });
}

template <class T>
std::size_t Pencil<T>::operator()(const PencilArrays<T>& arrays, std::ptrdiff_t count,
                                  std::ptrdiff_t position) const noexcept {
  detail::FaceRows::Pointers pointers;
  pointers.give(Role::input, arrays.averages);
  pointers.give(Role::guide, arrays.guide);
  pointers.give(Role::left, arrays.left);
  pointers.give(Role::right, arrays.right);
  pointers.give(Role::weights_from, arrays.weights_from);
#define CWENO_GIVE(name, ...) pointers.give(Role::name, arrays.name);
  CWENO_OUTPUTS(CWENO_GIVE, CWENO_SKIP)
  if (pointers.given.has_only({Role::input, Role::lower, Role::upper}))
    return (*this)(arrays.averages, arrays.lower, arrays.upper, count, position);
  return plan_->sweep_by_strips(pointers, count, position);
}

template class Pencil<double>;
template class Pencil<float>;

}  // namespace cweno
