// The stages around the schemes. Compiled once for each instruction set and type.
#include "kernels/fluxes/face_loop.hpp"
#include "kernels/gas/projection.hpp"
#include "kernels/limits/limit.hpp"
#include "kernels/stage_set.hpp"

namespace cweno::kernels::inline CWENO_PATH {
namespace {

[[gnu::flatten]] void slopes(const Real* own, const Real* next, const Real* factors, Index step,
                             Real* to, Index count) {
  const V common(*factors);
  for_each_vector(0, count, [&](Index i) {
    store(to + i, (load(next + i) - load(own + i)) * (step == 0 ? common : load(factors + i)));
  });
}

[[gnu::flatten]] void widen(const Cells<Real>& cells, Line<Real>* to, Real* rows) {
  const Index count = cells.end;
  const auto [first, last, terms] = cells.reach;
  for (const Line<Real>& line : cells.lines) {
    const Rows<const Real> averages = line.averages;
    to->averages = {rows - first * width, width};
    for (int j = first; j <= last; ++j, rows += width) store(rows, load_first(averages[j], count));
    to->field = line.field;
    to->out[lower].data = rows;
    to->out[upper].data = rows + width;
    rows += 2 * width;
    ++to;
  }
}

[[gnu::flatten]] void narrow(const Cells<Real>& cells, const Line<Real>* from) {
  const Index count = cells.end;
  for (const Line<Real>& line : cells.lines) {
    for (const Result face : {lower, upper}) {
      if (line.out[face].data != nullptr)
        store_first(line.out[face].data, load(from->out[face].data), count);
    }
    ++from;
  }
}

}  // namespace

extern "C" constinit const StageKernels<Real> CWENO_TABLE_OF(stages){
    width,        fewest_cells, find_unresolved, project, project_back,
    Limit::apply, slopes,       widen,           narrow,  flux_kernels};

}  // namespace cweno::kernels::inline CWENO_PATH
