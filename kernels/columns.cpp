// Compiled once for each instruction set. CWENO_TABLE is its only global symbol.
#include "kernels/column_fits.hpp"
#include "kernels/column_merge.hpp"

namespace cweno::kernels {
namespace {

using V = Doubles;
using Budget = detail::ExponentBudget<double>;

// Thin layers make some indicators so large that no one of them can be the unit of the rest. So the
// data are in the unit of their range.
template <class Set>
using FreeIndicators = kernels::FreeIndicators<double, Set>;

struct Spread {
  V least;
  V most;

  Spread(const double* averages, int cells) : least(load(averages)), most(least) {
    for (int j = 1; j < cells; ++j) {
      least = detail::smaller(least, row_of(averages, j));
      most = detail::larger(most, row_of(averages, j));
    }
  }
};

template <class S>
class Column {
  using Set = typename S::Stencils;
  using Fitter = ColumnFits<Set>;
  using Fits = typename Fitter::Fits;
  using Shares = Array<V, Set::count>;
  using Tuning = detail::Tuning<V, Set::candidates, detail::ChosenPower>;
  static constexpr int radius = Set::radius;

 public:
  // Each turn takes the differences for one cell, fits the one before, weighs the one before that
  // and emits a fourth. So their long chains overlap.
  [[gnu::flatten]] static void inner(const ColumnArguments& arguments, double* spans, bool is_first,
                                     int count) {
    const Column column(arguments);
    const double* averages = column.line_.averages[0];
    alignas(cache_line) double tables[Set::degree][GridWindow::pitch];
    const CellTables grid{spans};
    const CellTables differences{tables[0] + radius * column_lanes};
    const auto divide = [&]<int Orders>(Index j) {
      if (is_first) Fitter::template invert_spans<Orders>(grid.from(j));
      Fitter::template divide<Orders>(averages + j * column_lanes, grid.from(j),
                                      differences.from(j));
    };
    unrolled<1, Set::degree>(
        [&]<int Orders>() { divide.template operator()<Orders>(Orders - radius); });
    const auto ahead = arguments.ahead;
    struct Waiting {
      Fits fits;
      FreeIndicators<Set> weights;
      V scale;
    } ring[4];
    const auto waiting = [&](Index i) -> Waiting& { return ring[i & 3]; };
    for (Index i = 0; i < count + 3; ++i) {
      if (i < count) {
        for (const Ahead& next : ahead)
          prefetch(next.array,
                   next.offset + next.columns[i & (column_lanes - 1)] + i * next.stride);
        if (is_first) Fitter::place_edges(grid.from(i));
        divide.template operator()<Set::degree>(i + radius);
        waiting(i).scale =
            column.scale_for({averages + (i - radius) * column_lanes, Set::degree + 1});
      }
      if (i >= 3) {
        Waiting& cell = waiting(i - 3);
        column.emit(i - 3, cell.fits, cell.weights.values, cell.scale,
                    [](const auto& /*blended*/) { return V(1); });
      }
      if (i >= 2 && i < count + 2)
        copy(weigh(waiting(i - 2).weights, column.tuning_), waiting(i - 2).weights.values);
      if (i >= 1 && i < count + 1) {
        Waiting& cell = waiting(i - 1);
        auto fits = Fitter::inner(grid.from(i - 1), differences.from(i - 1), cell.scale);
        column.measure(fits, cell.scale, cell.weights);
        unrolled<0, Set::count>([&]<int C>() {
          unrolled<1, Fits::template degree<C> + 1>(
              [&]<int K>() { cell.fits.template at<C, K>() = fits.template at<C, K>(); });
        });
      }
    }
  }

