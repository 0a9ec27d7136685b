// Work as hosts give it: their own loops, and limits.
#include <cmath>
#include <cweno/cell.hpp>

#include "bench/workloads.hpp"
#include "bench/yardsticks.hpp"

namespace cweno::bench {
namespace {

using Array = std::shared_ptr<std::vector<double>>;

Array share(std::vector<double> values) {
  return std::make_shared<std::vector<double>>(std::move(values));
}

template <class S>
Work header_only_work(HeaderOnly::Faces loop) {
  const Array u = share(sample_data(Data::smooth, 3 * l1_cells + 64));
  return {l1_cells, [=, cell = CellReconstructor<S, double, 2>()] {
            loop(&(*u)[4], &(*u)[l1_cells + 24], &(*u)[2 * l1_cells + 48], l1_cells, &cell);
          }};
}

// Rising fields, with just enough narrow dips for a limit to catch the share `limited` of the
// cells.
Work fields_work(Isa isa, int fields, Options options, double limited) {
  const Index n = fields == 1 ? l1_cells : 300;
  const Array u = share(std::vector<double>(fields * (n + 6)));
  for (Index i = 0; i < std::ssize(*u); ++i)
    (*u)[i] = (i / (n + 6) == 4 ? 20 : 1) * (2 + std::sin(1e-3 * static_cast<double>(i % (n + 6))));
  const Array out = share(std::vector<double>(2 * fields * n));
  options.isa = isa;
  const Pencil pencil(Reconstructor<double>(Scheme::lean7, options),
                      {.cells = n, .fields = fields, .field_stride = n + 6});
  const auto run = [=] { return pencil(&(*u)[3], out->data(), &(*out)[fields * n]); };
  for (Index cell = 10; static_cast<double>(run()) < limited * static_cast<double>(n); cell += 41) {
    if (cell > n) throw std::runtime_error("a benchmark's limit catches too few cells");
    std::fill_n(&(*u)[cell], 2, 1e-3);
  }
  return {static_cast<double>(fields * n), run};
}

}  // namespace

std::map<std::string, Work> row_works(Isa isa) {
  const auto gas = [](bool primitive, bool projected) {
    return Options{
        .gas = IdealGas{.primitive = primitive, .characteristic = projected, .positive = 0.1}};
  };
  std::map<std::string, Work> works{
      {"header-baseline", faces_work(isa, {.subject = "baseline-weno5-z"})},
      {"header-clamp7", header_only_work<schemes::Clamp7>(header_only_loops(isa).clamp7)},
      {"header-lean7", header_only_work<schemes::Lean7>(header_only_loops(isa).lean7)},
      {"header-cwz753", header_only_work<schemes::Cwz753>(header_only_loops(isa).cwz753)},
      {"limit-bounds", fields_work(isa, 1, {.floor = 0, .ceiling = 4}, 0.01)},
      {"limit-monotone", fields_work(isa, 1, {.monotone = true}, 0.01)},
      {"limit-courant", fields_work(isa, 1, {.floor = 0, .courant = 0.05}, 0.01)},
      {"gas-primitive", fields_work(isa, 5, gas(true, false), 0.01)},
      {"gas-conserved", fields_work(isa, 5, gas(false, false), 0.01)},
      {"gas-projected", fields_work(isa, 5, gas(true, true), 0.01)},
      {"shared", fields_work(isa, 10, {.shared = true}, 0)},
  };
  for (const int fields : {1, 5, 10})
    works["fields-" + std::to_string(fields)] = fields_work(isa, fields, {}, 0);
  return works;
}

}  // namespace cweno::bench
