#include "apps/cli/columns.hpp"

namespace cweno::cli {
namespace {

using detail::misuse;

Options options_of(const ColumnArguments& a) {
  Options options = a.options.options();
  if (!a.has_boundary &&
      (a.table.missing || options.samples.are_parts() || options.geometry != Geometry::planar))
    options.boundary = Boundary::one_sided;
  const std::string& grid = a.widths.empty() ? a.edges : a.widths;
  if (options.weights.is_paper && !options.weights.dx && grid.empty())
    misuse("--weights paper needs --dx or --edges");
  if (grid == "-" && a.file == "-") misuse("only one file can be standard input");
  if (!a.edges.empty()) options.edges = read_grid(grid, a.edges_column, "--edges-column", a.table);
  if (a.widths.empty()) return options;
  options.edges = {0};
  for (const double width : read_grid(grid, a.edges_column, "--widths-column", a.table)) {
    if (width <= 0)
      misuse("row ", options.edges.size(), " of --widths is ", width, ", but must be positive");
    options.edges.push_back(options.edges.back() + width);
  }
  return options;
}

template <class T>
void reconstruct_as(const ColumnArguments& a) {
  ThreadPool pool(a.threads);
  Output output(a.output, {a.file, a.edges, a.widths});
  const Options options = options_of(a);
  const Reconstructor<T> plan(scheme_named(a.scheme), options);
  const Averages<T> averages(a);
  const bool nodes = options.input == Input::nodes;
  if (!a.widths.empty() && !nodes && options.edges.size() != averages.values.size() + 1)
    misuse("--widths has ", options.edges.size() - 1, " rows, but must have ",
           averages.values.size());
  const auto beyond = [&](int ghosts) { return ghosts + int{nodes && ghosts > 0}; };
  const int ghosts = beyond(plan.ghosts()) + beyond(plan.upper_ghosts());
  const std::ptrdiff_t n = std::ssize(averages.values) - ghosts;
  if (n < 1)
    misuse("too few cells: the file has ", averages.values.size(), ", but ", a.scheme,
           " with --boundary ghost needs at least ", ghosts + 1);
  const std::vector<double>& at = plan.samples().positions();
  if (nodes && !at.empty())
    misuse("--input nodes gives the derivatives at the nodes, and no samples");

  const std::ptrdiff_t columns = at.empty() ? 2 : std::ssize(at);
  std::vector<T> results(columns * n);
  Outputs<T> outputs;
  if (at.empty()) {
    (nodes ? outputs.below : outputs.lower) = Block<T>{results.data(), {n}};
    (nodes ? outputs.above : outputs.upper) = Block<T>{results.data() + n, {n}};
  } else {
    outputs.values = {results.data(), {columns, n}};
  }
  Inputs<T> inputs;
  if (a.table.missing) inputs.mask = averages.mask;
  const std::size_t limited = plan.run(averages.values, 0, inputs, outputs, &pool);
  for (std::ptrdiff_t k = 0; k < std::ssize(results); ++k) {
    if (!std::isfinite(results[k]) &&
        (averages.mask.empty() || averages.mask[k % n + plan.ghosts()] != 0))
      misuse("the result in cell ", k % n, " overflows this precision");
  }

  output.print("{}", nodes ? "node,below,above" : at.empty() ? "cell,lower,upper" : "cell");
  for (const double x : at) output.print(",x={}", x);
  print_rows(output, results, n, a.table);
  if (options.floor || options.ceiling || options.monotone || limited > 0)
    fmt::print(stderr, "limited {} of {} cells\n", limited, n);
}

}  // namespace

void reconstruct(const ColumnArguments& arguments) {
  (arguments.precision == "float" ? reconstruct_as<float> : reconstruct_as<double>)(arguments);
}

}  // namespace cweno::cli
