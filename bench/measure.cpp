// Takes the measurements that report.py shows, and prints them as JSON.
#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <fstream>
#include <nlohmann/json.hpp>

#include "bench/study.hpp"
#include "bench/timing.hpp"

namespace {

using namespace cweno;
using namespace cweno::bench;
using Json = nlohmann::ordered_json;

std::string cpu_name() {
  std::ifstream file("/proc/cpuinfo");
  std::map<std::string, std::string> facts;
  for (std::string line; std::getline(file, line) && !line.empty();) {
    facts[line.substr(0, line.find('\t'))] = line.substr(std::min(line.find(':') + 2, line.size()));
  }
  return facts.contains("model name") ? fmt::format("{} (family {}, model {})", facts["model name"],
                                                    facts["cpu family"], facts["model"])
                                      : "unknown";
}

solver::Solution solve(Isa isa, const char* problem_name, const char* scheme, Index cells,
                       solver::Variables variables, double share_of_time = 1) {
  solver::Problem problem = solver::problem_named(problem_name);
  problem.cfl = 0.45;
  problem.time *= share_of_time;
  problem.exact = nullptr;
  return solve(
      problem,
      {.scheme = scheme_named(scheme), .cells = cells, .variables = variables, .isa = isa});
}

// The paper's timing table.
Json time_problems(Isa isa, const std::vector<int>& grids) {
  using enum solver::Variables;
  Json rows = Json::array();
  for (const auto& [problem, variables] : {std::pair{"jiang-shu", conservative},
                                           {"shu-osher", conservative},
                                           {"lax", characteristic},
                                           {"spherical-sod", conservative}}) {
    for (const int cells : grids) {
      Json seconds;
      for (int round = 0; round < 5; ++round) {
        for (const char* scheme : {"cwz753", "wao-bgs753", "wao-ahz753"})
          seconds[scheme].push_back(solve(isa, problem, scheme, cells, variables).seconds);
      }
      rows.push_back({{"problem", problem}, {"cells", cells}, {"seconds", seconds}});
    }
  }
  return rows;
}

Works in_cache(Isa isa, bool everything) {
  Works works{{"fma", fma_work(isa)}};
  for (const char* subject :
       {"cwz753", "wao-bgs753", "wao-ahz753", "cwz9753", "wao-bgs9753", "wao-ahz9753", "weno5-z",
        "weno7-z", "baseline-weno5-z", "baseline-weno7-z", "baseline-mp5"}) {
    works[subject] = faces_work(isa, {.subject = subject});
  }
  for (const char* subject : {"clamp7", "lean5", "lean7", "lean9"})
    works[subject] = faces_work(isa, {.subject = subject, .paper = false});
  if (!everything) return works;
  for (const char* subject : {"clamp7", "lean5", "lean7", "baseline-weno5-z"})
    works[fmt::format("{}-noise", subject)] =
        faces_work(isa, {.subject = subject, .data = Data::noise, .paper = false});
  for (const char* subject : {"lean7", "baseline-weno5-z"}) {
    for (int k = 0; k < 4; ++k) {
      works[fmt::format("block-{}-{}-{}", "zy"[k % 2], k < 2 ? "aligned" : "unaligned", subject)] =
          small_block_work(isa, subject, k % 2, k < 2);
    }
  }
  for (const std::string subject : {"clamp7", "lean7"}) {
    works[subject + "-shocks"] =
        faces_work(isa, {.subject = subject, .data = Data::shocks, .paper = false});
    works[subject + "-float"] =
        faces_work(isa, {.subject = subject, .single = true, .paper = false});
  }
  works.insert({
      {"scale-free", faces_work(isa, {.paper = false})},
      {"float", faces_work(isa, {.single = true})},
      {"row", faces_work(isa, {.cells = row_cells})},
      {"shocks", faces_work(isa, {.data = Data::shocks, .paper = false})},
      {"tail", faces_work(isa, {.data = Data::tail, .paper = false})},
      {"float-tail", faces_work(isa, {.data = Data::tail, .single = true, .paper = false})},
      {"coefficients", extra_work(isa, Extra::coefficients)},
      {"gauss-nodes", extra_work(isa, Extra::gauss_nodes)},
      {"bounds", extra_work(isa, Extra::bounds)},
      {"stretched", extra_work(isa, Extra::stretched)},
  });
  return works;
}

// Work that takes milliseconds sees more of the machine's noise, so it has its own yardsticks.
Works in_memory(Isa isa, ThreadPool& pool) {
  Work cached = faces_work(isa, {});
  cached.cells *= 4096;
  cached.run = [run = cached.run] {
    for (int call = 0; call < 4096; ++call) run();
  };
  Works works{
      {"long-in-cache", cached},
      {"memory", faces_work(isa, {.cells = memory_cells})},
      {"memory-copy", faces_work(isa, {.subject = "copy", .cells = memory_cells})},
      {"cube-line", faces_work(isa, {.cells = 2 * million_cells})},
      {"cube-copy", faces_work(isa, {.subject = "copy", .cells = 2 * million_cells})},
      {"lean7-cube-line",
       faces_work(isa, {.subject = "lean7", .cells = 2 * million_cells, .paper = false})},
  };
  for (int axis = 0; axis < 3; ++axis) {
    works[fmt::format("cube-{}", "zyx"[axis])] = block_work(isa, axis, false);
    works[fmt::format("lean7-cube-{}", "zyx"[axis])] = block_work(isa, axis, false, Scheme::lean7);
    works[fmt::format("variable-fastest-{}", "zyx"[axis])] = block_work(isa, axis, true);
  }
  for (ThreadPool* threads : {static_cast<ThreadPool*>(nullptr), &pool}) {
    const int count = threads == nullptr ? 1 : 2;
    works[fmt::format("million-{}", count)] =
        faces_work(isa, {.cells = million_cells, .pool = threads});
    works[fmt::format("million-copy-{}", count)] =
        faces_work(isa, {.subject = "copy", .cells = million_cells, .pool = threads});
    works[fmt::format("million-fma-{}", count)] = fma_work(isa, 100 * million_cells, threads);
  }
  return works;
}

// Seconds per cell per stage, from short runs on 1,600 cells.
void time_stages(Isa isa, double seconds, std::map<std::string, double>& least) {
  using enum solver::Variables;
  const auto keep = [&](const std::string& name, double time) {
    least[name] = least.contains(name) ? std::min(least[name], time) : time;
  };
  const Works fma{{"fma", fma_work(isa)}};
  for (const double end = now() + seconds; now() < end;) {
    keep("stage-fma", least_times(fma, 0).at("fma"));
    for (const auto& [name, problem, variables, share] :
         {std::tuple{"stage-advection", "jiang-shu", conservative, 4e-4},
          {"stage-conservative", "shu-osher", conservative, 1e-3},
          {"stage-characteristic", "shu-osher", characteristic, 1e-3}}) {
      const solver::Solution run = solve(isa, problem, "cwz753", 1600, variables, share);
      keep(name, run.seconds / 1600 / static_cast<double>(run.stages));
    }
  }
}

}  // namespace

