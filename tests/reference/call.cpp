#include <algorithm>
#include <numeric>

#include "tests/reference/method.hpp"

namespace reference {

Index size_of(const Extents& extents) {
  return std::accumulate(extents.begin(), extents.end(), Index{1}, std::multiplies());
}

Index Array::place(std::initializer_list<Index> index) const {
  const Index* next = index.end() - extents.size();
  Index found = 0;
  for (const Index extent : extents) found = found * extent + *next++ % extent;
  return found;
}

Method::Method(const Call& of)
    : call(of),
      o(of.options),
      averages(of.inputs.at("averages")),
      scheme(cweno::info(of.scheme)),
      at_ends(scheme.every_feature
                  ? scheme
                  : cweno::info(scheme.order <= 5 ? cweno::Scheme::lean5 : cweno::Scheme::lean7)),
      lower(o.boundary),
      upper(o.upper_boundary.value_or(o.boundary)),
      has_new_grid(of.has("new_edges") || of.has("new_widths")),
      has_own_grids(of.has("edges") || of.has("widths")),
      shared(o.shared || of.has("guide")),
      projects(of.has("left") ||
               (o.gas && o.gas->characteristic && !has_new_grid && o.dimensions == 1)),
      everywhere(o.everywhere || (o.gas && o.gas->everywhere) || of.has("weights_from")),
      together(shared || projects || o.gas ? averages.extents[0] : 1),
      ulp(of.single && !has_own_grids ? 0x1p-23L : 0x1p-52L) {}

Setting Method::setting(const cweno::SchemeInfo& own, Real width) const {
  const cweno::Weights& w = o.weights;
  Setting found{.m = w.m,
                .r = w.r.value_or(1),
                .l = w.l,
                .value_scale = w.value_scale,
                .epsilon = w.epsilon,
                .eta = 128 * ulp,
                .floor = call.floor_of_weights,
                .peaks = o.peaks.value_or(0.625),
                .keep_sign = o.keep_sign.value_or(true)};
  if (w.is_paper) found.h = (w.dx ? *w.dx : width) / w.length_scale;
  if (own.scheme == scheme.scheme) found.linear = {w.linear.begin(), w.linear.end()};
  return found;
}

bool asks_for_limits(const cweno::Options& o) {
  return o.floor || o.ceiling || !o.floors.empty() || !o.ceilings.empty() || o.monotone ||
         o.bounded == true || (o.gas && o.gas->positive > 0);
}

bool Method::is_bounded_by_default() const {
  const bool gives_averages =
      call.has("remapped") || (call.has("values") && (o.samples.are_parts() || o.dimensions > 1));
  return gives_averages && !o.bounded && !o.monotone && !call.has("weights_from");
}

bool Method::is_odd(Index field) const {
  if (o.odd.empty() && o.gas && o.dimensions == 1)
    return field == 1 + o.gas->normal || (o.gas->magnetic && field == 5 + o.gas->normal);
  return std::ranges::count(o.odd, field) > 0;
}

Arrays run(const Call& call) {
  const Method method(call);
  Arrays found = call.options.dimensions > 1 ? run_box(method)
                 : call.has("fluxes")        ? run_fluxes(method)
                 : call.has("shift")         ? run_shift(method)
                 : method.has_new_grid       ? run_remap(method)
                                             : run_cells(method);
  std::erase_if(found, [&](const auto& entry) { return !call.outputs.contains(entry.first); });
  return found;
}

}  // namespace reference
