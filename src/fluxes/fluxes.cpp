// The two ways to a line of fluxes: a block's lines, and a pencil that was described in advance.
#include "cweno/pencil.hpp"
#include "src/call/forms.hpp"
#include "src/fluxes/flux_line.hpp"

namespace cweno {
namespace detail {
namespace {

template <class T>
void take_group(const Plan& plan, const FluxJobs<T>& jobs, const ColumnGroup& group,
                const Scratch& scratch) {
  FluxLine<T> line(plan, jobs, group, scratch);
  for (int c = 0; c < group.columns; ++c) {
    for (int f = 0; f < group.fields; f += group.call->system.together())
      line.run(c, group.first_field + f);
  }
}

}  // namespace

template <class T>
Index sweep_fluxes(const Plan& plan, const Call& call, ThreadPool* pool) {
  const FluxJobs<T> jobs(plan, call.system);
  const auto width =
      std::clamp<Index>(cells_per_task / 16 / call.input_cells(), 1, ColumnGroup::most_columns);
  return ColumnGroups(call, static_cast<int>(width))
      .sum(pool, [&](const ColumnGroup& group, const Scratch& scratch) {
        take_group(plan, jobs, group, scratch);
        return 0;
      });
}

template Index sweep_fluxes<double>(const Plan&, const Call&, ThreadPool*);
template Index sweep_fluxes<float>(const Plan&, const Call&, ThreadPool*);

template <class T>
class FluxPlan {
 public:
  FluxPlan(std::shared_ptr<const Plan> plan, const PencilShape& shape)
      : plan_(std::move(plan)), call_(describe(*plan_, shape)), jobs_(*plan_, call_.system) {}

  void run(const FluxArrays<T>& arrays, Index count) const {
    Call call = call_;
    const Index fewer = count < 0 ? 0 : call.extents[0] - 1 - count;
    call.extents[0] -= fewer;
    call.input_extents[0] -= fewer;
    for (const auto& [role, data] : {std::pair<Role, const T*>{input, arrays.values},
                                     {flux, arrays.flux},
                                     {speed, arrays.speed},
                                     {left, arrays.left},
                                     {right, arrays.right},
                                     {fluxes, arrays.fluxes}})
      call.operands[role].data = const_cast<T*>(data);
    if (call.input_cells() < least_points(*plan_)) {
      for (int f = 0; f < call.system.fields; ++f)
        Along{call.operands[fluxes].at(f, 0), call.stride(fluxes), sizeof(T)}.fill(
            0, call.extents[0], [](Index) { return NAN; });
      return;
    }
    ColumnGroup group;
    group.call = &call;
    group.columns = 1;
    group.first_field = 0;
    group.fields = call.system.fields;
    group.indices[0] = {};
    const kernels::FloatMode mode;
    with_scratch([&](const Scratch& scratch) { take_group(*plan_, jobs_, group, scratch); });
  }

 private:
  static Call describe(const Plan& plan, PencilShape s) {
    check_shape(plan, s);
    s.output_stride = output_stride_of(s, s.cells + 1);
    Call call{};
    call.rank = 1;
    call.system = {.fields = static_cast<int>(s.fields),
                   .guides = s.guides,
                   .has_vectors = s.eigenvectors,
                   .gas = s.gas};
    call.lead = plan.flux_ghosts(plan.ends.lower);
    call.extents = {s.cells + 1, 1, 1, 1};
    call.input_extents = {call.lead + s.cells + plan.flux_ghosts(plan.ends.upper), 1, 1, 1};
    const auto add = [&](Role role, Index first, Index stride, Index field_pitch) {
      call.given.add(role);
      call.operands[role] = {
          nullptr,     nullptr, sizeof(T), 1, -first * stride, {stride}, s.fields * field_pitch,
          field_pitch, 0,       0,         0};
    };
    add(input, call.lead, s.stencil_stride, s.field_stride);
    add(fluxes, 0, s.face_stride, s.output_stride);
    if (!s.gas && !plan.options.gas) {
      add(flux, call.lead, s.stencil_stride, s.field_stride);
      add(speed, call.lead, s.speed_stride != 0 ? s.speed_stride : s.stencil_stride,
          s.speed_stride != 0 ? 0 : s.field_stride);
    }
    for (const Role role : {left, right}) {
      if (s.eigenvectors) add(role, 0, step_of_rows(s, s.fields), s.output_stride);
    }
    if (s.guides > 0) call.given.add(guide);
    call.form = form_of(plan, call);
    describe_system(plan, call);
    return call;
  }

  std::shared_ptr<const Plan> plan_;
  Call call_;
  FluxJobs<T> jobs_;
};

}  // namespace detail

template <class T>
FluxPencil<T>::FluxPencil(const Reconstructor<T>& plan, const PencilShape& shape)
    : plan_(std::make_shared<detail::FluxPlan<T>>(detail::Plan::of(plan), shape)) {}

template <class T>
void FluxPencil<T>::operator()(const FluxArrays<T>& arrays, std::ptrdiff_t count) const noexcept {
  plan_->run(arrays, count);
}

template class FluxPencil<double>;
template class FluxPencil<float>;

}  // namespace cweno
