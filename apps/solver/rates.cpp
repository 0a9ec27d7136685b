#include "apps/solver/rates.hpp"

namespace cweno::solver {

CWENO_DISPATCH(KernelSet, solver)

namespace {

// Classical WENO has no polynomial, so the source's nodes come from CWENOZ of the same order.
Scheme with_polynomial(Scheme scheme) {
  return info(scheme).order == 5 ? Scheme::cwenoz5 : Scheme::cwenoz7;
}

constexpr double least_share = 1e-13;  // of its cell's density and pressure, for any state

// If the faces hold more than the cell has, a step of any size can drain it. So a step that is
// redone also limits the state that they leave for the rest of the cell.
constexpr double face_weight = 1.0 / 20;  // in the five-point Gauss-Lobatto rule

Reconstructor<double> plan(Scheme scheme, const Problem& problem, const Settings& settings,
                           double dx, bool redoing) {
  Options options{.weights = problem.weights, .isa = settings.isa};
  if (options.weights.is_paper) options.weights.dx = dx;
  if (info(scheme).has_polynomial) options.samples = Samples::gauss(gauss_nodes);
  if (problem.equation == Equation::euler) {
    options.gas = {.gamma = problem.gamma,
                   .characteristic = settings.variables == Variables::characteristic,
                   .positive = least_share};
    if (redoing) options.courant = face_weight;
  }
  return Reconstructor<double>(scheme, options);
}

}  // namespace

Rates::Rates(const Problem& problem, const Settings& settings, Index cells)
    : problem_(problem),
      cells_(cells),
      fields_(field_count(problem)),
      dx_((problem.upper - problem.lower) / static_cast<double>(cells)),
      has_source_(problem.geometry != Geometry::planar),
      plan_(plan(settings.scheme, problem, settings, dx_, false)),
      faces_(pencil_of(plan_)),
      redone_faces_(pencil_of(plan(settings.scheme, problem, settings, dx_, true))),
      kernels_(solver_for(plan_.isa())),
      source_factors_(has_source_ ? gauss_nodes : 0, cells) {
  if (has_source_ && !info(settings.scheme).has_polynomial)
    nodes_ = pencil_of(plan(with_polynomial(settings.scheme), problem, settings, dx_, false));
  const Samples rule = Samples::gauss(gauss_nodes);
  for (int k = 0; k < gauss_nodes && has_source_; ++k) {
    const double weight = rule.weights()[k] * static_cast<int>(problem.geometry);
    for (Index i = 0; i < cells; ++i) {
      source_factors_.at(0)[k][i] =
          weight / (problem.lower + (static_cast<double>(i) + 0.5 + rule.positions()[k]) * dx_);
    }
  }
}

void Rates::fill_ghosts(Fields state) const {
  const int ghosts = plan_.ghosts_by_face();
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

Pencil<double> Rates::pencil_of(const Reconstructor<double>& plan) const {
  return {plan,
          {.cells = scratch_cells,
           .fields = fields_,
           .field_stride = GridArray::pitch_for(cells_),
           .output_stride = GridArray::pitch_for(scratch_cells)}};
}

Index Rates::reconstruct(Fields means, Index first, Index count, std::span<const Fields> states,
                         bool redoing) const {
  const Pencil<double>& faces = redoing ? redone_faces_ : faces_;
  PencilArrays<double> arrays{means.data + first, states[0].data + first, states[1].data + first};
  if (!has_source_)
    return static_cast<Index>(faces(arrays.averages, arrays.lower, arrays.upper, count));
  double* nodes = states[2].data + first;
  if (nodes_)
    return static_cast<Index>(faces(arrays, count) +
                              (*nodes_)({.averages = arrays.averages, .values = nodes}, count));
  arrays.values = nodes;
  return static_cast<Index>(faces(arrays, count));
}

Index Rates::compute(Fields state, Index first, Index count, Fields rate, GridArray& scratch,
                     bool redoing) {
  // Place 0 of the scratch is the cell before the chunk, whose upper face the chunk needs.
  const Fields means{state.data + first - 1, state.pitch};
  std::array<Fields, 2 + gauss_nodes> all_states;  // the faces, then the nodes
  for (int k = 0; k < std::ssize(all_states); ++k) all_states[k] = scratch.at(0, k * fields_);
  const std::span<Fields> states(all_states.data(), has_source_ ? all_states.size() : 2);
  Index limited = reconstruct(means, 0, count + 2, states, redoing);
  // The two outer cells are counted in their own chunks.
  for (const Index outer : {Index{0}, count + 1}) {
    if (limited > 0) limited -= reconstruct(means, outer, 1, states, redoing);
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
