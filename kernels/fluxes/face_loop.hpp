// The fluxes of a row of faces, which src/fluxes/flux_line.hpp has gathered. Each vector of faces
// is tested. Those that are not resolved are split, go through the scheme, and are joined and
// limited. The scheme is called through a pointer, except for the waves of a gas with clamp7.
//
//                        a resolved face                         any other
//   with no projection   the top, or the scheme field by field   the scheme field by field
//   with one             the top, or the scheme field by field   the scheme wave by wave
//
// The top stands where the rule `takes_top`. A face that has no eigenvectors goes field by field.
#pragma once

#include <cassert>

#include "kernels/fluxes/clamped.hpp"
#include "kernels/fluxes/positive.hpp"
#include "kernels/sweep/resolved.hpp"

namespace cweno::kernels::inline CWENO_PATH {

class FaceLoop {
  static constexpr Index most_vectors = most_faces_in_a_row<Real> / width;

 public:
  static Index mark_unresolved(const FluxRow<Real>& row, std::uint8_t* marks) {
    const FaceLoop loop(row);
    Index count = 0;
    for (Index i = 0; i < row.faces; ++i)
      count += marks[i] = bits_of(loop.unresolved_[i / width]) >> i % width & 1U;
    return count;
  }

  [[gnu::flatten]] static Index find_fluxes(const FluxRow<Real>& row) {
    const FaceLoop loop(row);
    const FluxRule<Real>& rule = *row.rule;
    const Gas<Real>& gas = row.points.gas;
    // These are the faces that go through the scheme field by field.
    Mask by_field[most_vectors];
    for (Index v = 0; v < loop.vectors_; ++v) {
      const Mask unresolved = loop.unresolved_[v];
      by_field[v] = (rule.projects ? no_lanes() : unresolved) ||
                    (rule.takes_top ? no_lanes() : loop.faces_in(v) && !unresolved);
    }
    if (loop.has_unresolved_ && rule.projects) {
      if (gas.fields == 0)
        loop.split_and_join<MatrixSplitting>(loop.unresolved_, rule.for_waves, by_field);
      else
        with_velocities(gas, [&]<int Velocities>() {
          if (rule.clamps) return loop.clamp_waves<Velocities>(by_field);
          loop.split_and_join<GasSplitting<Velocities>>(loop.unresolved_, rule.for_waves, by_field);
        });
    }
    if (std::any_of(by_field, by_field + loop.vectors_, [](Mask lanes) { return any(lanes); }))
      loop.split_and_join<FieldSplitting>(by_field, rule.for_fields, nullptr);
    if (!loop.has_unresolved_ || gas.positive == 0) return 0;
    return with_velocities(gas, [&]<int Velocities>() { return loop.keep_positive<Velocities>(); });
  }

 private:
  explicit FaceLoop(const FluxRow<Real>& row) : row_(row), vectors_(vectors_for(row.faces)) {
    if (row.rule->tests) {
      with_lean_radius(row.rule->reach.last, [&]<int Radius>() { test<Radius>(); });
    } else {
      for (Index v = 0; v < vectors_; ++v) unresolved_[v] = faces_in(v);
      has_unresolved_ = true;
    }
  }

  // The lanes of a vector that are not padding.
  [[nodiscard]] Mask faces_in(Index vector) const {
    return lane_numbers() < V(static_cast<Real>(row_.faces - vector * width));
  }

  // A face is resolved if both parts of every field are, under the largest speed of all. It then
  // has the flux of the widest polynomial.
  template <int Radius>
  [[gnu::noinline, gnu::flatten]] void test() {
    const FluxPoints<Real> points = row_.points;  // No store can alias these copies.
    const Rows<Real> out = row_.out;
    const Real root_epsilon = row_.rule->for_fields.parameters->root_epsilon;
    for (Index v = 0, i = 0; v < vectors_; ++v, i += width) {
      const V speed = largest_over(points.fastest + i, {-Radius - 1, Radius});
      Mask resolved = faces_in(v);
      for (int f = 0; f < points.fields && any(resolved); ++f) {
        const Real *values = points.values[f] + i, *fluxes = points.fluxes[f] + i;
        V plus;
        test_stencil<Radius>(
            [&](int j) { return fused(speed, load(values + j - 1), load(fluxes + j - 1)); },
            root_epsilon, [&](const detail::Faces<V>& faces) { plus = faces.upper; }, resolved);
        if (!any(resolved)) break;
        test_stencil<Radius>(
            [&](int j) { return less_product(load(fluxes - j), speed, load(values - j)); },
            root_epsilon,
            [&](const detail::Faces<V>& faces) { store(out[f] + i, plus + faces.upper); },
            resolved);
      }
      unresolved_[v] = faces_in(v) && !resolved;
      has_unresolved_ = has_unresolved_ || any(unresolved_[v]);
    }
  }

