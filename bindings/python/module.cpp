// cweno._core, which the package in python/cweno wraps.
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "apps/solver/request.hpp"
#include "bindings/python/plan.hpp"

namespace nb = nanobind;

namespace cweno::python {
namespace {

using solver::Column;
using solver::Request;
using solver::Solution;

Solution solve_interruptibly(const Request& request, int threads) {
  using Clock = std::chrono::steady_clock;
  auto [problem, settings] = interpret(request);
  const auto pool = shared_pool(threads);
  settings.pool = pool.get();
  PyThreadState* state = PyThreadState_Get();
  settings.progress = [state, last = Clock::now()](double /*time*/) mutable {
    if (Clock::now() - last < std::chrono::milliseconds(50)) return;
    restore_gil(state);
    const std::exception_ptr signal =
        PyErr_CheckSignals() != 0 ? std::make_exception_ptr(nb::python_error()) : nullptr;
    PyEval_SaveThread();
    if (signal) std::rethrow_exception(signal);
    last = Clock::now();
  };
  return without_gil(
      [&problem = problem, &settings = settings] { return solve(problem, settings); });
}

void bind_solver(nb::module_& module) {
  nb::class_<Request>(module, "Request")
      .def(nb::init<>())
      .def_rw("problem", &Request::problem)
      .def_rw("scheme", &Request::scheme)
      .def_rw("variables", &Request::variables)
      .def_rw("runge_kutta", &Request::runge_kutta)
      .def_rw("everywhere", &Request::everywhere)
      .def_rw("cells", &Request::cells)
      .def_rw("cfl", &Request::cfl)
      .def_rw("time", &Request::time)
      .def_rw("weights", &Request::weights)
      .def_rw("length_scale", &Request::length_scale)
      .def_rw("value_scale", &Request::value_scale)
      .def_rw("left", &Request::left)
      .def_rw("right", &Request::right)
      .def_rw("domain", &Request::domain)
      .def_rw("jump", &Request::jump)
      .def_rw("gamma", &Request::gamma)
      .def_rw("equation", &Request::equation)
      .def_rw("ends", &Request::ends)
      .def_rw("geometry", &Request::geometry)
      .def_rw("initial", &Request::averages);
  module.def("solve", [](const Request& request, int threads) {
    const Solution s = solve_interruptibly(request, threads);
    nb::list columns;
    for (const Column& c : s.columns)
      columns.append(nb::make_tuple(c.name, c.values, c.exact, c.l1_error, c.max_error));
    nb::dict drift;
    for (const auto& [name, change] : s.drift) drift[name.c_str()] = change;
    return nb::make_tuple(s.x, columns, s.steps, s.redone_steps, s.limited_cells, s.ssp_steps,
                          drift);
  });
}

}  // namespace
}  // namespace cweno::python

NB_MODULE(_core, module) {
  using namespace cweno;
  module.def("version", version);
  module.def("isa", [] { return name(choose_isa()); });
  module.def("problems", solver::problem_names);
  module.def("schemes", [] {
    nb::list rows;
    for (const SchemeInfo& s : all_schemes())
      rows.append(nb::make_tuple(s.name, s.order, s.radius, s.has_polynomial, s.stretches));
    return rows;
  });
  module.def("takes_masks",
             [](std::string_view scheme) { return info(scheme_named(scheme)).every_feature; });
  module.def("terms", [](std::string_view scheme, int dimensions) {
    return box_terms(scheme_named(scheme), dimensions);
  });
  module.def("gauss", [](int n) {
    const Samples rule = Samples::gauss(n);
    return std::pair{rule.positions(), rule.weights()};
  });
  python::bind_plan(module);
  python::bind_solver(module);
}
