// Compiled once for each instruction set and type. CWENO_TABLE is its only global symbol.

#include "kernels/pipeline.hpp"
#include "kernels/shared.hpp"
#include "kernels/tile.hpp"

namespace cweno::kernels {
namespace {

using Real = CWENO_REAL;

// Returns the first cell not done, which is `first` if there is no pipeline for the case.
template <class S, class Fitter>
Index try_pipeline(const SweepArguments<Real>& all, const Line<Real>& line,
                   const Parameters<Real>& p, Index first) {
  if constexpr (!S::Stencils::convex || Fitter::tabulated) {  // or fused.cpp has a better loop
    if (wants_faces_only(line)) return pipeline<S, Real, Fitter, true>(all, line, p, first);
  }
  if constexpr (S::Stencils::has_top && !Fitter::tabulated) {
    if (line.shares.data == nullptr) return pipeline<S, Real, Fitter, false>(all, line, p, first);
  }
  return first;
}

// Chooses the loop. Both give the same bits.
template <class S, class Fitter>
void sweep(const SweepArguments<Real>& all, const Parameters<Real>& p) {
  const auto weigh = p.chosen_power == 0 ? weigh_tile<S, Real, detail::OwnPower<S>>
                                         : weigh_tile<S, Real, detail::ChosenPower>;
  const auto by_tiles = [&](std::span<const Line<Real>> lines, Index first, Index end) {
    Tile<Real, Fitter>::sweep(all, lines, p, first, end, weigh);
  };
  if constexpr (prefers_pipeline && !Fitter::borrows) {
    // A pipeline never fills on a few vectors, but a tile takes several such lines at once.
    if (p.chosen_power == 0 && (all.lines.size() == 1 || all.count >= 8 * lanes<Real>)) {
      // Data that need scaling come in stretches, so the tiles keep them for a while.
      constexpr Index stretch = 32 * lanes<Real>;
      for (const Line<Real>& line : all.lines) {
        // Coefficients are held up by their stores, so the pipeline starts on a cache line.
        const bool aligns = !Fitter::tabulated && all.count >= stretch;
        Index first = aligns ? elements_to_cache_line(line.coefficients.data) : 0;
        if (first > 0) by_tiles({&line, 1}, 0, lanes<Real>);
        for (; first < all.count; first += stretch) {
          first = try_pipeline<S, Fitter>(all, line, p, first);
          if (first < all.count) by_tiles({&line, 1}, first, std::min(first + stretch, all.count));
        }
      }
      return;
    }
  }
  by_tiles(all.lines, 0, all.count);
}

template <class S>
constexpr Sweeps<Real> sweeps_of(bool shared) {
  using Set = typename S::Stencils;
  using Equal = EqualCells<Real, Set>;
  using U = detail::OnUnevenCells<S>;
  using Along = StretchedCells<Real, typename U::Stencils, OwnEntries<Real>>;
  using Across = StretchedCells<Real, typename U::Stencils, SharedEntries<Real>>;
  using Ends = EndCells<Real, typename U::Stencils>;
  Sweeps<Real> own{.uniform = sweep<S, Equal>};
  Sweeps<Real> together;
  if constexpr (detail::served_by<S> >= Serves::stretched_grids && !Set::points) {
    own.stretched_along = sweep<U, Along>;
    own.stretched_across = sweep<U, Across>;
  }
  if constexpr (detail::served_by<S> == Serves::everything) {
    own.one_sided = sweep<U, Ends>;
    together.uniform = shared_sweep<S, Real, Equal>;
    together.one_sided = shared_sweep<U, Real, Ends>;
    if constexpr (!Set::points) {
      together.stretched_along = shared_sweep<U, Real, Along, Across>;
      together.stretched_across = shared_sweep<U, Real, Across>;
    }
  }
  return shared ? together : own;
}

template <class S>
constexpr SchemeSweeps<Real> all_sweeps_of() {
  SchemeSweeps<Real> all{.averages{sweeps_of<S>(false), sweeps_of<S>(true)}, .points{}};
  if constexpr (detail::served_by<S> == Serves::everything)
    all.points = {sweeps_of<detail::OnPoints<S>>(false), sweeps_of<detail::OnPoints<S>>(true)};
  return all;
}

}  // namespace

#define CWENO_SWEEPS(id, name, Struct) all_sweeps_of<schemes::Struct>(),
extern "C" constinit const SchemeKernels<Real> CWENO_TABLE{{CWENO_SCHEMES(CWENO_SWEEPS)}};

}  // namespace cweno::kernels