  // The loops over the points are worth unrolling for the reach of order 7.
  static auto with_reach(const FluxRow<Real>& row, const auto& body) {
    const Reach reach = row.rule->reach;
    return reach.first == -4 && reach.last == 3 ? body(Reach{-4, 3}) : body(reach);
  }

  // Returns a splitting for each vector that has faces in `chosen`, and lists those vectors in
  // `vectors`. Roots and divisions take long, so all the splittings are made before any is used.
  // The faces that a splitting cannot serve are added to `declined`, unless that is null.
  template <class Splitting>
  std::span<const Splitting> set_splittings(const FluxRow<Real>& row, const Mask* chosen,
                                            Mask* declined, Index* vectors) const {
    assert(sizeof(Splitting) <= row.rows_of_splittings(row.points.gas) * sizeof(V));
    auto* const splittings = reinterpret_cast<Splitting*>(row.splittings);
    std::size_t count = 0;
    for (Index v = 0; v < vectors_; ++v) {
      if (!any(chosen[v])) continue;
      const Mask unserved = with_reach(row, [&](Reach reach) {
        return splittings[count].set(row, reach, v * width, chosen[v]);
      });
      if (declined != nullptr) declined[v] = declined[v] || unserved;
      vectors[count++] = v;
    }
    return {splittings, count};
  }

  // Returns put(field, flux), which sets these lanes of the vector at face i.
  static auto flux_setter(const FluxRow<Real>& row, Index i, Mask lanes) {
    return [&row, i, lanes](int f, const V& flux) {
      store(row.out[f] + i, select(lanes, flux, load(row.out[f] + i)));
    };
  }

  // Gives their fluxes to the faces of `chosen`, a tile of vectors at a time.
  template <class Splitting>
  [[gnu::noinline, gnu::flatten]] void split_and_join(const Mask* chosen,
                                                      const Request<Real>& request,
                                                      Mask* declined) const {
    const FluxRow<Real> row = row_;
    Index vectors[most_vectors];
    const auto splittings = set_splittings<Splitting>(row, chosen, declined, vectors);
    const Index count = std::ssize(splittings);
    const PartTile tile(row);
    for (Index first = 0; first < count; first += row.tile) {
      const int slots = static_cast<int>(std::min<Index>(row.tile, count - first));
      for (int slot = 0; slot < slots; ++slot) {
        with_reach(row, [&](Reach reach) {
          splittings[first + slot].split(row, reach, vectors[first + slot] * width, tile[slot]);
        });
      }
      tile.sweep(slots, request);
      for (int slot = 0; slot < slots; ++slot) {
        const Index v = vectors[first + slot], i = v * width;
        splittings[first + slot].join(row, i, tile[slot], flux_setter(row, i, chosen[v]));
      }
    }
  }

  // The same for the unresolved faces of a gas with clamp7, a vector at a time.
  template <int Velocities>
  [[gnu::noinline, gnu::flatten]] void clamp_waves(Mask* declined) const {
    const FluxRow<Real> row = row_;
    Index vectors[most_vectors];
    const auto splittings =
        set_splittings<GasSplitting<Velocities>>(row, unresolved_, declined, vectors);
    for (std::size_t k = 0; k < splittings.size(); ++k) {
      const Index v = vectors[k], i = v * width;
      ClampedFlux<Velocities>(row, i).find(splittings[k], flux_setter(row, i, unresolved_[v]));
    }
  }

  template <int Velocities>
  [[nodiscard, gnu::noinline, gnu::flatten]] Index keep_positive() const {
    const FluxRow<Real> row = row_;
    Index limited = 0;
    for (Index v = 0; v < vectors_; ++v) {
      if (!any(unresolved_[v])) continue;
      const Mask changed = PositiveFlux<Velocities>(row, v * width).keep(unresolved_[v]);
      if (any(changed)) limited += std::popcount(bits_of(changed));
    }
    return limited;
  }

  const FluxRow<Real>& row_;
  Index vectors_;
  bool has_unresolved_ = false;
  Mask unresolved_[most_vectors];
};

inline constexpr FluxKernels<Real> flux_kernels{prepare_points, FaceLoop::mark_unresolved,
                                                FaceLoop::find_fluxes};

}  // namespace cweno::kernels::inline CWENO_PATH
