// The eigenvectors of ideal MHD in primitive variables, in the normalisation of Roe and Balsara,
// which stays finite where speeds coincide. The general sweep and the fused kernel both use them,
// through eigensystems.hpp.
#pragma once

#include "kernels/gas/primitive.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// The fields are rho, u, p, the two transverse velocities and the two transverse components of B.
// The normal component is not among them, as no wave changes it.
//
// Let a be the speed of sound, s the sign of the normal field, beta the direction of the transverse
// field and n the direction across that. Speeds are in units of a. With velocities in units of
// a / rho, the pressure in units of a^2 and B in units of a / sqrt(rho), every wave has the unit of
// a density, as in a plain gas, and the right eigenvectors are
//
//              rho      u              p        v . beta         B . beta   v . n   B . n
//   fast -+    alpha_f  -+alpha_f c_f  alpha_f  +-s alpha_s c_s  alpha_s    0       0
//   slow -+    alpha_s  -+alpha_s c_s  alpha_s  -+s alpha_f c_f  -alpha_f   0       0
//   Alfven -+  0        0              0        0                0          +-s     1
//   entropy    1        0              0        0                0          0       0
//
// Since alpha_f^2 + alpha_s^2 = 1 and (alpha_f c_f)^2 + (alpha_s c_s)^2 = 1, the sums and the
// differences of the pairs are rotations of the fields, and the way back is the transpose.
struct MagneticWaves {
  static constexpr int count = 7;
  static constexpr GasForm form = GasForm::magnetic;
  using Vectors = Array<V, count>;

  // The first three have the places of a plain gas's waves.
  enum Wave { fast_down, entropy, fast_up, slow_down, slow_up, alfven_down, alfven_up };
  static constexpr int density = 0, velocity = 1, pressure = 2;
  static constexpr int transverse_velocity = 3, transverse_field = 5, normal_field = 7;

  // Turns a pair of components into those along beta and n, times a factor.
  struct Turn {
    V cosine, sine;

    [[nodiscard]] CWENO_INLINE Array<V, 2> operator()(const V& first, const V& second) const {
      return {{fused(cosine, first, sine * second), less_product(cosine * second, sine, first)}};
    }
  };

  PrimitiveWaves gas;  // the density and the speed of sound, with their inverses
  V alpha_fast, alpha_slow;
  V fast_flow, slow_flow;  // alpha_f c_f and alpha_s c_s
  // The turns toward the waves also halve, since a pair of waves shares each result. Those of the
  // velocity leave out the density.
  Turn velocity_in, field_in;
  Turn velocity_out, field_out;

  CWENO_INLINE void set(const GasStencils& u) {
    const V one(1), half(Real{0.5});
    gas.set(u);

    // b = B / sqrt(rho a^2) has no unit, so its fourth power is in range whatever the data's are.
    const V unit_of_b = sqrt(gas.density * gas.sound_squared);
    const V per_unit = one / unit_of_b;
    const V b_normal = u(normal_field) * per_unit;
    const V b_first = u(transverse_field) * per_unit, b_second = u(transverse_field + 1) * per_unit;
    const V transverse_squared = fused(b_first, b_first, b_second * b_second);
    // Below this, a component's square may have been flushed to zero.
    constexpr Real least = std::numeric_limits<Real>::min() / std::numeric_limits<Real>::epsilon();
    const Mask is_transverse = transverse_squared > V(least);
    const V b_transverse = select(is_transverse, sqrt(transverse_squared), V(0));
    set_speeds(magnitude(b_normal), b_transverse);

    const V per_length = one / b_transverse;
    const V cosine = select(is_transverse, b_first * per_length, one);
    const V sine = select(is_transverse, b_second * per_length, V(0));
    const V sign = select(b_normal < V(0), -one, one);
    const V signed_in = sign * gas.half_per_sound, signed_out = sign * gas.sound_speed;
    const V field_scale_in = (half * gas.density) * per_unit,
            field_scale_out = unit_of_b * gas.volume;
    velocity_in = {cosine * signed_in, sine * signed_in};
    field_in = {cosine * field_scale_in, sine * field_scale_in};
    velocity_out = {cosine * signed_out, -(sine * signed_out)};
    field_out = {cosine * field_scale_out, -(sine * field_scale_out)};
  }