int main(int argc, char** argv) try {
  CLI::App app("Measures cweno, and prints JSON for bench/report.py.");
  bool brief = false;
  double seconds = 4;
  std::string commit = "unknown";
  app.add_flag("--short", brief, "The fastest instruction set and the smallest grid only");
  app.add_option("--seconds", seconds, "For each set of interleaved kernels")
      ->check(CLI::Range(0.001, 3600.0));
  app.add_option("--commit", commit);
  bool kernels_only = false;
  app.add_flag("--kernels", kernels_only, "The fastest instruction set, and no runs of the solver");
  CLI11_PARSE(app, argc, argv);

  Json result{{"format", 1},
              {"cpu", cpu_name()},
              {"compiler", CWENO_COMPILER},
              {"flags", CWENO_FLAGS},
              {"commit", commit}};
  ThreadPool pool(2);
  for (const Isa isa : available_isas()) {
    const bool is_class = isa == Isa::avx || isa == Isa::avx2 || isa == Isa::avx512;
    if (isa != choose_isa() && (brief || kernels_only || !is_class)) continue;
    fmt::print(stderr, "measuring {}\n", name(isa));
    check_baselines(isa);
    std::map<std::string, double> least, resolved;
    const auto time = [&](const Works& works) {
      least.merge(least_times(works, brief ? seconds / 3 : 2 * seconds));
      for (const auto& [name, work] : works) {
        if (work.resolved) resolved[name] = *work.resolved;
      }
    };
    time(in_cache(isa, !brief));
    if (!brief) {
      for (const auto works : {pencil_works, flux_works, row_works, module_works}) time(works(isa));
      time(in_memory(isa, pool));
      if (!kernels_only) time_stages(isa, 2 * seconds, least);
    }
    result["paths"][std::string(name(isa))] = {
        {"seconds_per_cell", least},
        {"resolved", resolved},
        {"problems", time_problems(isa, kernels_only ? std::vector<int>{}
                                        : brief      ? std::vector{200}
                                                     : std::vector{200, 400, 800})}};
  }
  if (!brief && !kernels_only) {
    fmt::print(stderr, "measuring error against time\n");
    for (const StudyRun& run : error_against_time()) {
      result["study"][run.problem][run.scheme].push_back({{"cells", run.cells},
                                                          {"seconds", run.seconds},
                                                          {"error", run.error},
                                                          {"overshoot", run.overshoot}});
    }
  }
  fmt::print("{}\n", result.dump(1));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
