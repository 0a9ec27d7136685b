// The schemes, slowly, from their definitions. It shares no code with the library.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace reference {

using Real = long double;

// Coefficients of 1, x, x^2, ...
struct Polynomial : std::vector<Real> {
  using std::vector<Real>::vector;
  std::vector<Polynomial> guides;  // if there are any, they are measured in its place

  Real operator()(Real x) const;
  [[nodiscard]] Real average(Real from, Real to) const;
};

struct Setting {
  std::optional<Real> h{};  // unset for scale-free weights
  std::optional<Real> m{};
  Real r = 1;
  std::optional<int> l{};
  Real eta = 0x1p-45L;                      // of the dead zone
  std::vector<std::vector<Real>> guides{};  // for shared weights, on the cells of the averages
};

struct Result {
  Polynomial p;  // empty for classical WENO
  Real lower;
  Real upper;
  Real theta;
};

// For the middle one of `averages`. `widths` is empty on a uniform grid.
Result reconstruct(std::string_view scheme, const std::vector<Real>& averages,
                   const Setting& setting, const std::vector<Real>& widths = {});

// The polynomial that has those averages, about cell `own`.
Polynomial fit_equal_cells(const std::vector<Real>& averages, int own);

// For cell `depth` of a line that starts with `averages` and has a one-sided end there.
Result reconstruct_near_end(std::string_view scheme, const std::vector<Real>& averages, int depth,
                            const Setting& setting, const std::vector<Real>& widths = {});

}  // namespace reference