  // With x = |b|^2 - 1, the gap c_f^2 - c_s^2 is sqrt(x^2 + 4 b_t^2), and
  //
  //   alpha_f^2 = (gap - x) / (2 gap),   alpha_s^2 = (gap + x) / (2 gap),   c_f c_s = b_n.
  //
  // The smaller alpha would cancel, so it comes from alpha_f alpha_s = b_t / gap.
  CWENO_INLINE void set_speeds(const V& b_normal, const V& b_transverse) {
    const V one(1), half(Real{0.5});
    const V x = fused(b_transverse, b_transverse, fused(b_normal, b_normal, -one));
    const V gap = sqrt(fused(x, x, V(4) * b_transverse * b_transverse));
    const V per_gap = select(gap > V(0), one / gap, V(0));
    const V larger_alpha = select(gap > V(0), sqrt(fused(half * magnitude(x), per_gap, half)), one);
    const V fast_speed = sqrt(fused(half, x + gap, one));
    const V per_both = one / (larger_alpha * fast_speed);
    const V smaller_alpha = (b_transverse * per_gap) * (fast_speed * per_both);
    alpha_fast = select(x > V(0), smaller_alpha, larger_alpha);
    alpha_slow = select(x > V(0), larger_alpha, smaller_alpha);
    fast_flow = alpha_fast * fast_speed;
    slow_flow = alpha_slow * (b_normal * (larger_alpha * per_both));
  }

  [[nodiscard]] CWENO_INLINE Vectors to_waves(const Vectors& change) const {
    const V p = gas.wave_per_pressure * change[pressure];
    const V u = gas.density * (gas.half_per_sound * change[velocity]);
    auto mach = velocity_in(change[transverse_velocity], change[transverse_velocity + 1]);
    const V v[] = {gas.density * mach[0], gas.density * mach[1]};
    auto b = field_in(change[transverse_field], change[transverse_field + 1]);
    const V fast_even = fused(alpha_fast, p, alpha_slow * b[0]);
    const V slow_even = less_product(alpha_slow * p, alpha_fast, b[0]);
    const V fast_odd = less_product(fast_flow * u, slow_flow, v[0]);
    const V slow_odd = fused(slow_flow, u, fast_flow * v[0]);
    return {{fast_even - fast_odd, fused(V(-2), p, change[density]), fast_even + fast_odd,
             slow_even - slow_odd, slow_even + slow_odd, b[1] + v[1], b[1] - v[1]}};
  }

  [[nodiscard]] CWENO_INLINE Vectors from_waves(const Vectors& w) const {
    const V fast_even = w[fast_up] + w[fast_down], fast_odd = w[fast_up] - w[fast_down];
    const V slow_even = w[slow_up] + w[slow_down], slow_odd = w[slow_up] - w[slow_down];
    const V p = fused(alpha_fast, fast_even, alpha_slow * slow_even);
    const V u = fused(fast_flow, fast_odd, slow_flow * slow_odd);
    auto v = velocity_out(gas.volume * less_product(fast_flow * slow_odd, slow_flow, fast_odd),
                          gas.volume * (w[alfven_down] - w[alfven_up]));
    auto b = field_out(less_product(alpha_slow * fast_even, alpha_fast, slow_even),
                       w[alfven_down] + w[alfven_up]);
    return {{w[entropy] + p, gas.sound_speed * (gas.volume * u), gas.sound_squared * p, v[0], v[1],
             b[0], b[1]}};
  }
};

}  // namespace cweno::kernels::inline CWENO_PATH
