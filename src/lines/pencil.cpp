// A pencil is a call that was described in advance, and a row is one of its strips.
#include "cweno/pencil.hpp"

#include "src/call/forms.hpp"
#include "src/lines/line.hpp"

namespace cweno {
namespace detail {

template <class T>
class PencilPlan {
 public:
  PencilPlan(std::shared_ptr<const Plan> plan, const PencilShape& given)
      : plan_(std::move(plan)),
        shape_(given),
        along_(std::abs(given.stencil_stride) == 1 || given.face_stride > 1 ||
               (given.fields > 1 && given.cells > 1 && given.field_stride == 1)) {
    check_shape(*plan_, shape_);
    shape_.output_stride = output_stride_of(shape_, shape_.cells);
    if (shape_.axis_cells == 0) shape_.axis_cells = plan_->grid_cells();
    check();
    describe();
    const kernels::FloatMode mode;
    Call both = call_;
    both.given = {input, lower, upper};
    faces_.emplace(*plan_, plan_->method<T>(), both);
    in_place_ = !has_rule() && shape_.fields <= most_in_place && strip_.steps[input] == 1 &&
                shape_.face_stride == 1 &&
                can_sweep_in_place(*plan_, faces_->wanted(), call_.system);
    for (int k = 0; k < shape_.fields && in_place_; ++k) order_[k] = call_.system.field_at(k);
  }

  // start(field, shape) gives where its averages and its two faces begin.
  template <class Start, class Fill>
  [[gnu::always_inline]] Index faces(Index count, Index position, const Start& start,
                                     const Fill& fill) const {
    if (count < 0) count = shape_.cells;
    if (!in_place_) return sweep(count, position, fill);
    const int n = call_.system.fields;
    Line<T> lines[most_in_place];
    for (int k = 0; k < n; ++k) {
      const int f = order_[k];
      const auto [averages, to_lower, to_upper] = start(f, shape_);
      point_at<T>(lines[k], averages, shape_.stencil_stride, to_lower, to_upper, f);
      fetch_next_row(averages, count);
    }
    const kernels::FloatMode mode;
    return sweep_in_place<T>(*plan_, *faces_, {lines, lines + n}, count);
  }

  // fill(give) calls give(role, data, fields) for each array.
  template <class Fill>
  [[nodiscard, gnu::noinline]] Index sweep(Index count, Index position, const Fill& fill) const {
    Call call = call_;
    call.given = {};
    fill([&](Role role, const void* data, const T* const* fields = nullptr) {
      if ((data == nullptr && fields == nullptr) || !call_.has(role)) return;
      call.operands[role].data = const_cast<void*>(data);
      call.operands[role].fields = reinterpret_cast<void* const*>(const_cast<T* const*>(fields));
      call.given.add(role);
    });
    return count == 0 ? 0 : sweep_row(call, count < 0 ? shape_.cells : count, position);
  }

 private:
  // A host's next call is most likely for the next row, which the hardware finds only once it has
  // followed it a while. On Zen 5 this takes 5% off the example host's whole time on a wave.
  [[gnu::always_inline]] void fetch_next_row(const T* first, Index count) const {
    constexpr Index size = sizeof(T);
    constexpr Index line = kernels::cache_line;
    constexpr Index gap = 4;  // about half of the ghost cells between two rows
    const Index ahead = along_ ? count + gap : (plan_->scheme.radius + 1) * shape_.stencil_stride;
    for (Index k = 0; k < std::min((count - 1) * size + line, 8 * line); k += line)
      kernels::prefetch(first, ahead * size + k);
  }

  [[nodiscard]] bool has_rule() const {
    return plan_->ends.lower != Boundary::ghost || plan_->ends.upper != Boundary::ghost;
  }
  [[nodiscard]] int ghosts() const {
    return plan_->ghosts(plan_->ends.lower) + plan_->ghosts(plan_->ends.upper);
  }

  Index sweep_row(Call& call, Index count, Index position) const {
    const kernels::FloatMode mode;
    const Index first =
        position < 0 || (!has_rule() && plan_->grid_cells() == 0) ? 0 : position - call.lead;
    const Index end = first + (along_ ? count : 1);
    Index& length = call.input_extents[0] =
        shape_.axis_cells != 0 ? shape_.axis_cells : end + ghosts();
    const bool is_short =
        plan_->ends.either(Boundary::one_sided) && length < plan_->least_one_sided();
    // Only averages have a rule for short runs. The shape's row is long enough for the others.
    if (is_short &&
        (plan_->options.input != Input::averages || call.system.has_vectors || first != 0))
      length = plan_->least_one_sided();
    call.extents[0] = length - ghosts();
    if (is_short && length < plan_->least_one_sided()) {
      for (const Role role : call.given) {
        Operand& operand = call.operands[role];
        operand.strides[0] = strip_.steps[role];
        operand.field_pitch = strip_.line_steps[role];
        if (has_ghost_cells(role)) operand.offset = -call.lead * strip_.steps[role];
      }
      call.form = Form::runs;
      return finish_runs(plan_->at_ends(), call, false, nullptr);
    }

    const Job<T> job(*plan_, plan_->method<T>(), call);
    Index limited = 0;
    Strip strip = strip_;
    for_each_region(*plan_, call, false, sizeof(T), [&](const Region& region) {
      strip.cell = std::max(region.first, first);
      const Index cells = std::min(region.first + region.count, end) - strip.cell;
      if (cells <= 0) return;
      strip.count = along_ ? cells : count;
      strip.inner = region.inner;
      for (const Role role : call.given)
        strip.offsets[role] = (strip.cell - first) * strip.steps[role];
      const Plan* stand_in = region.one_sided ? plan_->stand_in.get() : nullptr;
      limited +=
          stand_in == nullptr
              ? sweep_strip(*plan_, job, call, strip)
              : sweep_strip(*stand_in, Job<T>(*stand_in, stand_in->method<T>(), call), call, strip);
    });
    return limited;
  }

