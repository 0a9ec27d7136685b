#include "apps/solver/rates.hpp"

namespace cweno::solver {

CWENO_DISPATCH(KernelSet, solver)

namespace {

// Classical WENO has no polynomial, so the source's nodes come from CWENOZ of the same order.
Scheme with_polynomial(Scheme scheme) {
  if (info(scheme).has_polynomial) return scheme;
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
    if (redoing && scheme == settings.scheme) options.courant = face_weight;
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
      faces_(plan(settings.scheme, problem, settings, dx_, false)),
      redone_faces_(plan(settings.scheme, problem, settings, dx_, true)),
      nodes_(has_source_ ? plan(with_polynomial(settings.scheme), problem, settings, dx_, false)
                         : faces_),
      pencil_(faces_, {.cells = chunk_cells + 2 * least_cells, .fields = fields_}),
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

Index Rates::reconstruct(Fields state, Index count, std::span<const Fields> states,
                         bool redoing) const {
  if (!has_source_ && !redoing) {
    const auto rows = [&](Fields fields) {
      return std::array{fields[0], fields[fields_ / 2], fields[fields_ - 1]};
    };
    if (pencil_(rows(state).data(), rows(states[0]).data(), rows(states[1]).data(), count) == 0)
      return 0;
  }
  const int radius = faces_.radius();
  const Block<const double> averages(state.data - radius, {fields_, count + Index{2} * radius},
                                     {state.pitch, 1});
  const auto block = [&](Fields fields) {
    return Block<double>(fields.data, {fields_, count}, {fields.pitch, 1});
  };
  Outputs<double> faces{.lower = block(states[0]), .upper = block(states[1])};
  Outputs<double> nodes;
  const bool nodes_apart = has_source_ && nodes_.scheme() != faces_.scheme();
  if (has_source_) {
    const Index pitch = states[2].pitch;
    (nodes_apart ? nodes : faces).values = {
        states[2].data, {gauss_nodes, fields_, count}, {fields_ * pitch, pitch, 1}};
  }
  const auto run = [&] {
    return (redoing ? redone_faces_ : faces_).run(averages, 1, faces) +
           (nodes_apart ? nodes_.run(averages, 1, nodes) : 0);
  };
  if (run() == 0) return 0;

  // The first and last cells belong to other chunks, so the rare limited ones must be told apart.
  std::uint8_t marks[2][3][chunk_cells + 2 * least_cells] = {};
  faces.limited = {marks[0][0], {fields_, count}, {std::ssize(marks[0][0]), 1}};
  nodes.limited = {marks[1][0], faces.limited.extents, faces.limited.strides};
  run();
  Index limited = 0;
  for (Index i = 1; i < count - 1; ++i) limited += marks[0][0][i] | marks[1][0][i];
  return limited;
}

Index Rates::compute(Fields state, Index first, Index count, Fields rate, GridArray& scratch,
                     bool redoing) {
  // Place 0 of the scratch is the cell before the chunk, whose upper face the chunk needs.
  const Fields means{state.data + first - 1, state.pitch};
  std::array<Fields, 2 + gauss_nodes> all_states;  // the faces, then the nodes
  for (int k = 0; k < std::ssize(all_states); ++k) all_states[k] = scratch.at(0, k * fields_);
  const std::span<Fields> states(all_states.data(), has_source_ ? all_states.size() : 2);
  const Index limited = reconstruct(means, count + 2, states, redoing);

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
