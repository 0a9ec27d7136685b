// Each scheme's steps for one vector, as a function of its own, for scripts/operations to count.
#include "cweno/schemes/all.hpp"
#include "kernels/steps.hpp"

namespace cweno::kernels {

template <class S>
CWENO_INLINE void one_vector(const double* u, const LaneParameters<double>& own, double* out) {
  constexpr int width = lanes<double>;
  auto fits = EqualCells<double, typename S::Stencils>::fit({u, 1}, 0);
  auto indicators = detail::indicators_of(fits, own.root_epsilon);
  emit_faces(out, out + width, load(u), fits, weigh<S>(indicators, own, detail::OwnPower<S>{}), own,
             Vector<double>(1));
  store(out + 2 * width, spread_of(indicators));
}

#define CWENO_ONE_VECTOR(id, name, Struct)                                                \
  extern "C" [[gnu::flatten]] void id(const double* u, const LaneParameters<double>& own, \
                                      double* out) {                                      \
    one_vector<schemes::Struct>(u, own, out);                                             \
  }
CWENO_SCHEMES(CWENO_ONE_VECTOR)

}  // namespace cweno::kernels
