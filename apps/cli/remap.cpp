#include <algorithm>

#include "apps/cli/columns.hpp"

namespace cweno::cli {
namespace {

template <class T>
void remap_as(const ColumnArguments& a) {
  if (std::ranges::count(std::array{a.file, a.edges, a.to}, "-") > 1)
    detail::misuse("only one file can be standard input");
  Output output(a.output, {a.file, a.edges, a.to});
  const Reconstructor<T> plan(scheme_named(a.scheme), a.options.options());
  if (plan.samples().size() > 0) detail::misuse("samples are set, but a remap gives averages");
  const std::vector<double> edges = read_edges(a.edges, a.edges_column, "--edges-column", a.table);
  const std::vector<double> new_edges = read_edges(a.to, a.to_column, "--to-column", a.table);
  const Averages<T> averages(a);
  if (edges.size() != averages.values.size() + 1 || new_edges.size() < 2)
    detail::misuse("--edges has ", edges.size(), " rows and --to has ", new_edges.size(),
                   ", but they must have ", averages.values.size() + 1, " and at least 2");
  std::vector<T> results(new_edges.size() - 1);
  Inputs<T> inputs{.edges = edges, .new_edges = new_edges};
  if (a.table.missing) inputs.mask = averages.mask;
  plan.run(averages.values, 0, inputs, {.remapped = results});
  output.print("cell,average");
  print_rows(output, results, std::ssize(results), a.table);
  if (const auto bare = std::ranges::count_if(results, [](T x) { return std::isnan(x); }); bare > 0)
    fmt::print(stderr, "{} of {} new layers are not covered, and are written as missing\n", bare,
               results.size());
}

}  // namespace

void remap(const ColumnArguments& arguments) {
  (arguments.precision == "float" ? remap_as<float> : remap_as<double>)(arguments);
}

}  // namespace cweno::cli
