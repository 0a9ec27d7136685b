// All the fields of one cell of a column: their projection, their polynomials and their limits.
#pragma once

#include <functional>

#include "tests/reference/column.hpp"
#include "tests/reference/limits.hpp"

namespace reference {

// What a call gives for one cell, beside its averages. Each is empty if it is not given.
struct Given {
  Fields left{}, right{};
  Fields shares{};  // of each field
};

struct Cell {
  Stencil stencil;
  int order;
  Weight weight;  // of its averages
  std::vector<Polynomial> polynomials{};
  Fields shares{};
  Numbers marks = Numbers(stencil.fields.size());
  bool is_spoiled = false;   // by a number that is not finite
  bool is_resolved = false;  // in every field; found only for a projection or a gas
};

// Before any limit, but with the rule for runs of under five cells.
Cell reconstruct_cell(const Method& method, const Column& column, Index index,
                      const Given& given = {});

// The bounds of the bounded limit, for one field.
Range bounded_range(const Stencil& stencil, Index field);

// The values of a polynomial at which limits hold.
using Points = std::function<Numbers(const Polynomial&)>;

// What the faces leave of a cell in a step.
Real left_by_a_step(const Polynomial& p, Real courant);

// Applies the plan's limits, and the bounded one too if `is_bounded`. A gas's density and pressure
// also hold after a step at `gas_courant`, unless that is 0.
void limit_cell(const Method& method, const Column& column, const Points& points, bool is_bounded,
                Cell& cell, Real gas_courant = 0);

}  // namespace reference
