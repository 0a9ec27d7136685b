// Rows of finite-difference fluxes for a 3D gas, beside a hand-written loop.
#include <cmath>

#include "bench/workloads.hpp"
#include "bench/yardsticks.hpp"

namespace cweno::bench {
namespace {

using Values = std::vector<double>;

Values gas_row(Data data, Index points) {
  const Values x = sample_data(data, 5 * points);
  Values q(5 * points);
  for (Index i = 0; i < points; ++i) {
    const auto at = [&](int f) {
      return data == Data::smooth ? std::sin(0.1 * static_cast<double>(i) + f)
                                  : std::sin(3 * x[f * points + i]);
    };
    q[i] = 2 + at(0) / 2;
    q[4 * points + i] = 5 + at(4);
    for (int f = 1; f < 4; ++f) {
      q[f * points + i] = q[i] * at(f) / 2;
      q[4 * points + i] += q[i] * at(f) * at(f) / 8;
    }
  }
  return q;
}

Work pencil_work(const Reconstructor<double>& plan, Data data, const std::shared_ptr<Values>& out) {
  const Index ghosts = plan.radius() + 1, points = flux_row + 2 * ghosts;
  return {flux_row + 1.0,
          [=, q = gas_row(data, points),
           row = FluxPencil(plan, {.cells = flux_row, .fields = 5, .field_stride = points})] {
            row({&q[ghosts], out->data()});
          }};
}

}  // namespace

std::map<std::string, Work> flux_works(Isa isa) {
  std::map<std::string, Work> works;
  const auto out = std::make_shared<Values>(5 * (flux_row + 1));
  for (const auto& [suffix, data] :
       {std::pair{std::string(), Data::smooth}, {"-noise", Data::noise}}) {
    const Work& baseline = works["flux-baseline" + suffix] = {
        flux_row + 1.0, [out, q = gas_row(data, flux_row + 6), loop = flux_loop_for(isa)] {
          loop(q.data(), out->data());
        }};
    baseline.run();
    const Values expected = *out;
    pencil_work(
        Reconstructor<double>(Scheme::weno5_z, {.isa = isa, .gas = IdealGas{.everywhere = true}}),
        data, out)
        .run();
    if (!std::ranges::equal(*out, expected,
                            [](double a, double b) { return std::abs(a - b) < 1e-9; }))
      throw std::runtime_error("the baseline's fluxes are not those of weno5-z");
    for (const Scheme scheme : {Scheme::clamp7, Scheme::lean7, Scheme::cwz753})
      works["flux-" + std::string(info(scheme).name) + suffix] =
          pencil_work(Reconstructor<double>(scheme, {.isa = isa, .gas = IdealGas{}}), data, out);
  }
  return works;
}

}  // namespace cweno::bench