  void check() const {
    const PencilShape& s = shape_;
    if (plan_->options.input == Input::nodes && has_rule())
      misuse("input is nodes, but a pencil then needs ghost nodes");
    if (s.axis_cells == 0 && has_rule() && !along_)
      misuse("axis_cells is not set, but a row across the axis needs it under a boundary rule");
    if (plan_->grid_cells() != 0)
      check_within("axis_cells", s.axis_cells, plan_->grid_cells(), plan_->grid_cells());
    if (s.axis_cells != 0)
      check_within("axis_cells", s.axis_cells, (along_ ? s.cells : 1) + ghosts());
    if (plan_->ends.either(Boundary::one_sided))
      check_within("the length of the axis", s.axis_cells != 0 ? s.axis_cells : s.cells + ghosts(),
                   plan_->least_one_sided());
  }

  // The call with every array that the plan and the shape allow.
  void describe() {
    call_.rank = 1;
    call_.axis = 0;
    call_.extents = call_.input_extents = {1, 1, 1, 1};
    call_.lead = plan_->ghosts(plan_->ends.lower);
    call_.system = {.fields = static_cast<int>(shape_.fields),
                    .guides = shape_.guides,
                    .has_vectors = shape_.eigenvectors,
                    .gas = shape_.gas};
    describe_system(*plan_, call_);
    strip_.lines = call_.system.fields;
    strip_.along = along_;
    const auto allow = [&](Role role) {
      call_.operands[role] = {.data = nullptr,
                              .fields = nullptr,
                              .size = role == limited ? 1 : int{sizeof(T)},
                              .rows = std::max(rows_of(*plan_, role, strip_.lines), 1),
                              .offset = 0,
                              .strides = {shape_.stencil_stride},
                              .row_pitch = shape_.fields * shape_.output_stride,
                              .field_pitch = 0,
                              .first_cell = 0,
                              .end_cell = Index{1} << 60};
      const bool is_read = has_ghost_cells(role);
      strip_.line_steps[role] = is_read ? shape_.field_stride : shape_.output_stride;
      strip_.steps[role] = !is_read ? step_of_rows(shape_, call_.operands[role].rows)
                           : along_ ? shape_.stencil_stride
                                    : 1;
      call_.given.add(role);
    };
    allow(input);
    for (int result = 0; result < results; ++result) {
      if (can_give(*plan_, Role{result}) && (result != values || plan_->sample_count > 0))
        allow(Role{result});
    }
    if (shape_.guides > 0) allow(guide);
    if (takes_shares(*plan_, call_.system)) allow(weights_from);
    for (const Role role : {left, right}) {
      if (shape_.eigenvectors) allow(role);
    }
  }

  std::shared_ptr<const Plan> plan_;
  PencilShape shape_;
  bool along_;
  bool in_place_ = false;
  std::array<int, most_in_place> order_{};  // of the fields, for the kernels
  Call call_{};
  Strip strip_{};
  std::optional<Job<T>> faces_;
};

}  // namespace detail

using detail::Role;

template <class T>
Pencil<T>::Pencil(const Reconstructor<T>& plan, const PencilShape& shape)
    : plan_(std::make_shared<detail::PencilPlan<T>>(detail::Plan::of(plan), shape)) {}

template <class T>
std::size_t Pencil<T>::operator()(const T* first_cell, T* lower, T* upper, std::ptrdiff_t count,
                                  std::ptrdiff_t position) const noexcept {
  return plan_->faces(
      count, position,
      [=](int f, const PencilShape& s) {
        const auto own = [&](T* face) {
          return face == nullptr ? face : face + f * s.output_stride;
        };
        return std::tuple{first_cell + f * s.field_stride, own(lower), own(upper)};
      },
      [=](const auto& give) {
        give(Role::input, first_cell);
        give(Role::lower, lower);
        give(Role::upper, upper);
      });
}

template <class T>
std::size_t Pencil<T>::operator()(const T* const* first_cells, T* const* lower, T* const* upper,
                                  std::ptrdiff_t count, std::ptrdiff_t position) const noexcept {
  return plan_->faces(
      count, position,
      [=](int f, const PencilShape& /*shape*/) {
        const auto own = [&](T* const* face) { return face == nullptr ? nullptr : face[f]; };
        return std::tuple{first_cells[f], own(lower), own(upper)};
      },
      [=](const auto& give) {
        give(Role::input, nullptr, first_cells);
        give(Role::lower, nullptr, lower);
        give(Role::upper, nullptr, upper);
      });
}

template <class T>
std::size_t Pencil<T>::operator()(const PencilArrays<T>& arrays, std::ptrdiff_t count,
                                  std::ptrdiff_t position) const noexcept {
  const auto fill = [&](const auto& give) {
    give(Role::input, arrays.averages);
#define CWENO_GIVE(name, ...) give(Role::name, arrays.name);
    CWENO_OUTPUTS(CWENO_GIVE, CWENO_SKIP)
    CWENO_GIVE(guide, ) CWENO_GIVE(left, ) CWENO_GIVE(right, ) CWENO_GIVE(weights_from, )
  };
  detail::Roles given;
  fill([&](Role role, const void* data) {
    if (data != nullptr) given.add(role);
  });
  if (given.has_only({Role::input, Role::lower, Role::upper}))
    return (*this)(arrays.averages, arrays.lower, arrays.upper, count, position);
  return plan_->sweep(count, position, fill);
}

template class Pencil<double>;
template class Pencil<float>;

}  // namespace cweno
