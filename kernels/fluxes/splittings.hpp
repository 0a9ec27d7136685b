// The ways to split the fluxes of a vector of faces: field by field, on the host's eigenvectors or
// on a gas's. The loop in face_loop.hpp makes one for each vector, and calls
//
//   set(row, reach, i, lanes), which returns those of the lanes that it cannot serve;
//   split(row, reach, i, parts), which writes the stencils of both parts;
//   join(row, i, parts, put), after the sweep, which calls put(field, flux).
//
// For a gas with clamp7, clamped.hpp does the work of the last two, on the same waves and speeds.
#pragma once

#include <bit>

#include "kernels/fluxes/parts.hpp"
#include "kernels/fluxes/points.hpp"
#include "kernels/gas/conserved.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// Every field takes the largest speed of all.
struct FieldSplitting {
  V speed;

  Mask set(const FluxRow<Real>& row, Reach reach, Index i, Mask /*lanes*/) {
    speed = largest_over(row.points.fastest + i, reach);
    return no_lanes();
  }

  void split(const FluxRow<Real>& row, Reach reach, Index i, const PartStencils& parts) const {
    const FluxPoints<Real>& points = row.points;
    for (int f = 0; f < points.fields; ++f) {
      const Real *values = points.values[f] + i, *fluxes = points.fluxes[f] + i;
#pragma GCC unroll 8
      for (int j = reach.first; j <= reach.last; ++j)
        parts.at(j).put(f, speed, load(values + j), load(fluxes + j));
    }
  }

  static void join(const FluxRow<Real>& row, Index /*i*/, const PartStencils& parts,
                   const auto& put) {
    for (int f = 0; f < row.points.fields; ++f) put(f, parts.flux(f));
  }
};

// Each wave takes its own speed. The host's matrices are read at the unresolved faces alone, so
// the host need not compute the others.
class MatrixSplitting {
  static constexpr int most_points = max_degree + 2;

 public:
  // A lane that is not wanted reads the matrices of the first one that is.
  Mask set(const FluxRow<Real>& /*row*/, Reach /*reach*/, Index i, Mask lanes) {
    const unsigned wanted = bits_of(lanes);
    are_adjacent_ = all(lanes);
    for (int lane = 0; lane < width; ++lane)
      faces_[lane] = i + ((wanted >> lane & 1U) != 0 ? lane : std::countr_zero(wanted));
    return no_lanes();
  }

  void split(const FluxRow<Real>& row, Reach reach, Index i, const PartStencils& parts) const {
    const FluxPoints<Real>& points = row.points;
    for (int k = 0; k < points.fields; ++k) {
      V values[most_points], fluxes[most_points];
      for (int f = 0; f < points.fields; ++f) {
        const V left = entry(row.left, k, f);
#pragma GCC unroll 8
        for (int j = reach.first; j <= reach.last; ++j) {
          const int n = j - reach.first;
          values[n] = fused(left, load(points.values[f] + i + j), f == 0 ? V(0) : values[n]);
          fluxes[n] = fused(left, load(points.fluxes[f] + i + j), f == 0 ? V(0) : fluxes[n]);
        }
      }
      const V speed = largest_over(points.speeds[k] + i, reach);
#pragma GCC unroll 8
      for (int j = reach.first; j <= reach.last; ++j)
        parts.at(j).put(k, speed, values[j - reach.first], fluxes[j - reach.first]);
    }
  }

  void join(const FluxRow<Real>& row, Index /*i*/, const PartStencils& parts,
            const auto& put) const {
    for (int f = 0; f < row.points.fields; ++f) {
      put(f, sum_over_waves(row.points.fields,
                            [&](int k) { return entry(row.right, f, k) * parts.flux(k); }));
    }
  }

 private:
  [[nodiscard]] V entry(const FaceMatrices<Real>& matrices, int row, int column) const {
    const Real* first = matrices.first + row * matrices.row_pitch + column * matrices.column_pitch;
    if (are_adjacent_ && matrices.face_stride == 1) return load(first + faces_[0]);
    return std::apply(
        [&](auto... face) { return vector_of(first[face * matrices.face_stride]...); }, faces_);
  }

  std::array<Index, width> faces_;
  bool are_adjacent_;
};

// A gas is split on the eigenvectors of the Roe average of the two points beside the face.
template <int Velocities>
class GasSplitting {
  using Waves = ConservedWaves<Velocities>;
  static constexpr int count = Waves::count;

 public:
  Mask set(const FluxRow<Real>& row, Reach reach, Index i, Mask lanes) {
    set_eigenvectors(row, reach, i);
    // Where c^2 is lost in the rounding of the energy, there are no eigenvectors.
    return lanes &&
           !(waves_.sound_speed * waves_.sound_speed > V(64 * Numbers::epsilon()) * waves_.kinetic);
  }

