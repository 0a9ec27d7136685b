// Polynomials over two or three axes, and their fits, from docs/many-dimensions.md. Two axes are
// three with nothing along the last.
#pragma once

#include <array>

#include "tests/reference/polynomial.hpp"

namespace reference {

using Offset = std::array<int, 3>;

// What each cell of a stencil adds to each term of a fit.
using BoxFit = std::vector<std::pair<Offset, Numbers>>;

// A polynomial is a number for each of `terms`: the coefficient of that product of powers.
struct BoxSpace {
  std::vector<Offset> terms;
  BoxFit top, below;
  std::vector<BoxFit> candidates;  // the corners, and then the centred one
  Fields form;                     // of the indicator

  static const BoxSpace& of(int order, int dimensions);

  [[nodiscard]] Index place_of(Offset degrees) const;
  [[nodiscard]] Real indicator(const Numbers& p) const;
  // The product of linear functionals along the axes. Each is given by its values on the powers.
  [[nodiscard]] Real apply(const Numbers& p, const std::array<Numbers, 3>& functionals) const;
};

}  // namespace reference
