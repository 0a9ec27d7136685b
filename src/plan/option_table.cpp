// Every option, once. C, Python and the command read this table as they run, and the build writes
// Fortran's keyword arguments from it. Those are also positional, so add at the end.
#include <cmath>

#include "cweno/by_name.hpp"

namespace cweno {
namespace {

using detail::misuse;
using enum OptionInfo::Type;
using enum OptionInfo::Topic;

struct Value {
  std::string_view text{};
  std::span<const double> numbers{};

  [[nodiscard]] double number() const { return numbers[0]; }
  [[nodiscard]] int whole(std::size_t k = 0) const { return static_cast<int>(numbers[k]); }
  [[nodiscard]] std::vector<double> list() const { return {numbers.begin(), numbers.end()}; }
};

struct Option {
  OptionInfo info;
  void (*set)(Options&, Value);
  std::string_view one_of{};  // options that have this in common exclude each other
};

IdealGas& gas_of(Options& options) {
  return options.gas ? *options.gas : options.gas.emplace();
}

std::vector<std::array<Boundary, 2>> rules_by_axis(std::string_view list) {
  std::vector<std::array<Boundary, 2>> rules;
  for (std::size_t from = 0; from <= list.size();) {
    const std::string_view pair = list.substr(from, list.find(',', from) - from);
    rules.push_back({boundary_named(pair.substr(0, pair.find('/'))),
                     boundary_named(pair.substr(pair.find('/') + 1))});
    from += pair.size() + 1;
  }
  return rules;
}

// clang-format off
constexpr Option table[] = {
    {{"weights", text, weights, "scale-free or paper: how the nonlinear weights are set"},
     [](Options& o, Value v) {
       constexpr std::string_view names[] = {"scale-free", "paper"};
       o.weights.is_paper = detail::index_named("weights", v.text, names) == 1;
     }},
    {{"boundary", text, grid, "extend, periodic, mirror, one-sided, or ghost if the input has ghost cells"},
     [](Options& o, Value v) { o.boundary = boundary_named(v.text); }},
    {{"isa", text, results, "Forces an instruction set: avx512, avx2, avx, sse2, neon or portable"},
     [](Options& o, Value v) { o.isa = isa_named(v.text); }},
    {{"dx", number, grid, "Paper weights: the width of a cell"},
     [](Options& o, Value v) { o.weights.dx = v.number(); }},
    {{"length_scale", number, weights, "Paper weights: h = dx / length_scale"},
     [](Options& o, Value v) { o.weights.length_scale = v.number(); }},
    {{"value_scale", number, weights, "Paper weights: the size of the data"},
     [](Options& o, Value v) { o.weights.value_scale = v.number(); }},
    {{"m", number, weights, "Paper weights: epsilon = h^m"},
     [](Options& o, Value v) { o.weights.m = v.number(); }},
    {{"l", whole, weights, "The exponent of the weights, from 1 to 8"},
     [](Options& o, Value v) { o.weights.l = v.whole(); }},
    {{"r", number, weights, "Paper weights: delta = min(h^r, 0.01)"},
     [](Options& o, Value v) { o.weights.r = v.number(); }},
    {{"epsilon", number, weights, "Epsilon itself, in the squared unit of the data"},
     [](Options& o, Value v) { o.weights.epsilon = v.number(); }},
    {{"linear", numbers, weights, "The candidates' linear weights"},
     [](Options& o, Value v) { o.weights.linear = v.list(); }},
    {{"floor", number, results, "Keeps the results at or above this"},
     [](Options& o, Value v) { o.floor = v.number(); }},
    {{"ceiling", number, results, "Keeps the results at or below this"},
     [](Options& o, Value v) { o.ceiling = v.number(); }},
    {{"at", numbers, results, "Samples at these positions, in cell widths from -0.5 to 0.5"},
     [](Options& o, Value v) { o.samples = Samples::at(v.list()); }, "samples"},
    {{"gauss", whole, results, "Samples at this many Gauss-Legendre nodes"},
     [](Options& o, Value v) { o.samples = Samples::gauss(v.whole()); }, "samples"},
    {{"parts", whole, results, "Samples that are the averages over this many equal parts of a cell"},
     [](Options& o, Value v) { o.samples = Samples::parts(v.whole()); }, "samples"},
    {{"edges", numbers, grid, "A stretched grid: one more edge than the input has cells"},
     [](Options& o, Value v) { o.edges = v.list(); }},
    {{"upper_boundary", text, grid, "The rule at the upper end, if it is not that of the lower"},
     [](Options& o, Value v) { o.upper_boundary = boundary_named(v.text); }},
    {{"odd", indices, fields, "The fields that a mirror negates"},
     [](Options& o, Value v) { o.odd.assign(v.numbers.begin(), v.numbers.end()); }},
    {{"floors", numbers, fields, "A floor for each field; minus infinity for none"},
     [](Options& o, Value v) { o.floors.assign(v.numbers.begin(), v.numbers.end()); }},
    {{"ceilings", numbers, fields, "A ceiling for each field; infinity for none"},
     [](Options& o, Value v) { o.ceilings.assign(v.numbers.begin(), v.numbers.end()); }},
    {{"monotone", flag, results, "Keeps the results within the range of the cell and its neighbours"},
     [](Options& o, Value v) { o.monotone = v.whole() == 1; }},
    {{"courant", number, results, "Keeps the limits after a step at this CFL number, below 0.5"},
     [](Options& o, Value v) { o.courant = v.number(); }},
    {{"whole_cell", flag, results, "Keeps the limits everywhere inside the cell"},
     [](Options& o, Value v) { o.whole_cell = v.whole() == 1; }},
    {{"shared", flag, fields, "One set of weights, and one limiting factor, for all the fields"},
     [](Options& o, Value v) { o.shared = v.whole() == 1; }},
    {{"gamma", number, fields, "The fields are an ideal gas, with this ratio of specific heats"},
     [](Options& o, Value v) { gas_of(o).gamma = v.number(); }},
    {{"normal", index, fields, "A gas: which momentum or velocity points along the axis"},
     [](Options& o, Value v) { gas_of(o).normal = v.whole(); }},
    {{"primitive", flag, fields, "A gas: the fields are density, velocities and pressure"},
     [](Options& o, Value v) { gas_of(o).primitive = v.whole() == 1; }},
    {{"characteristic", flag, fields, "A gas: reconstructs its waves; on unless set"},
     [](Options& o, Value v) { gas_of(o).characteristic = v.whole() == 1; }},
    {{"scalars", whole, fields, "A gas: how many passive fields follow its own"},
     [](Options& o, Value v) { gas_of(o).scalars = v.whole(); }},
    {{"positive", number, fields, "A gas: the least share of the mean's density and pressure"},
     [](Options& o, Value v) { gas_of(o).positive = v.number(); }},
    {{"input", text, grid, "averages; points at the cells' centres; or nodes, for their derivatives"},
     [](Options& o, Value v) {
       constexpr std::string_view names[] = {"averages", "points", "nodes"};
       o.input = static_cast<Input>(detail::index_named("input", v.text, names));
     }},
    {{"spacing", number, grid, "The distance between evenly spaced nodes"},
     [](Options& o, Value v) { o.spacing = v.number(); }},
    {{"geometry", text, grid, "planar, cylindrical or spherical: averages weighted by 1, r or r^2"},
     [](Options& o, Value v) {
       constexpr std::string_view names[] = {"planar", "cylindrical", "spherical"};
       o.geometry = static_cast<Geometry>(detail::index_named("geometry", v.text, names));
     }},
    {{"thin", number, grid, "Columns: a layer under this share of the whole is not fitted; 1e-9 unless set"},
     [](Options& o, Value v) { o.thin = v.number(); }},
    {{"dimensions", whole, axes, "2 or 3: one polynomial over that many dimensions, from the call's axis"},
     [](Options& o, Value v) { o.dimensions = v.whole(); }},
    {{"axis_boundaries", text, axes, "A rule or LOWER/UPPER for each axis, as in periodic,mirror/extend"},
     [](Options& o, Value v) { o.axis_boundaries = rules_by_axis(v.text); }},
    {{"axis_odd", indices, axes, "Pairs of an axis and a field that its mirrors negate"},
     [](Options& o, Value v) {
       if (v.numbers.size() % 2 != 0) misuse("axis_odd has an odd count, but must hold pairs");
       o.axis_odd.clear();
       for (std::size_t k = 0; k < v.numbers.size(); k += 2) o.axis_odd.push_back({v.whole(k), v.whole(k + 1)});
     }},
    {{"axis_parts", wholes, axes, "The factor of refinement on each axis"},
     [](Options& o, Value v) { o.axis_parts.assign(v.numbers.begin(), v.numbers.end()); }, "samples"},
    {{"positions", numbers, axes, "Samples over several axes: the coordinates of one after another"},
     [](Options& o, Value v) { o.positions = v.list(); }, "samples"},
    {{"face_gauss", whole, axes, "Samples over several axes: this many Gauss nodes each way on every face"},
     [](Options& o, Value v) { o.face_gauss = v.whole(); }, "samples"},
};
// clang-format on

constexpr int option_count = std::size(table);
static_assert(option_count <= 64, "NamedOptions keeps one bit for each");

template <class Member>
constexpr auto column(Member member) {
  std::array<decltype(member(table[0])), option_count> all{};
  for (int k = 0; k < option_count; ++k) all[k] = member(table[k]);
  return all;
}

constexpr auto infos = column([](const Option& option) { return option.info; });
constexpr auto names = column([](const Option& option) { return option.info.name; });

constexpr std::string_view form_of(OptionInfo::Type type) {
  return type == text                                           ? "text"
         : type == numbers || type == wholes || type == indices ? "a list"
                                                                : "one number";
}

void apply(std::string_view name, OptionInfo::Type form, Value value, Options& options,
           std::uint64_t& given) {
  const int row = detail::index_named("name", name, names);
  const auto& [info, set, one_of] = table[row];
  if (form_of(form) != form_of(info.type))
    misuse(name, " is given ", form_of(form), ", but takes ", form_of(info.type));
  if (form == numbers && value.numbers.empty()) misuse(name, " is empty, but must hold a number");
  for (const double x : value.numbers) {
    if (info.type == flag && x != 0 && x != 1) misuse(name, " is ", x, ", but must be 0 or 1");
    if (info.type != number && info.type != numbers && !(std::abs(x) < 1e9 && x == std::floor(x)))
      misuse(name, " is ", x, ", but must be a whole number");
  }
  for (int other = 0; other < option_count && !one_of.empty(); ++other) {
    if (other != row && (given >> other & 1U) != 0 && table[other].one_of == one_of)
      misuse(names[other], " and ", name, " are both set, but a plan takes one of them");
  }
  set(options, value);
  given |= std::uint64_t{1} << row;
}

}  // namespace

std::span<const OptionInfo> all_options() {
  return infos;
}

void NamedOptions::set(std::string_view name, std::string_view text) {
  apply(name, OptionInfo::Type::text, {.text = text}, options_, given_);
}

void NamedOptions::set(std::string_view name, double number) {
  apply(name, OptionInfo::Type::number, {.numbers{&number, 1}}, options_, given_);
}

void NamedOptions::set(std::string_view name, std::span<const double> numbers) {
  apply(name, OptionInfo::Type::numbers, {.numbers = numbers}, options_, given_);
}

}  // namespace cweno
