// The pieces of work that both benchmark programs time.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "cweno/solver.hpp"

namespace cweno::bench {

using Index = std::ptrdiff_t;

struct Work {
  double cells;  // for the FMA loop, slots
  std::function<void()> run;
  std::optional<double> resolved{};  // the share of the vectors in which lean7 finds every cell so
};

enum class Data { smooth, shocks, tail, noise };

inline constexpr Index row_cells = 32;
inline constexpr Index l1_cells = 1024;
inline constexpr Index l2_cells = 1 << 14;
inline constexpr Index million_cells = 1 << 20;
inline constexpr Index memory_cells = 1 << 24;

struct Line {
  std::string subject = "cwz753";  // a scheme, or a name that loop_named knows
  Index cells = l1_cells;
  Data data = Data::smooth;
  bool single = false;
  bool paper = true;
  ThreadPool* pool = nullptr;
};

Work fma_work(Isa isa, Index slots = 400'000, ThreadPool* pool = nullptr);
Work faces_work(Isa isa, const Line& line);

// The rest are cwz753 in double.
enum class Extra { coefficients, gauss_nodes, bounds, stretched };
Work extra_work(Isa isa, Extra extra);

// A cube of 128 cells a side, or as many numbers in five variables with the variable fastest.
Work block_work(Isa isa, int axis, bool variable_fastest, Scheme scheme = Scheme::cwz753);

// Axis 0 or 1 of a block of 8 by 8 rows of 64 cells, whose rows start on cache lines or do not.
Work small_block_work(Isa isa, const std::string& subject, int axis, bool aligned);

// Pencils on a wave, a flow and noise: see pencils.cpp.
std::map<std::string, Work> pencil_works(Isa isa);

// Fluxes: see fluxes.cpp. Throws unless their baseline agrees with the library.
std::map<std::string, Work> flux_works(Isa isa);

// The header-only form, and limits on systems of fields: see rows.cpp.
std::map<std::string, Work> row_works(Isa isa);

// Other inputs, columns and boxes: see modules.cpp.
std::map<std::string, Work> module_works(Isa isa);

// Of rows of `cells` values of theta.
double resolved_share(Isa isa, std::span<const double> theta, Index cells);

std::vector<double> sample_data(Data data, Index count);

// Throws unless the baselines agree with the library's own WENO-Z, and with a plain MP5.
void check_baselines(Isa isa);

}  // namespace cweno::bench
