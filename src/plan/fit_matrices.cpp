#include "src/plan/fit_matrices.hpp"

#include <cmath>

#include "cweno/detail/misuse.hpp"
#include "kernels/sweep/ends.hpp"
#include "src/plan/sample_pairs.hpp"

namespace cweno::detail {
namespace {

using Numbers = Monomials<double>;

using Edges = std::array<double, max_degree + 2>;

// The same as `fit`, for weighted averages: a small linear system, with the constant eliminated.
Numbers radial_fit(int degree, const Edges& edges, Radial radial, const Numbers& averages) {
  static const Samples rule = Samples::gauss(max_degree / 2 + 2);
  std::array<std::array<double, max_degree + 2>, max_degree + 1> rows{};
  for (int j = 0; j <= degree; ++j) {
    // The weight |r| has a kink where a ghost cell lies across the axis, so the rule is cut there.
    const double axis = std::clamp(-radial.centre, edges[j], edges[j + 1]);
    for (const auto& [from, to] : {std::pair{edges[j], axis}, {axis, edges[j + 1]}}) {
      for (int node = 0; node < rule.size() && from < to; ++node) {
        const double x = from + (rule.positions()[node] + 0.5) * (to - from);
        const double r = std::abs(x + radial.centre);
        const double share = (to - from) / (edges[j + 1] - edges[j]);
        const double weight = share * rule.weights()[node] * (radial.power == 1 ? r : r * r);
        for (int k = 0; k <= degree; ++k)
          rows[j][k] += weight * basis_average(basis_monomials<double>[k], k, x, x);
      }
    }
    rows[j][degree + 1] = rows[j][0] * averages[j];
  }
  for (int k = 0; k <= degree; ++k) {
    std::swap(rows[k], *std::max_element(&rows[k], &rows[degree] + 1, [k](auto& a, auto& b) {
                return std::abs(a[k]) < std::abs(b[k]);
              }));
    for (int j = 0; j <= degree; ++j) {
      const double factor = j == k ? 0 : rows[j][k] / rows[k][k];
      for (int n = k; n <= degree + 1; ++n) rows[j][n] -= factor * rows[k][n];
    }
  }
  Numbers p{};
  for (int k = 1; k <= degree; ++k) p[k] = static_cast<double>(rows[k][degree + 1] / rows[k][k]);
  return p;
}

// D_1.. of the polynomial that has the given averages on `cells`, less its mean. `widths[0]` is
// that of cell 0. The polynomial is the slope of the one through the running integral at the edges.
Numbers fit(CellRange cells, const double* widths, Radial radial, const Numbers& averages) {
  const int degree = cells.last - cells.first;
  Edges edges{};
  edges[-cells.first] = -0.5;
  for (int j = -1; j >= cells.first; --j)
    edges[j - cells.first] = edges[j + 1 - cells.first] - widths[j] / widths[0];
  for (int j = 0; j <= cells.last; ++j)
    edges[j + 1 - cells.first] = edges[j - cells.first] + widths[j] / widths[0];

  if (radial.power != 0) return radial_fit(degree, edges, radial, averages);

  // The averages are the integral's first divided differences.
  Numbers newton = averages;
  for (int order = 1; order <= degree; ++order) {
    for (int j = degree; j >= order; --j)
      newton[j] = (newton[j] - newton[j - 1]) / (edges[j + 1] - edges[j - order]);
  }
  std::array<double, max_degree + 2> integral{};
  for (int j = degree; j >= 0; --j) {
    integral[0] += newton[j];
    for (int n = degree + 1; n >= 0; --n)
      integral[n] = (n > 0 ? integral[n - 1] : 0) - edges[j] * integral[n];
  }
  Numbers p{};
  for (int n = 1; n <= degree; ++n) p[n] = (n + 1) * integral[n + 1];
  for (int k = degree; k >= 1; --k) {
    p[k] /= basis_monomials<double>[k][k];
    for (int n = k - 2; n >= 1; n -= 2) p[n] -= p[k] * basis_monomials<double>[k][n];
  }
  return p;
}

// The averages of B_k over the unit cells of the widest stencil.
constexpr auto unit_averages = [] {
  std::array<Numbers, max_degree + 1> table{};
  for (int k = 1; k <= max_degree; ++k) {
    for (int j = 0; j <= max_degree; ++j)
      table[k][j] = value_at(stirling_term(k), j - max_degree / 2).as<double>();
  }
  return table;
}();

void append_stretch_matrix(CellRange cells, const double* own_width, Radial radial,
                           std::vector<double>& entries) {
  constexpr int reach = max_degree / 2;
  const int degree = cells.last - cells.first;
  // A stencil and its mirror image are computed in one orientation, so that their bits agree.
  int lean = cells.first + cells.last;
  if (lean == 0 && radial.power != 0) lean = radial.centre < 0 ? -1 : 1;
  for (int j = 1; j <= cells.last && lean == 0; ++j)
    lean = int{own_width[j] > own_width[-j]} - int{own_width[j] < own_width[-j]};
  const int sign = lean < 0 ? -1 : 1;
  if (lean < 0) cells = {-cells.last, -cells.first};
  Numbers widths{};
  for (int j = cells.first; j <= cells.last; ++j)
    widths[reach + j] = own_width[std::ptrdiff_t{sign} * j];

  std::array<Numbers, max_degree + 1> columns{};
  for (int k = 1; k <= degree; ++k) {
    Numbers averages{};
    std::copy_n(&unit_averages[k][reach + cells.first], degree + 1, averages.begin());
    columns[k] = fit(cells, &widths[reach], {radial.power, sign * radial.centre}, averages);
  }
  for (int row = 1; row <= degree; ++row) {
    for (int k = degree; k >= 1; --k) {
      const int factor = (row + k) % 2 == 0 ? 1 : lean == 0 ? 0 : sign;
      entries.push_back(factor * columns[k][row]);
    }
  }
}

// A row of an end's matrix: `factor` times D_k of the fit on `cells` about cell `centre`. Cells
// count from the end.
struct EndRow {
  CellRange cells{0, 0};
  int centre = 0;
  int k = 1;
  double factor = 1;
};

std::vector<EndRow> end_rows(int radius, bool is_lean, int depth) {
  std::vector<EndRow> rows;
  const auto add_fit = [&](CellRange cells, int slots) {
    for (int k = 1; k <= slots; ++k) rows.push_back({cells, depth, k});
  };
  const auto add_below = [&] { add_fit({0, 2 * radius - 2}, 2 * radius - 2); };
  add_fit({0, 2 * radius}, 2 * radius);
  if (!is_lean) add_below();
  for (const CellRange cells : kernels::end_candidates[depth]) add_fit(cells, 2);
  if (is_lean) add_below();

  for (const auto& [candidate, cells, term, below_depth] : kernels::borrowed_terms) {
    const double root = std::sqrt(term == 2 ? indicator_coefficient<double, 2, 2>
                                            : indicator_coefficient<double, 1, 1>);
    rows.push_back(depth < below_depth ? EndRow{cells, cells.first, term, root} : EndRow{});
  }
  return rows;
}

}  // namespace

std::vector<double> widths_of(const std::vector<double>& edges) {
  if (edges.size() < 2) misuse("edges has ", edges.size(), " entries, but must have at least 2");
  std::vector<double> widths;
  widths.reserve(edges.size() - 1);
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (!std::isfinite(edges[k])) misuse("edges[", k, "] is ", edges[k], ", but must be finite");
    if (k == 0) continue;
    widths.push_back(edges[k] - edges[k - 1]);
    if (!(widths.back() > 0) || std::isinf(widths.back())) {
      misuse("edges[", k, "] is ", edges[k],
             ", but must be a finite distance above the edge before it, ", edges[k - 1]);
    }
  }
  return widths;
}

void append_stretch_matrices(std::span<const CellRange> stencils, const double* own_width,
                             Radial radial, std::vector<double>& entries) {
  for (const CellRange cells : stencils) append_stretch_matrix(cells, own_width, radial, entries);
}

void append_end_matrix(int radius, bool is_lean, int depth, const double* widths, Radial radial,
                       bool upper_end, std::vector<double>& entries) {
  for (const auto& [cells, centre, k, factor] : end_rows(radius, is_lean, depth)) {
    // The upper end is read backwards, and turned round by the sign of the odd coefficients.
    const double sign = upper_end && k % 2 == 1 ? -1 : 1;
    double middle = radial.centre * widths[depth];
    for (int j = depth; j < centre; ++j) middle += (widths[j] + widths[j + 1]) / 2;
    for (int face = 1; face <= 2 * radius; ++face) {
      Numbers step{};
      for (int j = cells.first; j <= cells.last; ++j) step[j - cells.first] = j >= face ? 1 : 0;
      entries.push_back(sign * factor *
                        fit({cells.first - centre, cells.last - centre}, widths + centre,
                            {radial.power, middle / widths[centre]}, step)[k]);
    }
  }
}

}  // namespace cweno::detail
