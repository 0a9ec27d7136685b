#include "apps/solver/request.hpp"

#include "cweno/by_name.hpp"

namespace cweno::solver {
namespace {

using detail::misuse;

template <class Enum, class... Names>
Enum named(const char* what, const std::string& name, Names... names) {
  return static_cast<Enum>(
      detail::index_named(what, name, std::array<std::string_view, sizeof...(names)>{names...}));
}

Problem custom_problem(Request& r) {
  if (!r.time) misuse("time is not set, but the problem \"", r.problem, "\" needs it");
  const auto [lower, upper] = r.domain.value_or(std::array{0.0, 1.0});
  Problem p;
  p.gamma = r.gamma.value_or(p.gamma);
  if (r.problem == "riemann") {
    if (!r.left || !r.right)
      misuse("left or right is not set, but a Riemann problem needs both states");
    if (r.jump && !(lower < *r.jump && *r.jump < upper))
      misuse("jump is ", *r.jump, ", but must be inside the domain, from ", lower, " to ", upper);
    const auto state = [](const std::array<double, 3>& s) { return GasState{s[0], s[1], s[2]}; };
    p = riemann_problem(state(*r.left), state(*r.right), *r.time,
                        r.jump.value_or((lower + upper) / 2), p.gamma);
  } else {
    if (r.averages.empty() || !r.equation)
      misuse("initial or equation is not set, but the problem \"file\" needs both");
    if (r.cells)
      misuse("cells is ", *r.cells, ", but must not be set: the initial averages decide it");
    p.equation = named<Equation>("equation", *r.equation, "advection", "burgers", "euler");
    p.averages = std::move(r.averages);
  }
  p.lower = lower;
  p.upper = upper;
  if (r.geometry)
    p.geometry = named<Geometry>("geometry", *r.geometry, "planar", "cylindrical", "spherical");
  p.ends = named<Ends>("ends", r.ends.value_or("open"), "periodic", "open", "wall");
  if (p.ends != Ends::open || p.geometry != Geometry::planar) p.exact = nullptr;
  return p;
}

}  // namespace

std::pair<Problem, Settings> interpret(Request r) {
  std::vector<std::string_view> names = problem_names();
  names.insert(names.end(), {"riemann", "file"});
  const bool custom = detail::index_named("problem", r.problem, names) >= std::ssize(names) - 2;
  const auto refuse = [&](bool given, const char* what) {
    if (given) misuse(what, " is set, but does not apply to the problem \"", r.problem, "\"");
  };
  refuse(r.problem != "riemann" && (r.left || r.right || r.jump), "left, right or jump");
  refuse(r.problem != "file" && (r.equation || !r.averages.empty()), "equation or initial");
  refuse(!custom && (r.domain || r.gamma || r.ends || r.geometry),
         "domain, gamma, ends or geometry");

  Problem p = custom ? custom_problem(r) : problem_named(r.problem);
  p.time = r.time.value_or(p.time);
  p.cfl = r.cfl.value_or(p.cfl);
  p.projects_everywhere = p.projects_everywhere || r.everywhere;
  NamedOptions options;
  options.set("weights", r.weights.value_or(p.weights.is_paper ? "paper" : "scale-free"));
  options.set("length_scale", r.length_scale.value_or(1));
  options.set("value_scale", r.value_scale.value_or(1));
  p.weights = options.options().weights;
  // clamp7 ignores a problem's own weights, but those that the user asks for are a mistake.
  if (!info(scheme_named(r.scheme)).has_weights &&
      (r.weights == "paper" || r.length_scale || r.value_scale))
    detail::misuse("weights, length_scale or value_scale is set, but clamp7 has no weights");
  return {std::move(p), Settings{.scheme = scheme_named(r.scheme),
                                 .cells = r.cells.value_or(Settings{}.cells),
                                 .variables = named<Variables>("variables", r.variables,
                                                               "characteristic", "conservative"),
                                 .runge_kutta = r.runge_kutta}};
}

}  // namespace cweno::solver
