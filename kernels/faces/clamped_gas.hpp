// Both faces of a gas with clamp7, in one kernel: a few vectors are tested, projected, clamped,
// projected back and checked for positivity while they are at hand. Job::run calls it, and calls
// the limit's scaling only if the check fails.
#pragma once

#include "kernels/gas/eigensystems.hpp"
#include "kernels/limits/gas_limit.hpp"
#include "kernels/sweep/resolved.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <class Eigensystem>
class ClampedGas {
  static constexpr int count = Eigensystem::count;
  static constexpr Reach reach{-3, 3};
  using Differences = Array<V, 6>;
  using Rises = schemes::Clamp7::Rises<V>;
  // Roots and divisions take long, so the eigenvectors of this many vectors are found first.
  static constexpr Index block = 12;

 public:
  [[gnu::noinline, gnu::flatten]] static bool sweep(const SweptCells<Real>& cells,
                                                    const Gas<Real>& given) {
    // In this copy the compiler knows the form, and no store can alias the rest.
    Gas<Real> gas = given;
    gas.form = Eigensystem::form;
    if (gas.form == GasForm::conserved) gas.fields = count;
    const Lines lines = cells.lines;
    const detail::ClampParameters<Real> parameters = cells.request->parameters->clamp;
    const Points faces{true, 0, gas.step_spares_resolved ? 0 : gas.step_weight, nullptr};
    Mask suspect = no_lanes();
    for (Index first = cells.first; first < cells.end; first += block * width) {
      const auto for_each_in_block = [&](const auto& step) {
        for (Index v = 0, i = first; v < block && i < cells.end; ++v, i += width)
          step(v, std::min(i, cells.end - width));
      };
      Mask resolved[block];
      Eigensystem eigensystems[block];
      for_each_in_block([&](Index v, Index i) {
        // The test stores the faces of P7, which stand in the cells that it finds resolved.
        resolved[v] = gas.everywhere ? no_lanes() : resolved_in_every_line<3>(lines, 0, i, 0, true);
        if (!all(resolved[v])) eigensystems[v].set({lines.data(), i, reach, gas});
      });
      for_each_in_block([&](Index v, Index i) {
        if (!all(resolved[v]))
          ClampedGas(lines, gas, parameters, i, resolved[v]).take_waves(eigensystems[v]);
      });
      if (gas.positive == 0) continue;
      for_each_in_block([&](Index v, Index i) {
        const Mask spared = gas.step_spares_resolved ? resolved[v] : no_lanes();
        suspect = suspect || GasLimit(lines, gas, faces, i, spared).is_suspect();
      });
    }
    return any(suspect);
  }

 private:
  ClampedGas(Lines lines, const Gas<Real>& gas, const detail::ClampParameters<Real>& parameters,
             Index i, Mask resolved)
      : lines_(lines), gas_(gas), parameters_(parameters), i_(i), resolved_(resolved) {}

  void take_waves(const Eigensystem& eigensystem) const {
    // The six differences are projected, and not the seven averages.
    auto of_fields = array_of<0, count>([&](int f) { return differences_of(f); });
    Array<Differences, count> of_waves;
    unrolled<0, 6>([&]<int J>() {
      auto waves = eigensystem.to_waves(array_of<0, count>([&](int f) { return of_fields[f][J]; }));
      unrolled<0, count>([&]<int K>() { of_waves[K][J] = waves[K]; });
    });
    Array<V, count> to_average, from_average;
#pragma GCC unroll 3
    for (int k = 0; k < count; ++k) {
      Rises rises = clamp_wave(of_waves[k]);
      to_average[k] = rises.to_average;
      from_average[k] = rises.from_average;
    }
    auto below = eigensystem.from_waves(to_average);
    auto above = eigensystem.from_waves(from_average);
    unrolled<0, count>([&]<int F>() { put(F, {below[F], above[F]}); });
    if constexpr (projects_scalars<Eigensystem>)
      take_scalars({below[0], above[0]});
    else
      take_uncoupled_fields();
  }

  // The remaining fields of a primitive gas need no projection. A transverse velocity is a wave by
  // itself, so it keeps no sign. The zero of a scalar or of the normal field has a meaning.
  void take_uncoupled_fields() const {
    const int end_of_waves = gas_.form == GasForm::magnetic ? count : gas_.fields;
    for (int f = count; f < end_of_waves; ++f) put(f, clamp_wave(differences_of(f)));
    for (int f = end_of_waves; f < std::ssize(lines_); ++f) {
      const V peaks(parameters_.peaks);
      put(f, schemes::Clamp7::rises(
                 differences_of(f), peaks,
                 fused(peaks, magnitude(average(f)), V(parameters_.beyond_the_sign))));
    }
  }

  void take_scalars(const Rises& of_density) const {
    for (int f = count; f < std::ssize(lines_); ++f) {
      const V fraction = average(f) / average(0);
      auto scalar = differences_of(f), density = differences_of(0);
      auto wave = clamp_wave(
          array_of<0, 6>([&](int j) { return scalar_to_wave(fraction, scalar[j], density[j]); }));
      put(f, {scalar_from_wave(fraction, wave.to_average, of_density.to_average),
              scalar_from_wave(fraction, wave.from_average, of_density.from_average)});
    }
  }

  [[nodiscard]] V average(int field) const {
    return load_once(lines_[field].averages.data + i_);
  }

  [[nodiscard]] Differences differences_of(int field) const {
    auto u = load_rows<7>(GasStencils{lines_.data(), i_, reach, gas_}.rows(field).from(-3));
    return array_of<0, 6>([&](int j) { return u[j + 1] - u[j]; });
  }

  // A wave has no meaningful zero, so no sign is kept.
  [[nodiscard]] Rises clamp_wave(const Differences& differences) const {
    return schemes::Clamp7::rises(differences, V(parameters_.peaks), schemes::Clamp7::AnySign{});
  }

  // The resolved cells keep the faces of P7, which the test has stored.
  void put(int field, const Rises& rises) const {
    const V mean = average(field);
    Real* const to_lower = lines_[field].out[lower].data + i_;
    Real* const to_upper = lines_[field].out[upper].data + i_;
    V low = mean - rises.to_average, high = mean + rises.from_average;
    if (any(resolved_)) {
      low = select(resolved_, load(to_lower), low);
      high = select(resolved_, load(to_upper), high);
    }
    store(to_lower, low);
    store(to_upper, high);
  }

  Lines lines_;
  const Gas<Real>& gas_;
  const detail::ClampParameters<Real>& parameters_;
  Index i_;
  Mask resolved_;
};

inline bool sweep_clamped_gas(const SweptCells<Real>& cells, const Gas<Real>& gas) {
  return with_eigensystem(gas, [&]<class E>() { return ClampedGas<E>::sweep(cells, gas); });
}

}  // namespace cweno::kernels::inline CWENO_PATH
