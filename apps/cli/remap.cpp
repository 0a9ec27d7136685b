#include <algorithm>

#include "apps/cli/columns.hpp"

namespace cweno::cli {
namespace {

template <class T>
void remap_as(const ColumnArguments& a) {
  const bool has_edges = a.widths.empty(), to_edges = a.to_widths.empty();
  const std::string &from = has_edges ? a.edges : a.widths, &to = to_edges ? a.to : a.to_widths;
  if (from.empty() || to.empty())
    detail::misuse("a remap needs --edges or --widths, and --to or --to-widths");
  if (std::ranges::count(std::array{a.file, from, to}, "-") > 1)
    detail::misuse("only one file can be standard input");
  Output output(a.output, {a.file, from, to});
  const Reconstructor<T> plan(scheme_named(a.scheme), a.options.options());
  if (plan.samples().size() > 0) detail::misuse("samples are set, but a remap gives averages");
  const std::vector<double> old_grid =
      read_grid(from, a.edges_column, has_edges ? "--edges-column" : "--widths-column", a.table);
  const std::vector<double> new_grid = read_grid(to, a.to_column, "--to-column", a.table);
  const Averages<T> averages(a);
  if (const std::size_t rows = averages.values.size() + (has_edges ? 1 : 0);
      old_grid.size() != rows)
    detail::misuse(has_edges ? "--edges" : "--widths", " has ", old_grid.size(),
                   " rows, but must have ", rows);
  if (to_edges && new_grid.size() < 2) detail::misuse("--to has 1 row, but must have at least 2");

  const std::ptrdiff_t layers = std::ssize(new_grid) - (to_edges ? 1 : 0);
  const bool has_thickness = a.covered || a.coordinate;
  std::vector<T> results(has_thickness ? 2 * layers : layers);
  Inputs<T> inputs;
  (has_edges ? inputs.edges : inputs.widths) = old_grid;
  (to_edges ? inputs.new_edges : inputs.new_widths) = new_grid;
  if (a.table.missing) inputs.mask = averages.mask;
  if (a.coordinate) inputs.coordinate = averages.coordinate;
  Outputs<T> outputs{.remapped{results.data(), {layers}}};
  if (has_thickness) outputs.covered = {results.data() + layers, {layers}};
  plan.run(averages.values, 0, inputs, outputs);
  output.print("cell,{}{}", a.options.options().totals ? "total" : "average",
               a.coordinate ? ",thickness"
               : a.covered  ? ",covered"
                            : "");
  print_rows(output, results, layers, a.table);
  if (const auto bare = std::ranges::count_if(results, [](T x) { return std::isnan(x); }); bare > 0)
    fmt::print(stderr, "{} of {} new layers are not covered, and are written as missing\n", bare,
               layers);
}

}  // namespace

void remap(const ColumnArguments& arguments) {
  (arguments.precision == "float" ? remap_as<float> : remap_as<double>)(arguments);
}

}  // namespace cweno::cli
