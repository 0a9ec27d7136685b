// Compiled once for each instruction set.
#include <limits>

#include "apps/solver/gas.hpp"
#include "apps/solver/kernel_set.hpp"
#include "apps/solver/runge_kutta.hpp"

namespace cweno::solver {
namespace {

using detail::fused;
using detail::larger;
using detail::magnitude;
using kernels::load;
using kernels::store;
using V = kernels::Vector<double>;

template <class Body>
[[gnu::flatten]] void each(Index count, const Body& body) {
  kernels::for_each_vector(0, count, body);
}

Gas<V> gas_at(Fields fields, Index i) {
  return {load(fields[0] + i), load(fields[1] + i), load(fields[2] + i)};
}

double largest_lane(const V& x) {
  return std::ranges::max(kernels::lanes_of(x));
}

// At unit speed the flux is the state below the face.
void advection_flux(Fields below, Fields /*above*/, double /*gamma*/, Fields flux, Index count) {
  each(count, [=](Index i) { store(flux.data + i, load(below.data + i)); });
}

void burgers_flux(Fields below, Fields above, double /*gamma*/, Fields flux, Index count) {
  each(count, [=](Index i) {
    const V a = load(below.data + i);
    const V b = load(above.data + i);
    store(flux.data + i,
          V(0.25) * (a * a + b * b) - V(0.5) * larger(magnitude(a), magnitude(b)) * (b - a));
  });
}

struct Flow {
  V velocity;
  V pressure;
  V speed;

  Flow(const Gas<V>& gas, double gamma) {
    const V volume = V(1) / gas.density;
    velocity = gas.momentum * volume;
    pressure = V(gamma - 1) * (gas.energy - V(0.5) * gas.momentum * velocity);
    speed = magnitude(velocity) + kernels::sqrt(V(gamma) * magnitude(pressure * volume));
  }
};

void euler_flux(Fields below, Fields above, double gamma, Fields flux, Index count) {
  each(count, [=](Index i) {
    Gas<V> a = gas_at(below, i);
    Gas<V> b = gas_at(above, i);
    Flow p(a, gamma);
    Flow q(b, gamma);
    const V speed = larger(p.speed, q.speed);
    const auto put = [&](int field, const V& sum, const V& jump) {
      store(flux[field] + i, V(0.5) * fused(-speed, jump, sum));
    };
    put(0, a.momentum + b.momentum, b.density - a.density);
    put(1, fused(a.momentum, p.velocity, p.pressure) + fused(b.momentum, q.velocity, q.pressure),
        b.momentum - a.momentum);
    put(2, p.velocity * (a.energy + p.pressure) + q.velocity * (b.energy + q.pressure),
        b.energy - a.energy);
  });
}

void difference(const double* flux, double inverse_dx, double* rate, Index count) {
  each(count,
       [=](Index i) { store(rate + i, (load(flux + i) - load(flux + i + 1)) * V(inverse_dx)); });
}

void add_source(std::span<const Fields> nodes, Fields factors, double gamma, Fields rate,
                Fields result, Index count) {
  each(count, [=](Index i) {
    Gas<V> sum = gas_at(rate, i);
    for (int k = 0; k < gauss_nodes; ++k) {
      Gas<V> gas = gas_at(nodes[k], i);
      const V factor = -load(factors[k] + i);
      const V outflow = factor * gas.velocity();
      sum.density = fused(factor, gas.momentum, sum.density);
      sum.momentum = fused(outflow, gas.momentum, sum.momentum);
      sum.energy =
          fused(outflow, fused(V(gamma - 1), gas.internal_energy(), gas.energy), sum.energy);
    }
    store(result[0] + i, sum.density);
    store(result[1] + i, sum.momentum);
    store(result[2] + i, sum.energy);
  });
}

// The increments are summed first, so that the state is rounded once.
void sum_stages(const double* start, std::span<const double* const> rates, const double* factors,
                double* state, Index count) {
  detail::unrolled<1, max_stages + 1>([&]<int Terms>() {
    if (rates.size() != Terms) return;
    detail::Array<V, Terms> factor;
    detail::Array<const double*, Terms> rate;
    detail::unrolled<0, Terms>([&]<int K>() {
      factor[K] = V(factors[K]);
      rate[K] = rates[K];
    });
    each(count, [=](Index i) {
      V sum = factor[0] * load(rate[0] + i);
      for (int k = 1; k < Terms; ++k) sum = fused(factor[k], load(rate[k] + i), sum);
      store(state + i, load(start + i) + sum);
    });
  });
}

auto is_finite(const V& size) {
  return size <= V(std::numeric_limits<double>::max());
}

Survey survey_scalar(const double* state, Index count) {
  auto good = V(0) == V(0);
  V speed(0);
  each(count, [&](Index i) {
    const V size = magnitude(load(state + i));
    good = good && is_finite(size);
    speed = larger(size, speed);
  });
  return {kernels::all(good), largest_lane(speed)};
}

Survey survey_gas(Fields state, double gamma, bool with_speed, Index count) {
  auto good = V(0) == V(0);
  V speed(0);
  each(count, [&](Index i) {
    Gas<V> gas = gas_at(state, i);
    good = good && (gas.density > V(0)) && (gas.internal_energy() > V(0)) &&
           is_finite(gas.density + gas.energy);
    if (with_speed) speed = larger(Flow(gas, gamma).speed, speed);
  });
  return {kernels::all(good), largest_lane(speed)};
}

}  // namespace

extern "C" constinit const KernelSet CWENO_TABLE{{advection_flux, burgers_flux, euler_flux},
                                                 difference,
                                                 add_source,
                                                 sum_stages,
                                                 survey_scalar,
                                                 survey_gas};

}  // namespace cweno::solver
