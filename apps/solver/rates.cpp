#include "apps/solver/rates.hpp"

#include "apps/solver/gas.hpp"

namespace cweno::solver {

CWENO_DISPATCH(KernelSet, solver)

namespace {

// Classical WENO has no polynomial, so the source's nodes come from CWENOZ of the same order.
Scheme with_polynomial(Scheme scheme) {
  if (!info(scheme).has_weights) return Scheme::lean7;
  return info(scheme).order == 5 ? Scheme::cwenoz5 : Scheme::cwenoz7;
}

constexpr double least_share = 1e-13;  // of its cell's density and pressure, for any state

// If the faces hold more than the cell has, a step of any size can drain it. So a step that is
// redone also limits the state that they leave for the rest of the cell.
constexpr double face_weight = 1.0 / 20;  // in the five-point Gauss-Lobatto rule

Reconstructor<double> plan(Scheme scheme, const Problem& problem, const Settings& settings,
                           Index cells, bool redoing) {
  const double dx = (problem.upper - problem.lower) / static_cast<double>(cells);
  Options options{.isa = settings.isa};
  if (info(settings.scheme).has_weights) options.weights = problem.weights;
  if (is_weighted(problem)) {
    if (!info(scheme).stretches)
      detail::misuse(
          "scheme is ", info(scheme).name,
          ", but a radial run needs one that takes radial grids, such as lean7 or cwz753");
    options.geometry = problem.geometry;
    for (Index i = 0; i <= cells; ++i)
      options.edges.push_back(problem.lower + static_cast<double>(i) * dx);
    options.boundary =
        problem.ends == Ends::wall || problem.lower == 0 ? Boundary::mirror : Boundary::extend;
    options.upper_boundary = problem.ends == Ends::wall ? Boundary::mirror : Boundary::extend;
    if (options.boundary == Boundary::mirror) options.odd = {1};
  } else if (options.weights.is_paper) {
    options.weights.dx = dx;
  }
  if (info(scheme).has_polynomial) options.samples = Samples::gauss(gauss_nodes);
  if (problem.equation == Equation::euler) {
    options.gas = {.gamma = problem.gamma,
                   .characteristic = settings.variables == Variables::characteristic,
                   .positive = least_share,
                   .everywhere = problem.projects_everywhere};
    options.courant = redoing && !is_weighted(problem) ? face_weight : 0;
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
      plan_(plan(settings.scheme, problem, settings, cells, false)),
      faces_(pencil_of(plan_)),
      redone_faces_(pencil_of(plan(settings.scheme, problem, settings, cells, true))),
      kernels_(solver_for(plan_.isa())),
      source_factors_(has_source_ ? gauss_nodes : 0, cells) {
  if (has_source_ && !info(settings.scheme).has_polynomial)
    nodes_ = pencil_of(plan(with_polynomial(settings.scheme), problem, settings, cells, false));
  const Samples rule = Samples::gauss(gauss_nodes);
  for (int k = 0; k < gauss_nodes && has_source_; ++k) {
    const double weight = rule.weights()[k] * static_cast<int>(problem.geometry);
    for (Index i = 0; i < cells; ++i) {
      const double r = problem.lower + (static_cast<double>(i) + 0.5 + rule.positions()[k]) * dx_;
      factors_[k][i] = !is_weighted(problem)
                           ? weight / r
                           : weight * dx_ * (problem.geometry == Geometry::spherical ? r : 1);
    }
  }
}

void Rates::fill_ghosts(Fields state) const {
  const int ghosts = plan_.ghosts_by_face();  // none for weighted averages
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
          {.cells = is_weighted(problem_) ? std::min(scratch_cells, cells_) : scratch_cells,
           .fields = fields_,
           .field_stride = GridArray::pitch_for(cells_),
           .output_stride = GridArray::pitch_for(scratch_cells)}};
}

Index Rates::reconstruct(Fields means, Index origin, Index first, Index count,
                         std::span<const Fields> states, bool redoing) const {
  if (is_weighted(problem_)) {
    const Index end = std::min(first + count, cells_ - origin);
    first = std::max(first, -origin);
    count = std::max<Index>(end - first, 0);
  }
  const Pencil<double>& faces = redoing ? redone_faces_ : faces_;
  PencilArrays<double> arrays{means.data + first, states[0].data + first, states[1].data + first};
  if (!has_source_)
    return static_cast<Index>(faces(arrays.averages, arrays.lower, arrays.upper, count));
  double* nodes = states[2].data + first;
  if (nodes_)
    return static_cast<Index>(faces(arrays, count) +
                              (*nodes_)({.averages = arrays.averages, .values = nodes}, count));
  arrays.values = nodes;
  return static_cast<Index>(faces(arrays, count, is_weighted(problem_) ? origin + first : -1));
}

// A shell's mirror image has other weights, so beyond a wall it is the face's state that is
// mirrored.
void Rates::close_ends(Fields means, Index first, Index count,
                       std::span<const Fields> states) const {
  const bool walls = problem_.ends == Ends::wall;
  for (int f = 0; f < fields_; ++f) {
    const double sign = f == 1 ? -1 : 1;
    if (first == 0) states[1][f][0] = walls ? sign * states[0][f][1] : means[f][1];
    if (first + count == cells_)
      states[0][f][count + 1] = walls ? sign * states[1][f][count] : means[f][count];
  }
}

// The fluxes times the faces' areas, and the source (d - 1) p / r. A uniform pressure adds nothing
// to their sum, so one node's is taken from all, and a gas at rest stays so to the bit.
void Rates::balance_shells(Fields flux, std::span<const Fields> nodes, Index first, Index count,
                           Fields rate) const {
  const bool spherical = problem_.geometry == Geometry::spherical;
  const auto area = [&](Index face) {
    const double r = problem_.lower + static_cast<double>(face) * dx_;
    return spherical ? r * r : r;
  };
  for (Index i = 0; i < count; ++i) {
    const auto pressure = [&](int k) {
      return (problem_.gamma - 1) *
             Gas<double>{nodes[k][0][i], nodes[k][1][i], nodes[k][2][i]}.internal_energy();
    };
    const double level = pressure(0);
    double source = 0;
    for (int k = 1; k < gauss_nodes; ++k) source += factors_[k][first + i] * (pressure(k) - level);
    const double r = problem_.lower + (static_cast<double>(first + i) + 0.5) * dx_;
    const double per_volume = 1 / (dx_ * (spherical ? r * r + dx_ * dx_ / 12 : r));
    for (int f = 0; f < fields_; ++f) {
      const double own = f == 1 ? level : 0;
      rate[f][i] = (area(first + i) * (flux[f][i] - own) -
                    area(first + i + 1) * (flux[f][i + 1] - own) + (f == 1 ? source : 0)) *
                   per_volume;
    }
  }
}

Index Rates::compute(Fields state, Index first, Index count, Fields rate, GridArray& scratch,
                     bool redoing) {
  // Place 0 of the scratch is the cell before the chunk, whose upper face the chunk needs.
  const Fields means{state.data + first - 1, state.pitch};
  std::array<Fields, 2 + gauss_nodes> all_states;  // the faces, then the nodes
  for (int k = 0; k < std::ssize(all_states); ++k) all_states[k] = scratch.at(0, k * fields_);
  const std::span<Fields> states(all_states.data(), has_source_ ? all_states.size() : 2);
  Index limited = reconstruct(means, first - 1, 0, count + 2, states, redoing);
  // The two outer cells are counted in their own chunks.
  for (const Index outer : {Index{0}, count + 1}) {
    if (limited > 0) limited -= reconstruct(means, first - 1, outer, 1, states, redoing);
  }
  if (is_weighted(problem_)) close_ends(means, first, count, states);

  const Fields flux = scratch.at(0, (2 + gauss_nodes) * fields_);
  kernels_->flux[static_cast<int>(problem_.equation)](states[1], scratch.at(1), problem_.gamma,
                                                      flux, count + 1);
  for (Fields& node : states.subspan(2)) ++node.data;
  if (is_weighted(problem_))
    return balance_shells(flux, states.subspan(2), first, count, rate), limited;
  const Fields balance = has_source_ ? scratch.at(0, (3 + gauss_nodes) * fields_) : rate;
  for (int f = 0; f < fields_; ++f) kernels_->difference(flux[f], 1 / dx_, balance[f], count);
  if (has_source_) {
    kernels_->add_source(states.subspan(2), source_factors_.at(first), problem_.gamma, balance,
                         rate, count);
  }
  return limited;
}

}  // namespace cweno::solver
