#include "apps/cli/quad.hpp"

#include "cweno/cell.hpp"

namespace cweno::cli {
namespace {

template <class S>
QuadResult faces_of(const Weights& weights, const Quad* centre) {
  const auto [lower, upper] = CellReconstructor<S, Quad>(weights).faces(centre);
  if constexpr (detail::has_weights<S>) return {lower, upper, S::defaults.m, S::defaults.l};
  return {lower, upper, 0, 0};
}

#define CWENO_FACES(id, name, Struct) faces_of<schemes::Struct>,
constexpr QuadResult (*by_scheme[])(const Weights&, const Quad*) = {CWENO_SCHEMES(CWENO_FACES)};

}  // namespace

QuadResult quad_faces(Scheme scheme, const Weights& weights,
                      const std::function<Quad(int)>& average) {
  const int radius = info(scheme).radius;
  std::vector<Quad> stencil(info(scheme).order);
  for (int j = -radius; j <= radius; ++j) stencil[radius + j] = average(j);
  return by_scheme[static_cast<int>(scheme)](weights, &stencil[radius]);
}

}  // namespace cweno::cli
