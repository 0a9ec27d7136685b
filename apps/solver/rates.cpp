#include "apps/solver/rates.hpp"

#include "apps/solver/positivity.hpp"

namespace cweno::solver {

CWENO_DISPATCH(KernelSet, solver)

namespace {

// Classical WENO has no polynomial, so the source's nodes come from CWENOZ of the same order.
Scheme with_polynomial(Scheme scheme) {
  if (info(scheme).has_polynomial) return scheme;
  return info(scheme).order == 5 ? Scheme::cwenoz5 : Scheme::cwenoz7;
}

Reconstructor<double> plan(Scheme scheme, Weights weights, double dx, std::optional<Isa> isa) {
  if (weights.is_paper) weights.dx = dx;
  return Reconstructor<double>(
      scheme, {.weights = weights,
               .isa = isa,
               .samples = info(scheme).has_polynomial ? Samples::gauss(gauss_nodes) : Samples{}});
}

}  // namespace

Rates::Rates(const Problem& problem, const Settings& settings, Index cells)
    : problem_(problem),
      cells_(cells),
      fields_(field_count(problem)),
      dx_((problem.upper - problem.lower) / static_cast<double>(cells)),
      characteristic_(fields_ > 1 && settings.variables == Variables::characteristic),
      has_source_(problem.geometry != Geometry::planar),
      faces_(plan(settings.scheme, problem.weights, dx_, settings.isa)),
      nodes_(has_source_
                 ? plan(with_polynomial(settings.scheme), problem.weights, dx_, settings.isa)
                 : faces_),
      kernels_(solver_for(faces_.isa())),
      source_factors_(has_source_ ? gauss_nodes : 0, cells) {
  for (int k = 0; k < gauss_nodes && has_source_; ++k) {
    const double weight = nodes_.samples().weights()[k] * static_cast<int>(problem.geometry);
    for (Index i = 0; i < cells; ++i) {
      source_factors_.at(0)[k][i] =
          weight /
          (problem.lower + (static_cast<double>(i) + 0.5 + nodes_.samples().positions()[k]) * dx_);
    }
  }
}

void Rates::fill_ghosts(Fields state) const {
  const int ghosts = faces_.ghosts_by_face();
  const Index last = cells_ - 1;
  for (int f = 0; f < fields_; ++f) {
    double* u = state[f];
    const double sign = problem_.ends == Ends::wall && f == 1 ? -1 : 1;
    for (int g = 0; g < ghosts; ++g) {
      const Index source = problem_.ends == Ends::periodic ? last - g
                           : problem_.ends == Ends::wall   ? g
                                                           : 0;
      u[-1 - g] = sign * u[source];
      u[cells_ + g] = sign * u[last - source];
    }
  }
}

void Rates::reconstruct(Fields state, Index count, Fields lower, Fields upper, Fields nodes) const {
  const int radius = faces_.radius();
  const Index length = count + Index{2} * radius;
  if (!characteristic_ && !has_source_) {
    for (int f = 0; f < fields_; ++f)
      faces_.faces({state[f] - radius, state[f] - radius + length}, {lower[f], lower[f] + count},
                   {upper[f], upper[f] + count});
    return;
  }
  const Block<const double> averages(state.data - radius, {fields_, length}, {state.pitch, 1});
  const auto run = [&](const Reconstructor<double>& plan, const Outputs<double>& outputs) {
    if (characteristic_)
      plan.characteristic(averages, 1, IdealGas{.gamma = problem_.gamma}, outputs);
    else
      plan.run(averages, 1, outputs);
  };
  Outputs<double> outputs{.lower{lower.data, {fields_, count}, {lower.pitch, 1}},
                          .upper{upper.data, {fields_, count}, {upper.pitch, 1}}};
  if (has_source_) {
    const Block<double> values(nodes.data, {gauss_nodes, fields_, count},
                               {fields_ * nodes.pitch, nodes.pitch, 1});
    if (nodes_.scheme() == faces_.scheme())
      outputs.values = values;
    else
      run(nodes_, {.values = values});
  }
  run(faces_, outputs);
}

Index Rates::compute(Fields state, Index first, Index count, Fields rate, GridArray& scratch,
                     bool redoing) {
  // Place 0 of the scratch is the cell before the chunk, whose upper face the chunk needs.
  const Fields means{state.data + first - 1, state.pitch};
  std::array<Fields, 2 + gauss_nodes> all_states;  // the faces, then the nodes
  for (int k = 0; k < std::ssize(all_states); ++k) all_states[k] = scratch.at(0, k * fields_);
  const std::span<Fields> states(all_states.data(), has_source_ ? all_states.size() : 2);
  reconstruct(means, count + 2, all_states[0], all_states[1], all_states[2]);

  Index limited = 0;
  if (fields_ > 1 && (redoing || !kernels_->all_admissible(means, states, count + 2))) {
    for (Index i = 0; i < count + 2; ++i)
      limited += limit_cell(means, states, i, redoing) && i > 0 && i <= count ? 1 : 0;
  }

  const Fields flux = scratch.at(0, (2 + gauss_nodes) * fields_);
  kernels_->flux[static_cast<int>(problem_.equation)](states[1], scratch.at(1), problem_.gamma,
                                                      flux, count + 1);
  const Fields balance = has_source_ ? scratch.at(0, (3 + gauss_nodes) * fields_) : rate;
  for (int f = 0; f < fields_; ++f) kernels_->difference(flux[f], 1 / dx_, balance[f], count);
  if (has_source_) {
    for (Fields& node : states.subspan(2)) ++node.data;
    kernels_->add_source(states.subspan(2), source_factors_.at(first), problem_.gamma, balance,
                         rate, count);
  }
  return limited;
}

}  // namespace cweno::solver
