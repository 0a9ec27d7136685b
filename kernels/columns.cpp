// Compiled once for each instruction set. CWENO_TABLE is its only global symbol.
#include "kernels/column_fits.hpp"

namespace cweno::kernels {
namespace {

using V = Vector<double>;
using Budget = detail::ExponentBudget<double>;
constexpr Index width = lanes<double>;

// Thin layers make some indicators so large that no one of them can be the unit of the rest. So the
// data are in the unit of their range.
template <class Set>
using FreeIndicators = kernels::FreeIndicators<double, Set>;

struct Spread {
  V least;
  V most;

  Spread(Rows<const double> averages, int cells, Index i)
      : least(load(averages[0] + i)), most(least) {
    for (int j = 1; j < cells; ++j) {
      least = detail::smaller(least, load(averages[j] + i));
      most = detail::larger(most, load(averages[j] + i));
    }
  }
};

template <class S>
class Column {
  using Set = typename S::Stencils;
  using Fitter = ColumnFits<Set>;
  using Tuning = detail::Tuning<V, Set::candidates, detail::ChosenPower>;

 public:
  [[gnu::flatten]] static void inner(const ColumnArguments& arguments, Rows<const double> grid,
                                     Rows<double> differences) {
    const Column column(arguments);
    const double* averages = column.line_.averages[0];
    for (int m = 1; m <= Set::degree; ++m) {
      const double* from = m == 1 ? averages : differences[m - 1];
      for (Index j = -Set::radius; j < arguments.count + Set::radius - m; j += width)
        store(differences[m] + j, (load(from + j + 1) - load(from + j)) * load(grid[m] + j));
    }
    for (Index i = 0; i < arguments.count; i += width) {
      const Spread spread({averages - Set::radius, 1}, Set::degree + 1, i);
      const V scale = column.scale_for(spread);
      auto fits = Fitter::inner({differences.data + i, differences.pitch}, grid[0] + i, scale);
      auto indicators = column.measure(fits, scale);
      column.emit(i, fits, weigh(indicators, column.tuning_), scale,
                  [](const auto& /*blended*/) { return V(1); });
    }
  }

