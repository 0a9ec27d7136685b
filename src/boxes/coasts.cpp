#include "src/boxes/coasts.hpp"

#include "kernels/columns/basis.hpp"
#include "src/columns/stencils.hpp"

namespace cweno::detail {
namespace {

Offset moved(Offset from, int axis, int step) {
  from[axis] += step;
  return from;
}

// Row k has D_k of each function of the columns' basis.
constexpr auto to_differences = [] {
  std::array<std::array<double, kernels::full_degree + 1>, kernels::full_degree + 1> table{};
  for (int k = 1; k <= kernels::full_degree; ++k) {
    for (int j = k; j <= kernels::full_degree; j += 2)
      table[k][j] = kernels::anchored_difference(j, k);
  }
  return table;
}();

template <class T>
class Coasts {
 public:
  Coasts(const Plan& plan, const Call& call, const Job<T>& job, const Surroundings& around,
         std::span<const Line<T>> lines)
      : plan_(plan),
        call_(call),
        job_(job),
        box_(*plan.method<T>().box),
        around_(around),
        lines_(lines),
        fields_(lines.first(job.system.together())) {}

  void fit(bool has_range, const Scratch& scratch) const {
    std::uint64_t present = 0;
    for (std::uint64_t rest = around_.coast(); rest != 0; rest &= rest - 1) {
      const int i = std::countr_zero(rest);
      const bool is_present = around_.is_present({0, 0, i});
      present |= std::uint64_t{is_present} << i;
      const T start = is_present ? 0 : std::numeric_limits<T>::quiet_NaN();
      for (const Line<T>& line : fields_) {
        for (int row = is_present ? 1 : 0; row < box_.forms.terms; ++row)
          line.out[coefficients][row][i] = start;
        if (job_.wanted()[theta]) line.out[theta].data[i] = start + 1;
      }
      if (is_present) fit_mixed_terms(i);
    }
    for (int axis = around_.first_axis(); axis < 3; ++axis) fit_axis(axis, present, scratch);
    for (; present != 0; present &= present - 1) {
      for (int k = 0; k < std::ssize(fields_); ++k) finish(k, std::countr_zero(present), has_range);
    }
  }

 private:
  [[nodiscard]] Neighbours neighbours(int k, int i) const {
    const bool is_field = k < std::ssize(fields_);
    const auto is_odd = [&](int axis) {
      return is_field && std::ranges::count(box_.odd[axis], lines_[k].field) > 0;
    };
    return {call_,           around_, is_field ? input : guide,
            lines_[k].field, i,       {is_odd(0), is_odd(1), is_odd(2)}};
  }

  void finish(int k, int i, bool has_range) const {
    const Line<T>& line = fields_[k];
    if (has_range) {
      const auto [least, most] = coast_bounds(plan_, neighbours(k, i), plan_.options.monotone);
      const_cast<T*>(line.range[0])[i] = static_cast<T>(least);
      const_cast<T*>(line.range[1])[i] = static_cast<T>(most);
    }
    // The limit on a gas's scalars reads the candidates' cells, so the absent ones become copies.
    if (!job_.system.gas || job_.system.gas->scalars == 0) return;
    const int depth = 2 - 2 * around_.first_axis();
    for (int a = -depth; a <= depth; ++a) {
      for (int n = 0; n < 25; ++n) {
        const int b = n / 5 - 2, c = n % 5 - 2, squares = a * a + b * b + c * c;
        if (squares <= 4 && !around_.is_present({a, b, i + c}))
          line.out[coefficients][kernels::row_at(box_.forms.dimensions, a, b, c)][i] =
              line.averages[0][i];
      }
    }
  }