  [[nodiscard]] const Waves& waves() const { return waves_; }

  // Half the speed of each wave. A scalar has that of the entropy wave.
  [[nodiscard]] Array<V, count> speeds(const FluxRow<Real>& row, Reach reach, Index i) const {
    const FluxPoints<Real>& points = row.points;
    const auto speed_of = [&](int k) { return largest_over(points.speeds[k] + i, reach) + rise_; };
    const V down = speed_of(0), drift = speed_of(1), up = speed_of(2);
    // With their own speed, the shear waves would let a planar shock break into stripes.
    const V shear = points.gas.everywhere ? drift : larger(down, up);
    return array_of<0, count>([&](int k) {
      return k == 0 ? down : k == Waves::entropy ? drift : k == count - 1 ? up : shear;
    });
  }

  // A scalar's share of the mass, in the Roe average.
  [[nodiscard]] V fraction_of(const FluxRow<Real>& row, int scalar, Index i) const {
    const auto at = [&](int j) {
      return load(row.points.values[scalar] + i + j) / load(row.points.values[0] + i + j);
    };
    return roe(at(row.rule->below), at(row.rule->above));
  }

  void split(const FluxRow<Real>& row, Reach reach, Index i, const PartStencils& parts) const {
    const FluxPoints<Real>& points = row.points;
    Waves waves = waves_;  // No store can alias this copy.
    auto speed = speeds(row, reach, i);
#pragma GCC unroll 1
    for (int j = reach.first; j <= reach.last; ++j) {
      const auto waves_of = [&](Rows<Real> of) {
        const Rows<Real> point{opaque(of.data + i + j), points.values.pitch};
        return waves.to_waves(array_of<0, count>([&](int f) { return load_once(point[f]); }));
      };
      const PartStencils::Point to = parts.at(j);
      auto values = waves_of(points.values), fluxes = waves_of(points.fluxes);
      unrolled<0, count>([&]<int K>() { to.put(K, speed[K], values[K], fluxes[K]); });
    }
    for (int f = count; f < points.fields; ++f) {
      const V fraction = fraction_of(row, f, i);
      for (int j = reach.first; j <= reach.last; ++j) {
        const auto wave_of = [&](Rows<Real> of) {
          return scalar_to_wave(fraction, load(of[f] + i + j), load(of[0] + i + j));
        };
        parts.at(j).put(f, speed[Waves::entropy], wave_of(points.values), wave_of(points.fluxes));
      }
    }
  }

  void join(const FluxRow<Real>& row, Index i, const PartStencils& parts, const auto& put) const {
    auto flux = waves_.from_waves(array_of<0, count>([&](int k) { return parts.flux(k); }));
    unrolled<0, count>([&]<int F>() { put(F, flux[F]); });
    for (int f = count; f < row.points.fields; ++f)
      put(f, scalar_from_wave(fraction_of(row, f, i), parts.flux(f), flux[0]));
  }

 private:
  [[nodiscard]] V roe(const V& below, const V& above) const {
    return share_below_ * below + share_above_ * above;
  }

  // Roe's c^2 is the average of the points', plus (gamma - 1) / 2 times the product of their shares
  // and the squared jump of velocity.
  void set_eigenvectors(const FluxRow<Real>& row, Reach reach, Index i) {
    const FluxPoints<Real>& points = row.points;
    const Index below = i + row.rule->below, above = i + row.rule->above;
    const V root_below = load(points.root_density + below),
            root_above = load(points.root_density + above);
    const V per_sum = V(1) / (root_below + root_above);
    share_below_ = root_below * per_sum;
    share_above_ = root_above * per_sum;
    V jump(0);
    waves_.set_flow([&](int k) {
      const V low = load(points.velocities[k] + below), high = load(points.velocities[k] + above);
      jump = fused(high - low, high - low, jump);
      return roe(low, high);
    });
    const V sound_squared =
        fused(V((points.gas.gamma - 1) / 2) * (share_below_ * share_above_), jump,
              roe(load(points.sound_squared + below), load(points.sound_squared + above)));
    const V spread = points.gas.everywhere ? V(0) : waves_.spread(reach, [&](int k, int j) {
      return load_once(points.velocities[k] + i + j);
    });
    const V raised = conditioned(sound_squared, spread);
    waves_.set_sound(raised, points.gas.gamma);
    rise_ = any(raised > sound_squared) ? V(Real{0.5}) * (waves_.sound_speed - sqrt(sound_squared))
                                        : V(0);
  }

  Waves waves_;
  V share_below_, share_above_;  // of the two points in the Roe average
  V rise_;  // half of what conditioning has added to c, by which every speed rises
};

}  // namespace cweno::kernels::inline CWENO_PATH
