// What is the same for every line of fluxes of a call or a pencil: the order of the fields, and the
// rule of each face. flux_line.hpp hands those to the kernels.
#pragma once

#include "src/loops/job.hpp"

namespace cweno::detail {

template <class T>
class FluxMethod {
 public:
  FluxMethod(const Plan& given_plan, const System& given) : plan(given_plan), system(given) {
    if (system.gas) {
      gas = gas_for_kernels<T>(system);
      system.gas->primitive = false;  // The kernels convert it, so it has a conserved gas's order.
    }
    inner = rule_for(plan, centred_parts(plan), true);
  }

  // The rule of the face that lies `depth` faces from a one-sided end, where `inward` is 1 at the
  // lower end and -1 at the upper. Both parts of the end's own face come from the last point.
  [[nodiscard]] kernels::FluxRule<T> rule_near_end(int depth, int inward) const {
    const Plan& of_end = plan.at_ends();
    const int radius = of_end.scheme.radius;
    const int last_point = inward > 0 ? -depth : depth - 1;
    // One part comes from the point on the end's side of the face, and one from the point beyond.
    // Each is centred if the line has room, and otherwise starts at the last point and runs inward.
    BothParts parts = centred_parts(of_end);
    kernels::FluxPart<T>& outer = parts[inward > 0 ? 0 : 1];
    kernels::FluxPart<T>& deeper = parts[inward > 0 ? 1 : 0];
    if (depth <= radius)
      outer = part_from(of_end, last_point, inward, std::max(depth - 1, 0),
                        depth == 0 ? kernels::lower : kernels::upper);
    if (depth < radius) deeper = part_from(of_end, last_point, inward, depth, kernels::lower);
    return rule_for(of_end, parts, false);
  }

  const Plan& plan;
  System system;
  kernels::Gas<T> gas{};
  kernels::FluxRule<T> inner;  // of the faces that are not near a one-sided end

 private:
  using BothParts = std::array<kernels::FluxPart<T>, 2>;

  // The stencil starts at point `first` and runs by `step`, and its own point is at `depth` in it.
  [[nodiscard]] kernels::FluxPart<T> part_from(const Plan& serving, int first, int step, int depth,
                                               kernels::Result face) const {
    const GridMethod<T>& method = serving.method<T>();
    const bool is_centred = depth == serving.scheme.radius;
    return {.point = first + step * depth,
            .step = step,
            .reach = {-depth, serving.scheme.order - 1 - depth},
            .face = face,
            .general = is_centred ? method.uniform : method.one_sided,
            .fused = is_centred && !system.shared ? method.fused : nullptr,
            .grid = {.by_lane = false,
                     .table = is_centred ? kernels::FitTable<T>{} : method.near_ends.from(depth)}};
  }

  // The second stencil runs backward, so that each part is an upper face.
  [[nodiscard]] BothParts centred_parts(const Plan& serving) const {
    const int radius = serving.scheme.radius;
    return {part_from(serving, -radius - 1, 1, radius, kernels::upper),
            part_from(serving, radius, -1, radius, kernels::upper)};
  }

  [[nodiscard]] kernels::FluxRule<T> rule_for(const Plan& serving, const BothParts& parts,
                                              bool is_inner) const {
    kernels::Reach reach{parts[0].point, parts[0].point};
    for (const kernels::FluxPart<T>& part : parts) {
      for (const int row : {part.reach.first, part.reach.last}) {
        reach.first = std::min(reach.first, part.point + part.step * row);
        reach.last = std::max(reach.last, part.point + part.step * row);
      }
    }
    kernels::Wanted faces{.faces_only = true};
    faces.rows[lower] = faces.rows[upper] = 1;
    const Method<T>& method = serving.method<T>();
    const bool projects = system.projects();
    // A lean scheme has its top in a resolved cell anyway. clamp7 takes it in place of a
    // projection.
    const bool takes_top =
        serving.is_lean ? !system.shared : projects && !serving.scheme.has_weights;
    const bool can_test = is_inner && !system.everywhere && parts[0].reach.has_lean_test();
    return {.parts = {parts[0], parts[1]},
            .reach = reach,
            .below = std::max(reach.first, -1),
            .above = std::min(reach.last, 0),
            .for_fields = {faces, {}, &method.parameters, false},
            .for_waves = {faces, {}, &method.wave_parameters, false},
            .shared = system.shared,
            .projects = projects,
            .clamps = !serving.scheme.has_weights,
            .tests = can_test && (projects || takes_top || gas.positive > 0),
            .takes_top = takes_top,
            .courant = static_cast<T>(plan.options.courant.value_or(0.5))};
  }
};

}  // namespace cweno::detail
