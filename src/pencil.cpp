// A pencil is a call that was described in advance, and a row is one of its strips.
#include "cweno/pencil.hpp"

#include "src/sweep/schedule.hpp"

namespace cweno {
namespace detail {

template <class T>
class PencilPlan {
 public:
  PencilPlan(std::shared_ptr<const Plan<T>> plan, const PencilShape& given)
      : plan_(std::move(plan)), shape_(given), along_(given.stencil_stride == 1) {
    if (shape_.output_stride == 0) shape_.output_stride = shape_.cells;
    if (shape_.axis_cells == 0) shape_.axis_cells = plan_->grid_cells;
    check();
    call_.system = {.fields = static_cast<int>(shape_.fields),
                    .guides = shape_.guides,
                    .has_vectors = shape_.eigenvectors,
                    .gas = shape_.gas};
    describe_system(*plan_, call_.system);
    in_place_ = !has_rule() && can_sweep_in_place(*plan_, call_.system);
    describe_operands();
  }

  // start(field, shape) gives where its averages and its two faces begin.
  template <class Start, class Fill>
  Index faces(Index count, Index position, const Start& start, const Fill& fill) const {
    if (count < 0) count = shape_.cells;
    if (!in_place_ || count < plan_->kernels->lanes) return sweep(count, position, fill);
    const int n = call_.system.fields;
    auto* lines = static_cast<Line<T>*>(__builtin_alloca(n * sizeof(Line<T>)));
    for (int k = 0; k < n; ++k) {
      const int f = call_.system.field_at(k);
      const auto [averages, lower, upper] = start(f, shape_);
      lines[k].set_faces(averages, shape_.stencil_stride, lower, upper, f);
    }
    const kernels::FloatMode mode;
    return sweep_in_place<T>(*plan_, call_.system, {lines, lines + n}, count);
  }

  // fill(give) calls give(role, data, fields) for each array.
  template <class Fill>
  [[nodiscard, gnu::noinline]] Index sweep(Index count, Index position, const Fill& fill) const {
    if (count < 0) count = shape_.cells;
    Call call = call_;
    call.present_bits = 0;
    fill([&](Role role, const void* data, const T* const* fields = nullptr) {
      if ((data == nullptr && fields == nullptr) || !call_.has(role)) return;
      call.operands[role].data = const_cast<void*>(data);
      call.operands[role].fields = reinterpret_cast<void* const*>(const_cast<T* const*>(fields));
      call.present_bits |= 1U << role;
    });
    const Index first =
        position < 0 || (!has_rule() && plan_->grid_cells == 0) ? 0 : position - call.shift;
    const Index end = first + (along_ ? count : 1);
    const int ghosts = plan_->ghosts(plan_->ends.lower) + plan_->ghosts(plan_->ends.upper);
    call.input_cells = shape_.axis_cells != 0 ? shape_.axis_cells : end + ghosts;
    call.extents[0] = call.input_cells - ghosts;

    const kernels::FloatMode mode;
    Index limited = 0;
    Strip strip = strip_;
    for_each_region(*plan_, call, [&](Region region) {
      strip.cell = std::max(region.first, first);
      const Index cells = std::min(region.first + region.count, end) - strip.cell;
      if (cells <= 0 || count == 0) return;
      strip.count = along_ ? cells : count;
      strip.inner = region.inner;
      strip.offsets.fill(strip.cell - first);
      limited += sweep_strip(*plan_, call, strip);
    });
    return limited;
  }

 private:
  [[nodiscard]] bool has_rule() const {
    return plan_->ends.lower != Boundary::ghost || plan_->ends.upper != Boundary::ghost;
  }

  void check() const {
    const PencilShape& s = shape_;
    const auto within = [](const char* name, Index value, Index least,
                           Index most = Index{1} << 40) {
      if (value < least || value > most)
        misuse(name, " is ", value, ", but must be from ", least, " to ", most);
    };
    if (plan_->box) misuse("the plan has several dimensions, but a pencil has one");
    within("cells", s.cells, 1);
    if (plan_->input == Input::nodes && has_rule())
      misuse("input is nodes, but a pencil then needs ghost nodes");
    within("fields", s.fields, 1, max_fields);
    within("guides", s.guides, 0, max_fields);
    within("stencil_stride", s.stencil_stride, 1);
    within("field_stride", s.field_stride, -(Index{1} << 40));
    within("output_stride", s.output_stride, s.cells);
    if (s.axis_cells == 0 && has_rule() && !along_)
      misuse("axis_cells is not set, but a row across the axis needs it under a boundary rule");
    if (plan_->grid_cells != 0)
      within("axis_cells", s.axis_cells, plan_->grid_cells, plan_->grid_cells);
    const int ghosts = plan_->ghosts(plan_->ends.lower) + plan_->ghosts(plan_->ends.upper);
    if (s.axis_cells != 0) within("axis_cells", s.axis_cells, (along_ ? s.cells : 1) + ghosts);
    if (plan_->ends.either(Boundary::one_sided))
      within("the length of the axis", s.axis_cells != 0 ? s.axis_cells : s.cells + ghosts,
             plan_->scheme.order);
  }

