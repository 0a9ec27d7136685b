#include <cmath>
#include <iostream>

#include "apps/cli/commands.hpp"
#include "apps/cli/output.hpp"
#include "apps/table/table.hpp"
#include "cweno/detail/named.hpp"

namespace cweno::cli {
namespace {

using detail::misuse;

std::vector<double> read_column(const std::string& path, const std::optional<std::string>& column,
                                const char* flag, Decimal decimal) {
  TableRequest request{.columns{}, .decimal = decimal, .column_flag = flag};
  if (column) request.columns.push_back(*column);
  return std::move(read_table(path, request, std::cerr).front());
}

Options options_of(const ReconstructArguments& a) {
  Options options = a.options.options();
  if (options.weights.is_paper && !options.weights.dx && a.edges.empty())
    misuse("--weights paper needs --dx or --edges");
  if (a.edges == "-" && a.file == "-") misuse("only one of FILE and --edges can be standard input");
  if (!a.edges.empty())
    options.edges = read_column(a.edges, a.edges_column, "--edges-column", a.decimal);
  return options;
}

template <class T>
std::vector<T> in_precision(std::vector<double> values) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    constexpr double most = std::numeric_limits<T>::max() / 1024;
    if (std::abs(values[row]) > most)
      misuse("value ", row + 1, " of the file is ", values[row],
             ", but this precision takes at most ", most);
  }
  if constexpr (std::is_same_v<T, double>)
    return values;
  else
    return {values.begin(), values.end()};
}

template <class T>
void reconstruct_as(const ReconstructArguments& a) {
  ThreadPool pool(a.threads);
  Output output(a.output, {a.file, a.edges});
  const Reconstructor<T> plan(scheme_named(a.scheme), options_of(a));
  const std::vector<T> averages =
      in_precision<T>(read_column(a.file, a.column, "--column", a.decimal));
  const int ghosts = plan.ghosts() + plan.upper_ghosts();
  const std::ptrdiff_t n = std::ssize(averages) - ghosts;
  if (n < 1)
    misuse("too few cells: the file has ", averages.size(), ", but ", a.scheme,
           " with --boundary ghost needs at least ", ghosts + 1);

  const std::vector<double>& at = plan.samples().positions();
  const std::ptrdiff_t columns = at.empty() ? 2 : std::ssize(at);
  std::vector<T> results(columns * n);
  Outputs<T> outputs;
  if (at.empty())
    outputs = {.lower{results.data(), {n}}, .upper{results.data() + n, {n}}};
  else
    outputs.values = {results.data(), {columns, n}};
  const std::size_t limited = plan.run(averages, 0, outputs, &pool);
  const auto bad = std::ranges::find_if(results, [](T value) { return !std::isfinite(value); });
  if (bad != results.end())
    misuse("the result in cell ", (bad - results.begin()) % n, " overflows this precision");

  output.print("{}", at.empty() ? "cell,lower,upper" : "cell");
  for (const double x : at) output.print(",x={}", x);
  for (std::ptrdiff_t cell = 0; cell < n; ++cell) {
    output.print("\n{}", cell);
    for (std::ptrdiff_t column = 0; column < columns; ++column)
      output.print(",{}", results[column * n + cell]);
  }
  output.print("\n");
  output.finish();
  if (const Options& o = a.options.options(); o.floor || o.ceiling || o.monotone)
    fmt::print(stderr, "limited {} of {} cells\n", limited, n);
}

}  // namespace

void reconstruct(const ReconstructArguments& arguments) {
  if (arguments.precision == "float")
    reconstruct_as<float>(arguments);
  else
    reconstruct_as<double>(arguments);
}

}  // namespace cweno::cli
