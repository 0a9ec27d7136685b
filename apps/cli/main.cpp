#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "apps/cli/commands.hpp"
#include "apps/cli/output.hpp"
#include "apps/table/table.hpp"

namespace cweno::cli {
namespace {

void print_info() {
  Output out;
  const Isa chosen = choose_isa();
  out.print("cweno {}\nisa: {}\nalso available:", version(), name(chosen));
  for (const Isa isa : available_isas()) {
    if (isa != chosen) out.print(" {}", name(isa));
  }
  const Topology t = topology();
  out.print(
      "\ntopology: {} packages, {} NUMA nodes, {} cores, {} hardware threads ({} hwloc)\nusable "
      "cores: {}\n",
      t.packages, t.numa_nodes, t.cores, t.hardware_threads, t.from_hwloc ? "from" : "without",
      t.usable_cores);
  out.finish();
}

void print_schemes() {
  Output out;
  out.print("{:<12} {:<6} {:<7} {:<20} {}\n", "scheme", "order", "radius", "grids", "outputs");
  for (const SchemeInfo& s : all_schemes()) {
    out.print("{:<12} {:<6} {:<7} {:<20} {}\n", s.name, s.order, s.radius,
              s.stretches ? "uniform, stretched" : "uniform",
              s.has_polynomial ? "faces, coefficients, values, refinement, theta" : "faces");
  }
  out.finish();
}

void add_option(CLI::App& command, const OptionInfo& option, NamedOptions& options) {
  std::string flag = fmt::format("--{}", option.name);
  std::ranges::replace(flag, '_', '-');
  if (option.name.size() == 1) flag += fmt::format(",-{}", option.name);
  const std::string help(option.help);
  const auto set = [&options, name = option.name](const auto& value) { options.set(name, value); };
  switch (option.type) {
    case OptionInfo::Type::text:
      command.add_option_function<std::string>(flag, set, help);
      break;
    case OptionInfo::Type::flag:
      command.add_flag_function(
          fmt::format("{},!--no-{}", flag, flag.substr(2)),
          [set](std::int64_t sum) { set(sum > 0 ? 1.0 : 0.0); }, help);
      break;
    case OptionInfo::Type::numbers:
      command.add_option_function<std::vector<double>>(flag, set, help)
          ->delimiter(',')
          ->allow_extra_args(false);
      break;
    default:
      command.add_option_function<double>(flag, set, help);
  }
}

// The library's options on those topics, but for the edges, which come from a file.
void add_scheme_options(CLI::App& command, SchemeArguments& a,
                        std::initializer_list<OptionInfo::Topic> topics) {
  command.add_option("--scheme", a.scheme, "See `cweno schemes`")->capture_default_str();
  for (const OptionInfo& option : all_options()) {
    if (std::ranges::count(topics, option.topic) > 0 && option.name != "edges")
      add_option(command, option, a.options);
  }
}

// CLI11 would read 0400 as octal.
const CLI::Validator decimal_digits(
    [](std::string& text) {
      const std::size_t sign = text.find_first_not_of("+- ");
      while (sign < text.size() - 1 && text[sign] == '0' &&
             std::isdigit(static_cast<unsigned char>(text[sign + 1])) != 0)
        text.erase(sign, 1);
      return std::string();
    },
    "");

void add_file_options(CLI::App& command, TableRequest& table, int& threads, std::string& output) {
  const auto add_choice = [&](const char* flag, const char* help, auto& target,
                              const auto& choices) {
    command
        .add_option_function<std::string>(
            flag, [&target, choices](const std::string& name) { target = choices.at(name); }, help)
        ->check(CLI::IsMember(choices));
  };
  add_choice("--decimal", "The input's decimal mark", table.decimal,
             std::map<std::string, char>{{"point", '.'}, {"comma", ','}});
  add_choice("--separator", "What lies between the input's columns", table.separator,
             std::map<std::string, char>{
                 {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"space", ' '}});
  command.add_option("--skip", table.skip, "Lines to pass over at the top of the table")
      ->transform(decimal_digits)
      ->check(CLI::Range(0L, max_rows));
  command.add_option("--until", table.until, "The line of the table's last row")
      ->transform(decimal_digits)
      ->check(CLI::Range(1L, max_rows));
  auto* header = command.add_flag_callback(
      "--header", [&table] { table.header = true; }, "The table's first line names its columns");
  command
      .add_flag_callback(
          "--no-header", [&table] { table.header = false; }, "Its first line is a row of data")
      ->excludes(header);
  command.add_option("--threads", threads, "From 1 to 4096")
      ->transform(decimal_digits)
      ->capture_default_str();
  command.add_option("-o,--output", output, "A file to write in place of standard output");
}

void add_column_options(CLI::App& c, ColumnArguments& a) {
  c.add_option("FILE", a.file, "One average a row, or - for standard input")->required();
  c.add_option("--column", a.table.columns,
               "The averages' column in a table: a name, or a number from 1")
      ->expected(1)
      ->allow_extra_args(false);
  c.add_option("--missing", a.table.missing,
               "A value that marks an absent cell, as nan and an empty field then do too");
  CLI::Option* edges =
      c.add_option("--edges", a.edges, "A file of cell edges: one more row than FILE");
  c.add_option("--widths", a.widths, "A file of cell widths, in place of edges")->excludes(edges);
  c.add_option("--edges-column,--widths-column", a.edges_column, "Their column in a table");
  c.add_option("--precision", a.precision)
      ->check(CLI::IsMember({"double", "float"}))
      ->capture_default_str();
  using enum OptionInfo::Topic;
  add_scheme_options(c, a, {weights, grid, results});
  add_file_options(c, a.table, a.threads, a.output);
}

void add_reconstruct(CLI::App& app, ColumnArguments& a) {
  CLI::App& c =
      *app.add_subcommand("reconstruct", "Face values from a file of cell averages, as CSV");
  a.options.set("boundary", "extend");
  add_column_options(c, a);
  c.footer(
      "The boundary is extend, or one-sided with --parts, --missing or a radial geometry. Samples "
      "replace "
      "the faces.\n"
      "Examples:\n  cweno reconstruct averages.txt\n"
      "  cweno reconstruct run.csv --column density --floor 0 --output faces.csv\n"
      "  cweno reconstruct layers.txt --edges depths.txt --boundary one-sided --at -0.25,0.25\n"
      "Limits: 1 MiB a line, 200 million lines.");
  c.callback([&] {
    a.has_boundary = c.count("--boundary") > 0;
    reconstruct(a);
  });
}

void add_remap(CLI::App& app, ColumnArguments& a) {
  CLI::App& c =
      *app.add_subcommand("remap", "The averages on new layers, with the total kept, as CSV");
  CLI::Option* to = c.add_option("--to", a.to, "A file of the new layers' edges");
  CLI::Option* to_widths =
      c.add_option("--to-widths", a.to_widths, "A file of their widths, in place of edges")
          ->excludes(to);
  c.add_option("--to-column", a.to_column, "Their column in a table");
  c.add_flag("--covered", a.covered, "Adds a column: how much of each new layer holds data");
  c.add_option("--coordinate", a.coordinate,
               "A column of FILE to sort the layers by, such as density. --to then has the edges "
               "of its bins.")
      ->excludes(to_widths);
  add_column_options(c, a);
  c.footer(
      "The ends are one-sided unless set.\nExamples:\n  cweno remap salt.csv --column salt --edges "
      "old.txt --to new.txt\n  cweno remap cast.csv --column salt --widths dz.txt --coordinate "
      "sigma --to bins.txt");
  c.callback([&] { remap(a); });
}

void add_accuracy(CLI::App& app, AccuracyArguments& a) {
  CLI::App& c =
      *app.add_subcommand("accuracy", "The paper's accuracy study, in quadruple precision");
  c.add_option("--format", a.format)->check(CLI::IsMember({"table", "csv"}))->capture_default_str();
  add_scheme_options(c, a, {OptionInfo::Topic::weights});
  c.add_option("-o,--output", a.output, "A file to write in place of standard output");
  c.footer(
      "The weights are the paper's, unless set.\n"
      "Examples:\n  cweno accuracy\n  cweno accuracy --scheme wao-ahz753 --weights scale-free "
      "--format csv");
#ifdef CWENO_HAS_QUAD
  c.callback([&] {
    a.names_its_weights = c.count("--weights") > 0;
    accuracy(a);
  });
#else
  c.callback([] {
    throw std::runtime_error("accuracy needs quadruple precision, which this build lacks");
  });
#endif
}

template <std::size_t N>
void add_numbers(CLI::App& command, const std::string& flag,
                 std::optional<std::array<double, N>>& numbers, const std::string& help) {
  const auto set = [&numbers, flag](const std::vector<double>& given) {
    if (given.size() != N)
      detail::misuse(flag, " has ", given.size(), " numbers, but must have ", N);
    std::ranges::copy(given, numbers.emplace().begin());
  };
  command.add_option_function<std::vector<double>>(flag, set, help)
      ->delimiter(',')
      ->allow_extra_args(false);
}

void add_run(CLI::App& app, RunArguments& a) {
  CLI::App& c = *app.add_subcommand(
      "run", "Solve a one-dimensional problem, and print its final state as CSV");
  c.add_option("PROBLEM", a.problem,
               fmt::format("{}, riemann or file", fmt::join(solver::problem_names(), ", ")))
      ->required();
  c.add_option("--scheme", a.scheme, "See `cweno schemes`")->capture_default_str();
  c.add_option("--cells", a.cells, "400 unless set")->transform(decimal_digits);
  c.add_option("--cfl", a.cfl, "The problem's own unless set");
  c.add_option("--time", a.time, "The final time");
  c.add_option("--variables", a.variables, "characteristic or conservative")->capture_default_str();
  c.add_flag("--everywhere", a.everywhere, "Project every cell, as the paper's problems always do");
  c.add_option("--runge-kutta", a.runge_kutta, "The order in time: 7, 5 or 3")
      ->transform(decimal_digits)
      ->capture_default_str();
  c.add_option("--weights", a.weights, "scale-free or paper; the problem's own unless set");
  c.add_option("--length-scale", a.length_scale, "Paper weights: h = dx / this");
  c.add_option("--value-scale", a.value_scale, "Paper weights: the size of the data");
  c.add_flag("--exact", a.exact, "Add columns with the exact solution's cell averages");
  add_numbers(c, "--left", a.left, "riemann: RHO,U,P");
  add_numbers(c, "--right", a.right, "riemann: RHO,U,P");
  c.add_option("--jump", a.jump, "riemann: where the states meet; the middle unless set");
  add_numbers(c, "--domain", a.domain, "riemann, file: A,B; 0,1 unless set");
  c.add_option("--gamma", a.gamma, "riemann, file: 1.4 unless set");
  c.add_option("--ends", a.ends, "riemann, file: open (the default), periodic or wall");
  c.add_option("--geometry", a.geometry,
               "riemann, file: planar (the default), cylindrical or spherical");
  c.add_option("--equation", a.equation, "file: advection, burgers or euler");
  c.add_option("--initial", a.initial, "file: the initial averages");
  c.add_option("--column", a.table.columns,
               "file: the column of u, or those of density,velocity,pressure")
      ->delimiter(',')
      ->allow_extra_args(false);
  add_file_options(c, a.table, a.threads, a.output);
  c.footer(
      "Examples:\n  cweno run lax --scheme wao-bgs753 --output lax.csv\n"
      "  cweno run riemann --left 1,-2,0.4 --right 1,2,0.4 --time 0.15\n"
      "  cweno run file --initial lax.csv --equation euler --time 0.05");
  c.callback([&] { run(a); });
}

int parse_and_run(int argc, char** argv) {
  CLI::App app("High-order finite-volume reconstructions that do not ring at shocks.", "cweno");
  app.set_version_flag("--version", fmt::format("cweno {}", version()));
  app.require_subcommand(0, 1);
  app.footer(
      "Examples:\n  cweno reconstruct averages.txt --boundary periodic\n  cweno run shu-osher "
      "--output shu-osher.csv\n"
      "CWENO_ISA forces an instruction set: see `cweno info`.");
  ColumnArguments reconstruct_arguments;
  ColumnArguments remap_arguments;
  AccuracyArguments accuracy_arguments;
  RunArguments run_arguments;
  app.add_subcommand("info", "The instruction sets and the cores")->callback(print_info);
  app.add_subcommand("schemes", "Each scheme's order, radius and outputs")->callback(print_schemes);
  add_reconstruct(app, reconstruct_arguments);
  add_remap(app, remap_arguments);
  add_accuracy(app, accuracy_arguments);
  add_run(app, run_arguments);
  CLI11_PARSE(app, argc, argv);
  if (!app.get_subcommands().empty()) return 0;
  std::cerr << app.help();
  return 1;
}

}  // namespace
}  // namespace cweno::cli

int main(int argc, char** argv) {
  cweno::cli::reserve_standard_streams();
  try {
    return cweno::cli::parse_and_run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::fputs("cweno: out of memory. If `ulimit -v` shows a limit, raise it\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "cweno: %s\n", error.what());
  }
  return 1;
}
