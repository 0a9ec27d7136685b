// Each scheme's steps for one vector that is weighed, as a function of its own, for
// scripts/operations to count.
#include "kernels/sweep/equal_cells.hpp"

namespace cweno::kernels {

template <class S>
requires(!detail::has_weights<S>) CWENO_INLINE
    void one_vector(const double* u, const Parameters& p, double* out) {
  auto faces = S::faces(load_rows<7>({u - 3, 1}), p.clamp);
  store(out, faces.lower);
  store(out + width, faces.upper);
}

template <class S>
requires detail::has_weights<S> CWENO_INLINE void one_vector(const double* u, const Parameters& p,
                                                             double* out) {
  using Set = typename S::Stencils;
  auto fits = fit_equal_cells<Set>({u, 1});
  auto indicators = detail::indicators_of<detail::Differences<>>(fits, load(u), V(p.root_epsilon));
  auto tuning = tuning_of<S, Set>(p, detail::OwnPower<S>{});
  auto faces = faces_of(load(u), fits, S::weigh(indicators, tuning), tuning.linear);
  store(out, faces.lower);
  store(out + width, faces.upper);
}

#define CWENO_ONE_VECTOR(id, name, Struct)                                                 \
  extern "C" [[gnu::flatten]] void id(const double* u, const Parameters& p, double* out) { \
    one_vector<schemes::Struct>(u, p, out);                                                \
  }
CWENO_SCHEMES(CWENO_ONE_VECTOR)

}  // namespace cweno::kernels