  [[gnu::flatten]] static void ends(const ColumnArguments& arguments, const RunEnds& ends) {
    const Column column(arguments);
    for (Index i = 0; i < arguments.count; i += width) {
      const Spread spread(ends.averages, Set::degree + 1, i);
      const V scale = column.scale_for(spread);
      auto fits = Fitter::near_end(ends, i, scale);
      auto indicators = column.measure(fits, scale);
      EndCells<double, Set>::add_borrowed(fits, V(1), indicators);
      indicators.unit = V(1);

      const V depth = load(ends.depth + i);
      const V length = load(ends.length + i);
      Tuning tuning = column.tuning_;
      V* small = &tuning.linear[Fitter::first_small - 1];
      if constexpr (Set::convex) {  // the middle weight goes to the centred parabola
        const V middle = small[1];
        small[1] = select(depth < V(2), small[0], small[2]);
        small[0] = select(depth < V(2), middle, small[0]);
        small[2] = select(depth < V(2), small[2], middle);
      }
      // Up to three cells tau is 0, and from four on every candidate fits.
      column.emit(i, fits, weigh(indicators, tuning), scale, [&](const auto& about_zero) {
        // Under five cells a jump cannot be told from a slope, so the faces are kept near the
        // averages.
        const V mean = load(column.line_.averages[0] + i);
        const V reach = V(2) * (spread.most - spread.least);
        const V down = (spread.least - mean - reach) * scale;
        const V up = (spread.most - mean + reach) * scale;
        const auto [lower, upper] = about_zero.faces();
        const V least = detail::smaller(lower, upper);
        const V most = detail::larger(lower, upper);
        return select(length < V(5),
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
                                                         : arguments.parameters->chosen_power}} {}

  [[nodiscard]] V scale_for(const Spread& spread) const {
    const V range = spread.most - spread.least;
    return detail::safe_scale(
        select(range == V(0), detail::larger(detail::magnitude(spread.most), V(1)), range),
        root_epsilon_);
  }

  [[nodiscard]] FreeIndicators<Set> measure(const typename Fitter::Fits& fits,
                                            const V& scale) const {
    const V root = root_epsilon_ * scale;
    FreeIndicators<Set> indicators;
    copy(detail::indicators_of(fits, fused(root, root, V(Budget::floor))).values,
         indicators.values);
    indicators.unit = V(1);
    return indicators;
  }

  static Array<V, Set::count> weigh(const FreeIndicators<Set>& s, const Tuning& tuning) {
    if constexpr (Set::convex) {
      Array<V, Set::candidates> ratios;
      unrolled<0, Set::candidates>([&]<int K>() { ratios[K] = s[0] / s[K + 1]; });
      return detail::convex_weights(ratios, tuning);
    } else {
      return S::weigh(s, tuning);
    }
  }

  void emit(Index i, const typename Fitter::Fits& fits, const Array<V, Set::count>& shares,
            const V& scale, const auto& factor) const {
    auto blended = detail::blend(V(0), fits, shares);
    const V unit = factor(blended) * detail::rescaler(scale) * V(0.5);
    blended.mean = load(line_.averages[0] + i);
    emit_all(line_, samples_, i, blended, shares, unit);
  }

  Line<double> line_;
  std::span<const SamplePair<double>> samples_;
  V root_epsilon_;
  Tuning tuning_;
};

template <class S>
constexpr ColumnSweeps sweeps_of() {
  if constexpr (detail::served_by<S> == Serves::everything)
    return {Column<S>::inner, Column<S>::ends};
  return {};
}

// Spans grow by a cell at each end, so that a reflection keeps their bits.
[[gnu::flatten]] void invert_spans(Rows<double> grid, int degree, Index count) {
  for (int m = 1; m <= degree; ++m) {
    for (Index j = 0; j < count - m; j += width) {
      V span = m % 2 == 0 ? load(grid[0] + j + m / 2) : V(0);
      for (int k = (m - 1) / 2; k >= 0; --k)
        span = span + (load(grid[0] + j + k) + load(grid[0] + j + m - k));
      store(grid[m] + j, V(1) / span);
    }
  }
}

// The mean of P_n is the divided difference of (P_(n+1) - P_(n-1)) / (2 n + 1). Bonnet's recurrence
// gives that without a subtraction, so a thin part loses no digits and a point needs no special
// case.
[[gnu::flatten]] void legendre_means(const double* from, const double* to, int degree,
                                     Rows<double> means, Index count) {
  for (Index i = 0; i < count; i += width) {
    const V a = load(from + i);
    const V b = load(to + i);
    V at_b[] = {V(1), b};
    V divided[] = {V(0), V(1)};
    unrolled<1, max_degree + 1>([&]<int N>() {
      if (N > degree) return;
      const V grow((2 * N + 1.0) / (N + 1));
      const V shrink(-N / (N + 1.0));
      const V next = fused(grow, fused(a, divided[1], at_b[1]), shrink * divided[0]);
      store(means[N - 1] + i,
            select(b - a == V(2), V(0), (next - divided[0]) * V(1.0 / (2 * N + 1))));
      divided[0] = std::exchange(divided[1], next);
      at_b[0] = std::exchange(at_b[1], fused(grow * b, at_b[1], shrink * at_b[0]));
    });
  }
}

}  // namespace

#define CWENO_SWEEPS(id, name, Struct) sweeps_of<schemes::Struct>(),
extern "C" constinit const ColumnKernels CWENO_TABLE{
    {CWENO_SCHEMES(CWENO_SWEEPS)}, invert_spans, legendre_means};

}  // namespace cweno::kernels
