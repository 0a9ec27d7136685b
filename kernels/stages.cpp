// The table of the stages that come before and after a scheme, such as projections and limits, and
// three small ones that live here. It is compiled once for each instruction set and type, and
// stage_set.hpp says what each entry does.
#include "kernels/fluxes/face_loop.hpp"
#include "kernels/gas/projection.hpp"
#include "kernels/limits/limit.hpp"
#include "kernels/stage_set.hpp"

namespace cweno::kernels::inline CWENO_PATH {
namespace {

// Sets to[i] = (phi_(i+1) - phi_i) / (x_(i+1) - x_i), which is the average of phi' between two
// nodes. `step` is 0 if one inverse width serves all the nodes.
[[gnu::flatten]] void slopes(const Real* nodes, const Real* next_nodes, const Real* inverse_widths,
                             Index step, Real* to, Index count) {
  const V inverse_spacing(*inverse_widths);
  for_each_vector(0, count, [&](Index i) {
    store(to + i, (load(next_nodes + i) - load(nodes + i)) *
                      (step == 0 ? inverse_spacing : load(inverse_widths + i)));
  });
}

// Copies the stencils of lines that are shorter than a vector to whole vectors in `rows`. The lines
// `to` then describe the copies, each with room for its two faces.
[[gnu::flatten]] void widen(const SweptCells<Real>& cells, Line<Real>* to, Real* rows) {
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

// Copies the faces of the lines that `widen` made back to the caller's.
[[gnu::flatten]] void narrow(const SweptCells<Real>& cells, const Line<Real>* from) {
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