  [[gnu::flatten]] static void ends(const ColumnArguments& arguments, const RunEnds& ends) {
    const Column column(arguments);
    const double* averages = column.line_.averages[0];
    const Spread spread(averages, Set::degree + 1);
    const V scale = column.scale_for(spread);
    const typename Fitter::End end(averages, ends, scale);
    Fits fits[radius];
    unrolled<0, radius>([&]<int Depth>() { fits[Depth] = Fitter::template near_end<Depth>(end); });
    FreeIndicators<Set> indicators[radius];
    for (int depth = 0; depth < radius; ++depth) {
      column.measure(fits[depth], scale, indicators[depth]);
      EndCells<double, Set>::add_borrowed(fits[depth], V(1), indicators[depth]);
    }
    for (int depth = 0; depth < radius; ++depth) {
      Tuning tuning = column.tuning_;
      V* small = &tuning.linear[Fitter::first_small - 1];
      // The middle weight goes to the centred parabola.
      if constexpr (Set::convex) std::swap(small[1], small[depth < 2 ? 0 : 2]);
      // Up to three cells tau is 0, and from four on every candidate fits.
      copy(weigh(indicators[depth], tuning), indicators[depth].values);
    }
    for (int depth = 0; depth < radius; ++depth) {
      column.emit(depth, fits[depth], indicators[depth].values, scale, [&](auto about_zero) {
        // Under five cells a jump cannot be told from a slope, so the faces are kept near the
        // averages.
        if (!any(end.length < V(5))) return V(1);
        const V mean = row_of(averages, depth);
        const V reach = V(2) * (spread.most - spread.least);
        const V down = (spread.least - mean - reach) * scale;
        const V up = (spread.most - mean + reach) * scale;
        to_differences(about_zero.p);
        const auto [lower, upper] = about_zero.faces();
        const V least = detail::smaller(lower, upper);
        const V most = detail::larger(lower, upper);
        return select(end.length < V(5),
                      detail::smaller(select(least < down, down / least, V(1)),
                                      select(most > up, up / most, V(1))),
                      V(1));
      });
    }
  }

 private:
  explicit Column(const ColumnArguments& arguments)
      : line_(arguments.line),
        samples_(arguments.samples),
        root_epsilon_(arguments.parameters->root_epsilon),
        tuning_{detail::linear_weights<V, Set::candidates>(*arguments.parameters),
                {arguments.parameters->chosen_power == 0 ? S::defaults.l
                                                         : arguments.parameters->chosen_power}} {
    if (arguments.for_remap) std::swap(integral_, line_.coefficients);
  }

  [[nodiscard]] V scale_for(const Spread& spread) const {
    const V range = spread.most - spread.least;
    return detail::safe_scale(
        select(range == V(0), detail::larger(detail::magnitude(spread.most), V(1)), range),
        root_epsilon_);
  }

  void measure(const Fits& fits, const V& scale, FreeIndicators<Set>& indicators) const {
    const V root = root_epsilon_ * scale;
    Fitter::measure(fits, fused(root, root, V(Budget::floor)), indicators.values);
  }

  static Shares weigh(FreeIndicators<Set>& s, const Tuning& tuning) {
    s.unit = V(1);
    if constexpr (Set::convex) {
      Array<V, Set::candidates> ratios;
      unrolled<0, Set::candidates>([&]<int K>() { ratios[K] = s[0] / s[K + 1]; });
      // No floor keeps the ratios in the range that the scheme's own exponent counts on.
      if (tuning.l.value != S::defaults.l || any(detail::tree_sum(ratios) > V(1 / Budget::floor)))
          [[unlikely]]
        return detail::convex_weights(ratios, tuning);
      detail::Tuning<V, Set::candidates, detail::OwnPower<S>> usual;
      copy(tuning.linear, usual.linear);
      return detail::convex_weights(ratios, usual);
    } else {
      return S::weigh(s, tuning);
    }
  }

  void emit(Index row, const Fits& fits, const Shares& shares, const V& scale,
            const auto& factor) const {
    auto blended = detail::blend(V(0), fits, shares);
    const V unit = factor(blended) * detail::rescaler(scale) * V(0.5);
    if (integral_.data != nullptr) {
      const V factor_of_all = blended.scale * unit;
      unrolled<1, Set::degree + 1>(
          [&]<int K>() { set_row(integral_[K], row, factor_of_all * blended.p(K)); });
      if (samples_.empty()) return;
    }
    to_differences(blended.p);
    blended.mean = row_of(line_.averages[0], row);
    emit_all(line_, samples_, row * column_lanes, blended, shares, unit);
  }

  Line<double> line_;
  Rows<double> integral_{};
  std::span<const SamplePair<double>> samples_;
  V root_epsilon_;
  Tuning tuning_;
};

template <class S>
constexpr ColumnSweeps sweeps_of() {
  if constexpr (detail::served_by<S> == Serves::everything)
    return {Column<S>::inner, Column<S>::ends, integrate<S::Stencils::degree>};
  return {};
}

template <class T>
constexpr GridKernels<T> grid_kernels{is_in_order<T>, take<T>, survey<T>, Merge<T>::run};

}  // namespace

#define CWENO_SWEEPS(id, name, Struct) sweeps_of<schemes::Struct>(),
extern "C" constinit const ColumnKernels CWENO_TABLE{
    {CWENO_SCHEMES(CWENO_SWEEPS)}, grid_kernels<double>, grid_kernels<float>};

}  // namespace cweno::kernels
