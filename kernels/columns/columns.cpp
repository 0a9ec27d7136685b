// The table of the columns' kernels, with the steps of each scheme. It is compiled once for each
// instruction set.
#include "kernels/columns/fit.hpp"
#include "kernels/columns/integrate.hpp"
#include "kernels/columns/sort.hpp"
#include "kernels/sweep/tile.hpp"

namespace cweno::kernels::inline CWENO_PATH {
namespace {

template <class S, class Fitter, bool AtEnd>
constexpr Steps column_steps = steps_of<S, Fitter>(AtEnd);

template <class S>
constexpr ColumnSweeps column_sweeps_of() {
  using Set = typename S::Stencils;
  ColumnSweeps sweeps{};
  if constexpr (detail::served_by<S> == Serves::everything) {
    sweeps.invert_spans = invert_spans<Set::degree>;
    sweeps.inner = sweep<column_steps<S, InnerColumnCells<Set>, false>>;
    [&]<int... Depth>(std::integer_sequence<int, Depth...>) {
      ((sweeps.ends[Depth] = sweep<column_steps<S, ColumnEndCells<Set, Depth>, true>>), ...);
    }
    (std::make_integer_sequence<int, Set::radius>{});
    sweeps.integrate = integrate<Set::degree>;
    sweeps.sort = sort<Set::degree>;
  }
  return sweeps;
}

}  // namespace

#define CWENO_SWEEPS(id, name, Struct) column_sweeps_of<schemes::Struct>(),
extern "C" constinit const ColumnKernels CWENO_TABLE_OF(columns){
    {CWENO_SCHEMES(CWENO_SWEEPS)},           is_in_order, take, bits_by_lane, extent, survey,
    {Merge<double>::run, Merge<float>::run}, open_bins};

}  // namespace cweno::kernels::inline CWENO_PATH
