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

// Nor does any floor keep their ratios within the range that a scheme's own exponent counts on.
template <int L>
struct GuardedPower : detail::FixedPower<L> {
  template <class Scalar>
  static constexpr bool may_overflow = true;
};

template <int N, int K>
constexpr double anchored_term_of = anchored_term(N, K);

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
  // Each step is a loop of its own, so that the long chains of several cells overlap.
  [[gnu::flatten]] static void inner(const ColumnArguments& arguments, Rows<const double> spans,
                                     int count) {
    constexpr int tile = 8;
    constexpr Index pitch = GridWindow::rows * column_lanes;
    const Column column(arguments);
    const double* averages = column.line_.averages[0];
    alignas(cache_line) double table[Set::degree][pitch];
    const Rows<double> differences{table[0] + radius * column_lanes, pitch};
    divide_differences(averages, spans, count, differences);
    V scales[GridWindow::capacity];
    for (int i = 0; i < count; ++i)
      scales[i] = column.scale_for({averages + (i - radius) * column_lanes, Set::degree + 1});
    for (int first = 0; first < count; first += tile) {
      Fits fits[tile];
      FreeIndicators<Set> indicators[tile];
      const int size = std::min(tile, count - first);
      for (int k = 0, i = first; k < size; ++k, ++i) {
        auto own = Fitter::inner({differences.data + i * column_lanes, pitch},
                                 spans[0] + i * column_lanes, scales[i]);
        copy(own.slots, fits[k].slots);
        copy(column.measure(own, scales[i]).values, indicators[k].values);
      }
      for (int k = 0; k < size; ++k)
        copy(weigh(indicators[k], column.tuning_), indicators[k].values);
      for (int k = 0, i = first; k < size; ++k, ++i) {
        column.emit(i, fits[k], indicators[k].values, scales[i],
                    [](const auto& /*blended*/) { return V(1); });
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
      indicators[depth] = column.measure(fits[depth], scale);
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
      column.emit(depth, fits[depth], indicators[depth].values, scale, [&](const auto& about_zero) {
        // Under five cells a jump cannot be told from a slope, so the faces are kept near the
        // averages.
        if (!any(end.length < V(5))) return V(1);
        const V mean = row_of(averages, depth);
        const V reach = V(2) * (spread.most - spread.least);
        const V down = (spread.least - mean - reach) * scale;
        const V up = (spread.most - mean + reach) * scale;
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

  // Row m - 1 gets those of order m, each at its first cell.
  static void divide_differences(const double* averages, Rows<const double> spans, int count,
                                 Rows<double> to) {
    Array<V, Set::degree> last;
    for (V& difference : last.items) difference = V(0);
    for (int j = -radius; j < count + radius; ++j) {
      V difference = row_of(averages, j);
      unrolled<1, Set::degree + 1>([&]<int M>() {
        const V before = std::exchange(last[M - 1], difference);
        if (j - M < -radius) return;
        difference = (difference - before) * row_of(spans[M], j - M);
        set_row(to[M - 1], j - M, difference);
      });
    }
  }

  [[nodiscard]] V scale_for(const Spread& spread) const {
    const V range = spread.most - spread.least;
    return detail::safe_scale(
        select(range == V(0), detail::larger(detail::magnitude(spread.most), V(1)), range),
        root_epsilon_);
  }

  [[nodiscard]] FreeIndicators<Set> measure(const Fits& fits, const V& scale) const {
    const V root = root_epsilon_ * scale;
    FreeIndicators<Set> indicators;
    copy(detail::indicators_of(fits, fused(root, root, V(Budget::floor))).values,
         indicators.values);
    return indicators;
  }

  static Shares weigh(FreeIndicators<Set>& s, const Tuning& tuning) {
    s.unit = V(1);
    if constexpr (Set::convex) {
      Array<V, Set::candidates> ratios;
      unrolled<0, Set::candidates>([&]<int K>() { ratios[K] = s[0] / s[K + 1]; });
      if (tuning.l.value != S::defaults.l) return detail::convex_weights(ratios, tuning);
      detail::Tuning<V, Set::candidates, GuardedPower<S::defaults.l>> usual;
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
    blended.mean = row_of(line_.averages[0], row);
    emit_all(line_, samples_, row * column_lanes, blended, shares, unit);
    if (integral_.data == nullptr) return;
    unrolled<1, Set::degree + 1>([&]<int N>() {
      const auto term = []<int K>() { return anchored_term_of<N + 1, K>; };
      set_row(integral_[N], row,
              blended.scale * detail::alternate_sum<N, Set::degree>(blended.p, term));
    });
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
extern "C" constinit const ColumnKernels CWENO_TABLE{column_lanes,
                                                     {CWENO_SCHEMES(CWENO_SWEEPS)},
                                                     grid_kernels<double>,
                                                     grid_kernels<float>,
                                                     invert_spans};

}  // namespace cweno::kernels
