// All that a Reconstructor works out in advance.
#pragma once

#include <vector>

#include "cweno/reconstructor.hpp"
#include "src/plan/fit_table.hpp"

namespace cweno::detail {

using kernels::Index;
using kernels::Rows;

template <class T>
struct Plan {
  Plan(Scheme id, const Options& options);

  // Runs one of `sweeps`, or the fused kernel that stands in for it.
  void sweep(kernels::Sweep<T> general, const kernels::SweepArguments<T>& arguments) const {
    if (fused != nullptr && general == sweeps.uniform && wants_faces_only(arguments.lines[0]))
      fused(arguments, parameters, general);
    else
      general(arguments, parameters);
  }

  SchemeInfo scheme;
  Isa isa;
  Boundary boundary;
  Samples samples;
  const kernels::KernelSet<T>* kernels;
  kernels::Sweeps<T> sweeps;
  kernels::FusedSweep<T> fused = nullptr;
  Parameters<T> parameters{};
  std::vector<kernels::SamplePair<T>> sample_pairs;
  std::optional<kernels::Limiter<T>> limiter;

  Index grid_cells = 0;    // of the input, along the axis; 0 on a uniform grid
  StoredFitTable<T> grid;  // column 0 is the input's cell -1
  StoredFitTable<T> ends;  // the cells from the lower end, then from the upper
};

[[noreturn]] void refuse_polynomial(const SchemeInfo& scheme, const char* wanted);
// Throws unless the scheme is one of those that take every feature.
void require_every_feature(const SchemeInfo& scheme, const char* wanted);

}  // namespace cweno::detail
