// Works out the matrices that take a stencil's differences to its fits on unequal cells, for the
// tables of tabulator.hpp.
#include "src/plan/fit_matrices.hpp"

#include <cmath>

#include "cweno/detail/misuse.hpp"
#include "kernels/sweep/ends.hpp"
#include "src/plan/sample_pairs.hpp"

namespace cweno::detail {
namespace {

using Numbers = Monomials<double>;

using Edges = std::array<double, max_degree + 2>;

// Several sets of numbers for the same cells. Row j has entry j of each, so that they share the
// work on the grid, and their long chains overlap.
using Sets = std::array<std::array<double, max_degree>, max_degree + 2>;

// The fits of weighted averages solve a small linear system, with the constant eliminated.
template <class Wide>
void radial_fits(int degree, const Edges& edges, Radial radial, int count, const Sets& averages,
                 Sets& p) {
  static const Samples rule = Samples::gauss(max_degree / 2 + 2);
  std::array<std::array<Wide, 2 * max_degree + 1>, max_degree + 1> rows{};
  for (int j = 0; j <= degree; ++j) {
    // The weight |r| has a kink where a ghost cell lies across the axis, so the rule is cut there.
    const double axis = std::clamp(-radial.centre, edges[j], edges[j + 1]);
    for (const auto& [from, to] : {std::pair{edges[j], axis}, {axis, edges[j + 1]}}) {
      for (int node = 0; node < rule.size() && from < to; ++node) {
        const Wide x = from + (rule.positions()[node] + Wide{0.5}) * (Wide{to} - from);
        const Wide r = std::abs(x + radial.centre);
        const double share = (to - from) / (edges[j + 1] - edges[j]);
        const Wide weight = share * rule.weights()[node] * (radial.power == 1 ? r : r * r);
        for (int k = 0; k <= degree; ++k) {
          Wide basis = 0;
          for (int n = k; n >= 0; --n) basis = basis * x + basis_monomials<Wide>[k][n];
          rows[j][k] += weight * basis;
        }
      }
    }
    for (int s = 0; s < count; ++s) rows[j][degree + 1 + s] = rows[j][0] * averages[j][s];
  }
  for (int k = 0; k <= degree; ++k) {
    std::swap(rows[k], *std::max_element(&rows[k], &rows[degree] + 1, [k](auto& a, auto& b) {
                return std::abs(a[k]) < std::abs(b[k]);
              }));
    for (int j = 0; j <= degree; ++j) {
      const Wide factor = j == k ? 0 : rows[j][k] / rows[k][k];
      for (int n = k; n <= degree + count; ++n) rows[j][n] -= factor * rows[k][n];
    }
  }
  for (int k = 1; k <= degree; ++k) {
    for (int s = 0; s < count; ++s)
      p[k][s] = static_cast<double>(rows[k][degree + 1 + s] / rows[k][k]);
  }
}

// The polynomial is the slope of the one through the running integral at the edges, whose first
// divided differences are the averages.
template <int Count>
[[gnu::flatten]] void planar_fits(auto degree, const Edges& edges, Sets& newton, Sets& p) {
  const auto each = [](const auto& step) { unrolled<0, Count>([&]<int S>() { step(S); }); };
  for (int order = 1; order <= degree; ++order) {
    for (int j = degree; j >= order; --j) {
      const double span = edges[j + 1] - edges[j - order];
      each([&](int s) { newton[j][s] = (newton[j][s] - newton[j - 1][s]) / span; });
    }
  }
  Sets integral;  // by Horner's rule, with a row for each power of x
  each([&](int s) { integral[0][s] = 0; });
  for (int j = degree; j >= 0; --j) {
    const double edge = edges[j];
    each([&](int s) { integral[0][s] += newton[j][s]; });
    each([&](int s) { integral[degree - j + 1][s] = integral[degree - j][s]; });
    for (int n = degree - j; n > 0; --n)
      each([&](int s) { integral[n][s] = integral[n - 1][s] - edge * integral[n][s]; });
    each([&](int s) { integral[0][s] *= -edge; });
  }
  for (int n = 1; n <= degree; ++n) each([&](int s) { p[n][s] = (n + 1) * integral[n + 1][s]; });
  for (int k = degree; k >= 1; --k) {
    each([&](int s) { p[k][s] /= basis_monomials<double>[k][k]; });
    for (int n = k - 2; n >= 1; n -= 2)
      each([&](int s) { p[n][s] -= p[k][s] * basis_monomials<double>[k][n]; });
  }
}

// Row k of `p` gets D_k of the polynomials that have `count` sets of averages on `cells`, for k
// from 1 to their degree. `widths[0]` is that of cell 0. The averages are overwritten.
void fit(CellRange cells, const double* widths, Radial radial, int count, Sets& averages, Sets& p) {
  const int degree = cells.last - cells.first;
  Edges edges{};
  edges[-cells.first] = -0.5;
  for (int j = -1; j >= cells.first; --j)
    edges[j - cells.first] = edges[j + 1 - cells.first] - widths[j] / widths[0];
  for (int j = 0; j <= cells.last; ++j)
    edges[j + 1 - cells.first] = edges[j - cells.first] + widths[j] / widths[0];

  if (radial.power == 0) {
    unrolled<1, max_degree + 1>([&]<int Count>() {
      // A stretched grid has a square matrix for each cell, and a constant degree unrolls its
      // loops.
      if (count == Count && degree == Count)
        planar_fits<Count>(std::integral_constant<int, Count>(), edges, averages, p);
      else if (count == Count)
        planar_fits<Count>(degree, edges, averages, p);
    });
    return;
  }
  // The system of a wide stencil at a one-sided end loses about four digits.
  const bool is_lopsided = degree >= 4 && cells.first != -cells.last;
  (is_lopsided ? radial_fits<long double> : radial_fits<double>)(degree, edges, radial, count,
                                                                 averages, p);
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

  Sets averages, matrix;
  for (int j = 0; j <= degree; ++j) {
    for (int k = 1; k <= degree; ++k)
      averages[j][k - 1] = unit_averages[k][reach + cells.first + j];
  }
  fit(cells, &widths[reach], {radial.power, sign * radial.centre}, degree, averages, matrix);
  for (int row = 1; row <= degree; ++row) {
    for (int k = degree; k >= 1; --k) {
      const int factor = (row + k) % 2 == 0 ? 1 : lean == 0 ? 0 : sign;
      entries.push_back(factor * matrix[row][k - 1]);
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
    // Each set of averages has a step at one face.
    Sets steps, fits{};
    for (int j = cells.first; j <= cells.last; ++j) {
      for (int face = 1; face <= 2 * radius; ++face)
        steps[j - cells.first][face - 1] = j >= face ? 1 : 0;
    }
    fit({cells.first - centre, cells.last - centre}, widths + centre,
        {radial.power, middle / widths[centre]}, 2 * radius, steps, fits);
    for (int face = 0; face < 2 * radius; ++face) entries.push_back(sign * factor * fits[k][face]);
  }
}

}  // namespace cweno::detail
