// A CWENOZ-AO scheme of the user's own: order 7, falling to 4 and then to 2.
#include <cmath>
#include <cstdio>
#include <cweno/cell.hpp>

using cweno::Cells;

//   cell      -3 -2 -1  0 +1 +2 +3
//   top        x  x  x  x  x  x  x
//   cubics        x  x  x  x          and shifted by one
//   lines            x  x             and shifted by one
struct Cwz742 {
  using Stencils =
      cweno::Blend<Cells<-3, 3>, Cells<-2, 1>, Cells<-1, 2>, Cells<-1, 0>, Cells<0, 1>>;
  static constexpr cweno::Defaults<4> defaults{
      .m = 2, .l = 2, .linear = {0.1, 0.1, cweno::infinitesimal, cweno::infinitesimal}};

  static auto weigh(const auto& indicator, const auto& parameters) {
    const auto tau = cweno::combination<2, -1, -1, 0, 0>(indicator);
    return cweno::z_weights(tau, indicator, parameters);
  }
};

// At the upper face of the cell [0, dx], for exp(x).
double error(double dx) {
  double averages[7];
  for (int j = -3; j <= 3; ++j) averages[j + 3] = std::exp(j * dx) * std::expm1(dx) / dx;
  const cweno::CellReconstructor<Cwz742> cell(cweno::Weights::paper(dx));
  return std::abs(cell.faces(&averages[3]).upper - std::exp(dx));
}

int main() try {
  const double order = std::log2(error(0.1) / error(0.05));
  const double step[] = {0, 0, 0, 0, 1, 1, 1};
  const double beside_step = cweno::CellReconstructor<Cwz742>().faces(&step[3]).upper;
  std::printf("order %.1f on smooth data; %.1e beside a step\n", order, beside_step);
  return order > 6.8 && std::abs(beside_step) < 1e-15 ? 0 : 1;
} catch (const std::exception& failure) {
  std::puts(failure.what());
  return 1;
}
