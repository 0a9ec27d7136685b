#include <cmath>
#include <cstdio>
#include <cweno/cell.hpp>
#include <cweno/solver.hpp>

using namespace cweno;

struct Own {
  using Stencils = Blend<Cells<-2, 2>, Cells<-2, 0>, Cells<-1, 1>, Cells<0, 2>>;
  static constexpr Defaults<3> defaults{.m = 2, .l = 2, .linear = {0.1, infinitesimal, 0.1}};
  static auto weigh(const auto& s, const auto& p) {
    return z_weights(combination<2, -1, 0, -1>(s), s, p);
  }
};

int main() try {
  int wrong = 0;
  const auto expect = [&](double found, double expected) {
    wrong += !(std::abs(found - expected) < 1e-6);
  };
  std::vector<double> u{1, 2, 3, 4, 5, 6, 7, 8, 9}, a(3), b(3), c(21), v(6), theta(3);
  std::vector<std::uint8_t> marks(3);
  ThreadPool pool(2, ThreadPool::Pinning::none);
  const Options in_order{
      Weights::paper(0.1, 2, 3), choose_isa(), Boundary::ghost, 0, 6.25, Samples::parts(2), {}};
  const Reconstructor<double> r(scheme_named("cwz753"), in_order);
  const Outputs<double> all{a, b, {}, {}, {c.data(), {7, 3}}, {v.data(), {2, 3}}, theta, marks};
  expect(static_cast<double>(r.run(u, 0, all, &pool)), 1);
  expect(b[2] + c[3] + v[0] + theta[0] + marks[2], 6.25 + 0.5 + 3.75 + 1 + 1);
  r.faces(pool, u, a, b);
  expect(a[0], 3.5);
  expect(r.degree() + r.ghosts_by_face() + info(Scheme::weno7_z).radius, 13);
  expect(static_cast<int>(Scheme::weno7_z), 17);
  expect(order_is_proven(Scheme::cwz753, Weights::paper(0.1)), 1);

  std::vector<double> gas{1, 0.5, 3}, state(3);
  const Reconstructor<double> open(Scheme::wao53, {.boundary = boundary_named("extend")});
  open.characteristic({gas.data(), {3, 1}}, 1, IdealGas{1.4, 0}, {.upper{state.data(), {3, 1}}});
  expect(state[2], 3);
  fill_ghosts(u, 0, 2, Boundary::mirror);
  expect(u[0], 4);

  const double line[] = {1, 2, 3, 4, 5, 6, 7};
  const auto [lower, upper] = CellReconstructor<schemes::Cwz753>().faces(&line[3]);
  expect(upper - lower, 1);
  expect(CellReconstructor<Own, double>(Weights{.l = 3}).polynomial(&line[3], -1)(0.25), 3.75);
  const solver::Solution sod = solver::solve(solver::problem_named("sod"), {.cells = 40});
  expect(sod.columns[0].values[0], 1);
  return wrong;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
