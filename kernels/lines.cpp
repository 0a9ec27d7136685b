// The table of each scheme's sweeps on a line: uniform, stretched and at a one-sided end. It is
// compiled once for each instruction set and type, and a Plan picks its scheme's entry.
#include "kernels/faces/pipelined.hpp"
#include "kernels/faces/pointwise.hpp"
#include "kernels/sweep/tabulated_cells.hpp"
#include "kernels/sweep/tile.hpp"

namespace cweno::kernels::inline CWENO_PATH {
namespace {

template <class S, class Set>
constexpr Steps uniform_steps = [] {
  Steps steps = steps_of<S, EqualCells<Set>>();
  if constexpr (detail::served_by<S> == Serves::everything)
    steps.emit_shared_faces = emit_shared_faces<Set>;
  return steps;
}();

// Cells that are fitted from a table also take their epsilon and linear weights from it.
template <class S, class Set, template <class> class Fitter>
constexpr Steps table_steps = steps_of<S, Fitter<Set>>(true);

// A scheme with no weights has no steps: faces.cpp has its loops.
template <class S>
requires(!detail::has_weights<S>) constexpr LineSweeps<Real> sweeps_of() {
  return {};
}

template <class S>
requires detail::has_weights<S>
constexpr LineSweeps<Real> sweeps_of() {
  using Set = typename S::Stencils;
  LineSweeps<Real> sweeps{};
  sweeps.uniform[0] = sweep<uniform_steps<S, Set>>;
  // The pipelined loop is compiled here and not in faces.cpp, whose compiler flags would slow it by
  // 7% on Zen 5.
  using namespace schemes;
  if constexpr (can_pipeline && is_one_of<S, Cwz753, WaoBgs753, WaoAhz753, Weno5Z, Weno7Z>)
    sweeps.pipelined = sweep_any_rows<WeighedCell<S, Set>, sweep_pipelined<S, Set>>;
  if constexpr (detail::served_by<S> >= Serves::stretched_grids)
    sweeps.stretched = sweep<table_steps<S, Set, StretchedCells>>;
  if constexpr (detail::served_by<S> == Serves::everything) {
    sweeps.uniform[1] = sweep<uniform_steps<S, detail::OnPoints<Set>>>;
    sweeps.one_sided[0] = sweep<table_steps<S, Set, EndCells>>;
    sweeps.one_sided[1] = sweep<table_steps<S, detail::OnPoints<Set>, EndCells>>;
  }
  return sweeps;
}

}  // namespace

#define CWENO_LINE_SWEEPS(id, name, Struct) sweeps_of<schemes::Struct>(),
extern "C" constinit const LineKernels<Real> CWENO_TABLE_OF(lines){
    {CWENO_SCHEMES(CWENO_LINE_SWEEPS)}};

}  // namespace cweno::kernels::inline CWENO_PATH