  // By the rules for runs.
  void fit_axis(int axis, std::uint64_t cells, const Scratch& scratch) const {
    const Job<double> job(*plan_.columns, job_.system, plan_.scheme.order);
    std::optional<Neighbours> last;  // which the next cell of a stencil shares
    const auto average = [&](int k, const Stencil& stencil, const Ends::Source& source) {
      if (&source == stencil.cells) last.emplace(neighbours(k, stencil.column));
      return last->along(axis, source);
    };
    const auto put = [&](std::span<const Line<double>> from, int lane, const Stencil& stencil,
                         Index /*cell*/) {
      for (std::size_t k = 0; k < from.size(); ++k) {
        for (int n = 1; n < plan_.scheme.order; ++n) {
          double sum = 0;
          for (int j = plan_.scheme.order - 1 - n % 2; j >= n; j -= 2)
            sum += to_differences[n][j] * from[k].out[coefficients][j][lane];
          term(fields_[k], moved({}, axis, n), stencil.column) = static_cast<T>(sum);
        }
        if (!job_.wanted()[theta]) continue;
        T& share = fields_[k].out[theta].data[stencil.column];
        share = std::min(static_cast<T>(from[k].out[theta].data[lane]), share);
      }
    };
    for (const bool whole : {false, true}) {
      Stencil stencils[most_stencils];
      int count = 0;
      for (std::uint64_t rest = cells; rest != 0; rest &= rest - 1) {
        const int i = std::countr_zero(rest);
        bool is_whole = true;
        for (int j = -plan_.scheme.radius; j <= plan_.scheme.radius; ++j)
          is_whole = is_whole && around_.is_present(moved({0, 0, i}, axis, j));
        if (is_whole == whole) stencils[count++] = neighbours(0, i).run_along(plan_, axis);
        if (count == most_stencils || (count > 0 && (rest & (rest - 1)) == 0))
          fit_stencils(
              plan_, job, {stencils, stencils + std::exchange(count, 0)}, 0, scratch,
              [](const Stencil&, Index) { return 1; }, average, put);
      }
    }
  }

  [[nodiscard]] T& term(const Line<T>& line, const Offset& degrees, int i) const {
    return line.out[coefficients][box_.forms.place[degrees[0]][degrees[1]][degrees[2]]][i];
  }

  // A quadratic: D_1 and D_2 along each axis, and D_1 D_1 in the plane that each axis is not in.
  struct Quadratic {
    double slope[3], bend[3], mixed[3];
  };

  // Toward a corner, or centred if every side is 0. u(offset) is called for the cells of its
  // stencil.
  [[nodiscard]] Quadratic quadratic(const Offset& side, const auto& u) const {
    Quadratic q{};
    for (int a = around_.first_axis(); a < 3; ++a) {
      const int s = side[a];
      const double near = u(moved({}, a, s == 0 ? 1 : s)) - u({});
      const double other =
          s == 0 ? u({}) - u(moved({}, a, -1)) : u(moved({}, a, 2 * s)) - u(moved({}, a, s));
      q.bend[a] = s == 0 ? near - other : other - near;
      q.slope[a] = s == 0 ? near + other : 2 * near - q.bend[a];
      for (int b = a + 1; b < 3; ++b) {
        const auto at = [&](int along_a, int along_b) {
          return u(moved(moved({}, a, along_a), b, along_b));
        };
        const int t = side[b];
        q.mixed[3 - a - b] = s == 0 ? (at(1, 1) + at(-1, -1)) - (at(1, -1) + at(-1, 1))
                                    : 4 * s * t * ((at(s, t) + at(0, 0)) - (at(s, 0) + at(0, t)));
      }
    }
    return q;
  }

  [[nodiscard]] Offset side_of(int candidate) const {
    const int dimensions = box_.forms.dimensions;
    Offset side{};
    for (int k = 0; k < dimensions && candidate < 1 << dimensions; ++k)
      side[3 - dimensions + k] = (candidate >> k & 1) * 2 - 1;
    return side;
  }

