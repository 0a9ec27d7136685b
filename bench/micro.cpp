// The microbenchmarks, named SUBJECT/ISA/PRECISION/SIZE/DATA/WEIGHTS/threads:N.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "bench/timing.hpp"

namespace {

using namespace cweno;
using namespace cweno::bench;

void add(const std::string& name, Isa isa, int bytes_per_cell, const std::function<Work()>& make) {
  const auto body = [=](benchmark::State& state) {
    const Work work = make();
    const double slot = least_times({{"fma", fma_work(isa)}}, 0.002).at("fma");
    const double start = now();
    while (state.KeepRunning()) work.run();
    const double cells = work.cells * static_cast<double>(state.iterations());
    state.counters["slots"] = (now() - start) / cells / slot;
    state.counters["cells_per_second"] = {cells, benchmark::Counter::kIsRate};
    state.SetBytesProcessed(static_cast<std::int64_t>(cells) * bytes_per_cell);
  };
  benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime();
}

void add_lines(Isa isa, Line line, ThreadPool& pool) {
  constexpr std::pair<const char*, Index> sizes[] = {{"row", row_cells},
                                                     {"l1", l1_cells},
                                                     {"l2", l2_cells},
                                                     {"million", million_cells},
                                                     {"memory", memory_cells}};
  constexpr std::pair<const char*, Data> kinds[] = {{"smooth", Data::smooth},
                                                    {"shocks", Data::shocks},
                                                    {"tail", Data::tail},
                                                    {"noise", Data::noise}};
  for (const auto& [size, cells] : sizes) {
    for (const auto& [kind, data] : kinds) {
      for (const int threads : {1, pool.size()}) {
        if (threads > 1 && cells < million_cells) continue;
        line.cells = cells;
        line.data = data;
        line.pool = threads > 1 ? &pool : nullptr;
        add(fmt::format("{}/{}/{}/{}/{}/{}/threads:{}", line.subject, name(isa),
                        line.single ? "float" : "double", size, kind,
                        line.paper ? "paper" : "scale-free", threads),
            isa, line.single ? 12 : 24, [=] { return faces_work(isa, line); });
      }
    }
  }
}

}  // namespace

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 1;
  ThreadPool pool(std::max(2, topology().usable_cores));
  for (const Isa isa : available_isas()) {
    check_baselines(isa);
    for (const auto& [job, work] : flux_works(isa))
      add(fmt::format("{}/{}", job, name(isa)), isa, 80, [own = work] { return own; });
    add(fmt::format("fma/{}", name(isa)), isa, 0, [=] { return fma_work(isa); });
    for (const bool single : {false, true}) {
      for (const char* loop : {"copy", "baseline-weno5-z", "baseline-weno7-z", "baseline-mp5"})
        add_lines(isa, {.subject = loop, .single = single, .paper = false}, pool);
      for (const SchemeInfo& scheme : all_schemes()) {
        for (const bool paper : {true, false}) {
          if (paper && !scheme.has_weights) continue;
          add_lines(isa, {.subject = std::string(scheme.name), .single = single, .paper = paper},
                    pool);
        }
      }
    }
  }
  // All of them would take hours.
  const std::string filter = benchmark::GetBenchmarkFilter();
  const std::string headline =
      "^fma/|^(clamp7|lean.|cwz753|wao-...753|baseline-.*)/avx(2|512)/.*/l1/smooth/|^cwz753/"
      "(neon|sse2)/"
      "double/"
      "l1/smooth/";
  return benchmark::RunSpecifiedBenchmarks(filter.empty() ? headline : filter) > 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