  // The call with every array that the plan and the shape allow.
  void describe_operands() {
    call_.rank = 1;
    call_.axis = 0;
    call_.by_face = false;
    call_.shift = plan_->ghosts(plan_->ends.lower);
    strip_.lines = call_.system.fields;
    strip_.along = along_;
    strip_.steps.fill(1);
    const auto allow = [&](Role role, int rows) {
      if (rows == 0) return;
      call_.operands[role] = {.data = nullptr,
                              .fields = nullptr,
                              .offset = 0,
                              .strides = {shape_.stencil_stride},
                              .row_pitch = shape_.fields * shape_.output_stride,
                              .field_pitch = 0,
                              .rows = rows,
                              .first_cell = 0,
                              .end_cell = Index{1} << 60};
      strip_.line_steps[role] =
          role == input || role == guide ? shape_.field_stride : shape_.output_stride;
      call_.present_bits |= 1U << role;
    };
    for (const Role role : {input, lower, upper, marks}) allow(role, 1);
    for (const Role role : {left, right}) allow(role, shape_.eigenvectors ? strip_.lines : 0);
    allow(guide, shape_.guides);
    allow(values, plan_->samples.size());
    allow(coefficients, plan_->scheme.has_polynomial ? plan_->scheme.order : 0);
    allow(theta, plan_->scheme.has_polynomial ? 1 : 0);
    allow(shares, plan_->scheme.has_polynomial ? plan_->scheme.polynomials : 0);
    check_scratch(*plan_, call_);
  }

  std::shared_ptr<const Plan<T>> plan_;
  PencilShape shape_;
  bool along_;
  bool in_place_ = false;
  Call call_{};
  Strip strip_{};
};

}  // namespace detail

template <class T>
Pencil<T>::Pencil(const Reconstructor<T>& plan, const PencilShape& shape)
    : plan_(std::make_shared<detail::PencilPlan<T>>(plan.plan_, shape)) {}

template <class T>
std::size_t Pencil<T>::operator()(const T* first_cell, T* lower, T* upper, std::ptrdiff_t count,
                                  std::ptrdiff_t position) const noexcept {
  return plan_->faces(
      count, position,
      [=](int f, const PencilShape& s) {
        return std::tuple{first_cell + f * s.field_stride, lower + f * s.output_stride,
                          upper + f * s.output_stride};
      },
      [=](const auto& give) {
        give(detail::input, first_cell);
        give(detail::lower, lower);
        give(detail::upper, upper);
      });
}

template <class T>
std::size_t Pencil<T>::operator()(const T* const* first_cells, T* const* lower, T* const* upper,
                                  std::ptrdiff_t count, std::ptrdiff_t position) const noexcept {
  return plan_->faces(
      count, position,
      [=](int f, const PencilShape& /*shape*/) {
        return std::tuple{first_cells[f], lower[f], upper[f]};
      },
      [=](const auto& give) {
        give(detail::input, nullptr, first_cells);
        give(detail::lower, nullptr, lower);
        give(detail::upper, nullptr, upper);
      });
}

template <class T>
std::size_t Pencil<T>::operator()(const PencilArrays<T>& a, std::ptrdiff_t count,
                                  std::ptrdiff_t position) const noexcept {
  return plan_->sweep(count, position, [&](const auto& give) {
    give(detail::input, a.averages);
    give(detail::lower, a.lower);
    give(detail::upper, a.upper);
    give(detail::coefficients, a.coefficients);
    give(detail::values, a.values);
    give(detail::theta, a.theta);
    give(detail::marks, a.limited);
    give(detail::shares, a.shares);
    give(detail::guide, a.guide);
    give(detail::left, a.left);
    give(detail::right, a.right);
  });
}

template class Pencil<double>;
template class Pencil<float>;

}  // namespace cweno