  // The candidates' shares go as delta / (I + epsilon)^l.
  void fit_mixed_terms(int i) const {
    const int dimensions = box_.forms.dimensions;
    const int centre = 1 << dimensions;
    unsigned whole = 0;
    for (int c = 0; c <= centre; ++c) {
      bool has_all = true;
      static_cast<void>(quadratic(side_of(c), [&](const Offset& away) {
        return has_all = has_all && around_.is_present(moved(away, 2, i)), 0.0;
      }));
      whole |= unsigned{has_all} << c;
    }
    const auto fit = [&](const Line<T>& line, int c) {
      return quadratic(side_of(c), [&](const Offset& away) -> double {
        return line.averages[kernels::row_at(dimensions, away[0], away[1], away[2])][i];
      });
    };
    const auto guides = job_.system.guides > 0 ? lines_.last(job_.system.guides) : fields_;
    for (const Line<T>& line : fields_) {
      // The indicators' roots, which stay in range.
      std::array<double, 9> roots{};
      for (int c = 0; c <= centre; ++c) {
        for (const Line<T>& own : (whole >> c & 1U) == 0 ? guides.first(0)
                                  : job_.system.shared   ? guides
                                                         : std::span(&line, 1))
          roots[c] = add_root(roots[c], fit(own, c));
      }
      const double floor = std::max(
          {std::ranges::max(roots) * 0x1p-50, double{box_.parameters.root_epsilon}, 0x1p-1000});
      const double unit = rescaler(std::max(std::ranges::max(roots), floor));
      // The indicators are taken relative to the least, so that none of their powers overflows.
      std::array<double, 9> indicators{};
      double least = std::numeric_limits<double>::infinity();
      for (int c = 0; c <= centre; ++c) {
        indicators[c] = (roots[c] * unit) * (roots[c] * unit) + (floor * unit) * (floor * unit);
        if ((whole >> c & 1U) != 0) least = std::min(least, indicators[c]);
      }
      std::array<Array<double, 8>, 4> sums{};  // of each plane's term and of the shares, by corner
      std::array<double, 4> centred{};
      for (int c = 0; c <= centre; ++c) {
        if ((whole >> c & 1U) == 0) continue;
        const double share =
            box_.parameters.linear[plan_.scheme.polynomials - 4 + c] *
            power(least / indicators[c], ChosenPower{plan_.options.weights.l.value_or(2)});
        const Quadratic q = fit(line, c);
        for (int p = 0; p < 4; ++p)
          (c < centre ? sums[p][c] : centred[p]) = p < 3 ? share * (q.mixed[p] * unit) : share;
      }
      for (int p = 0; p < (dimensions == 3 ? 3 : 1) && whole != 0; ++p)
        term(line, moved({1, 1, 1}, p, -1), i) = static_cast<T>(
            (tree_sum(sums[p]) + centred[p]) / (tree_sum(sums[3]) + centred[3]) / unit);
    }
  }

  // The root of before^2 + 4 I[q].
  static double add_root(double before, const Quadratic& q) {
    double largest = std::max(before, 0x1p-1000);
    for (int a = 0; a < 3; ++a)
      largest =
          std::max({largest, std::abs(q.slope[a]), std::abs(q.bend[a]), std::abs(q.mixed[a])});
    const double unit = rescaler(largest);
    const auto square = [&](double x) { return (x * unit) * (x * unit); };
    double sum = square(before);
    for (int a = 0; a < 3; ++a)
      sum += square(q.slope[a]) + indicator_coefficient<double, 2, 2> * square(q.bend[a]) +
             kernels::mixed_coefficient * square(q.mixed[a]);
    return std::sqrt(sum) / unit;
  }

  const Plan& plan_;
  const Call& call_;
  const Job<T>& job_;
  const BoxPlan<T>& box_;
  const Surroundings& around_;
  std::span<const Line<T>> lines_;
  std::span<const Line<T>> fields_;
};

}  // namespace

template <class T>
void fit_coasts(const Plan& plan, const Call& call, const Job<T>& job, const Surroundings& around,
                std::span<const Line<T>> lines, bool has_range, const Scratch& scratch) {
  Coasts<T>(plan, call, job, around, lines).fit(has_range, scratch);
}

template void fit_coasts(const Plan&, const Call&, const Job<double>&, const Surroundings&,
                         std::span<const Line<double>>, bool, const Scratch&);
template void fit_coasts(const Plan&, const Call&, const Job<float>&, const Surroundings&,
                         std::span<const Line<float>>, bool, const Scratch&);

}  // namespace cweno::detail
