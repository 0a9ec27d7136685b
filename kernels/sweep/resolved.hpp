// Which cells are resolved: the test of the lean scheme that has the stencil's width. A resolved
// cell is not projected, and a resolved face needs no eigenvectors. The gas's kernels, its limit
// and the fluxes all call this.
#pragma once

#include "kernels/sweep/equal_cells.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <int Radius>
using LeanStencils = typename std::conditional_t<
    Radius == 2, schemes::Lean5,
    std::conditional_t<Radius == 3, schemes::Lean7, schemes::Lean9>>::Stencils;

// Returns visit<Radius>() for the radius of a lean scheme.
CWENO_INLINE auto with_lean_radius(int radius, const auto& visit) {
  if (radius == 3) return visit.template operator()<3>();
  if (radius == 2) return visit.template operator()<2>();
  return visit.template operator()<4>();
}

// The test for data of any size: it is made in a unit in which its squares are in range.
template <int Radius>
[[gnu::noinline, gnu::flatten]] Mask is_resolved_in_any_range(const Array<V, 2 * Radius + 1>& u,
                                                              Real root_epsilon) {
  auto fits = detail::fit_uniform<LeanStencils<Radius>>(u);
  const V amplitude =
      larger(larger(magnitude(fits.slots[0]), magnitude(fits.slots[1])),
             larger(magnitude(fits.slots[2 * Radius - 2]), magnitude(fits.slots[2 * Radius - 1])));
  const V scale = detail::safe_scale(amplitude, V(root_epsilon));
  for (V& coefficient : fits.slots.items) coefficient = coefficient * scale;
  const V epsilon = detail::epsilon_from(V(root_epsilon) * scale);
  return detail::indicators_of<detail::Differences<>>(fits, u[Radius] * scale, epsilon)[0] <= V(0);
}

// Tests the stencil of which average(j) is cell j, and clears the lanes that fail in `resolved`.
// If any is left, it calls take_top(faces) with those of the widest polynomial.
template <int Radius>
CWENO_INLINE void test_stencil(const auto& average, Real root_epsilon, const auto& take_top,
                               Mask& resolved) {
  using Basis = detail::Differences<>;
  auto u = array_of<-Radius, Radius + 1>(average);
  auto fits = detail::fit_uniform<LeanStencils<Radius>>(u);
  if (!all(margin_of<Basis>(fits, u[Radius], V(root_epsilon)) >= V(0))) {
    auto s = detail::indicators_of<Basis>(fits, u[Radius], detail::epsilon_from(V(root_epsilon)));
    if (all(is_ordinary(s.reference, s.reference))) [[likely]] {
      resolved = resolved && s[0] <= V(0);
    } else {
      // The fits are found again, so that none has to be kept across this call.
      resolved = resolved && is_resolved_in_any_range<Radius>(
                                 array_of<-Radius, Radius + 1>(average), root_epsilon);
      u = array_of<-Radius, Radius + 1>(average);
      fits = detail::fit_uniform<LeanStencils<Radius>>(u);
    }
    if (!any(resolved)) return;
  }
  take_top(top_faces(fits, u[Radius]));
}

// The cells of the vector at i in which every line is resolved. Row `middle` is the middle of the
// stencils. With `gives_faces`, those cells get the faces of the widest polynomial.
template <int Radius>
CWENO_INLINE Mask resolved_in_every_line(Lines lines, int middle, Index i, Real root_epsilon,
                                         bool gives_faces) {
  Mask resolved = all_lanes();
  for (const Line<Real>& line : lines) {
    const Rows<const Real> u{opaque(line.averages[middle] + i), line.averages.pitch};
    test_stencil<Radius>([&](int j) { return load_once(u[j]); }, root_epsilon,
                         [&](const detail::Faces<V>& faces) {
                           if (gives_faces) store_faces(line, i, faces);
                         },
                         resolved);
    if (!any(resolved)) break;
  }
  return resolved;
}

// The test takes any stencil as equal cells about their middle one. Epsilon has a meaning only
// where they really are so.
CWENO_INLINE Real root_epsilon_of_test(const SweptCells<Real>& cells) {
  return cells.are_equal() ? cells.request->parameters->root_epsilon : 0;
}

// For up to 64 vectors. `unresolved` gets 1 or 0 for each cell.
[[gnu::flatten]] inline Unresolved find_unresolved(const SweptCells<Real>& cells, bool gives_faces,
                                                   Real* unresolved) {
  const Real root_epsilon = root_epsilon_of_test(cells);
  return with_lean_radius((cells.reach.last - cells.reach.first) / 2, [&]<int Radius>() {
    const int middle = cells.reach.first + Radius;
    Unresolved vectors{};
    std::uint64_t bit = 1;
    for_each_vector(cells.first, cells.end, [&, lines = cells.lines](Index i) {
      const Mask resolved =
          resolved_in_every_line<Radius>(lines, middle, i, root_epsilon, gives_faces);
      store(unresolved + i, select(resolved, V(0), V(1)));
      vectors.partly |= all(resolved) ? 0 : bit;
      vectors.wholly |= any(resolved) ? 0 : bit;
      bit <<= 1U;
    });
    return vectors;
  });
}

// The same for one vector, on a rare path.
[[gnu::noinline]] inline Mask resolved_at(const SweptCells<Real>& cells, Index i) {
  if (!cells.reach.has_lean_test()) return no_lanes();
  SweptCells<Real> vector = cells;
  vector.first = i;
  vector.end = i + width;
  Real unresolved[width];
  find_unresolved(vector, false, origin_of(unresolved, i));
  return load(unresolved) == V(0);
}

}  // namespace cweno::kernels::inline CWENO_PATH
