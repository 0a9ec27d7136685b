#include "apps/cli/quad.hpp"

#include "cweno/cell.hpp"

namespace cweno::cli {
namespace {

template <class S>
QuadResult faces_of(const Options& options, const Quad* centre) {
  if constexpr (detail::has_weights<S>) {
    const auto [lower, upper] = CellReconstructor<S, Quad>(options.weights).faces(centre);
    return {lower, upper, S::defaults.m, S::defaults.l};
  } else {
    detail::check_no_weights(options.weights);
    const auto [lower, upper] = CellReconstructor<S, Quad>(options.clamping()).faces(centre);
    return {lower, upper, 0, 0};
  }
}

#define CWENO_FACES(id, name, Struct) faces_of<schemes::Struct>,
constexpr QuadResult (*by_scheme[])(const Options&, const Quad*) = {CWENO_SCHEMES(CWENO_FACES)};

}  // namespace

QuadResult quad_faces(Scheme scheme, const Options& options,
                      const std::function<Quad(int)>& average) {
  const int radius = info(scheme).radius;
  std::vector<Quad> stencil(info(scheme).order);
  for (int j = -radius; j <= radius; ++j) stencil[radius + j] = average(j);
  return by_scheme[static_cast<int>(scheme)](options, &stencil[radius]);
}

}  // namespace cweno::cli
