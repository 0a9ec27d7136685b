// One line of a call, and the stencils of its cells: ghost cells, masks and vanished layers.
#pragma once

#include "tests/reference/method.hpp"
#include "tests/reference/schemes.hpp"

namespace reference {

// The cell of a line that stands at some place beyond its ends.
struct Image {
  Index cell;
  bool is_reflected = false;
  bool is_zero = false;

  [[nodiscard]] Real of(Real value, bool is_odd) const {
    return is_zero ? 0 : is_reflected && is_odd ? -value : value;
  }
};

// None beyond an end that has no rule.
std::optional<Image> image_at(Index place, Index cells, Boundary lower, Boundary upper);

// The fields that a cell needs at once, along one line.
struct Column {
  Index first_field = 0;
  Fields fields{};
  Fields guides{};
  std::vector<bool> is_odd{};  // of each field
  Numbers widths{};            // empty if they are equal
  std::vector<bool> is_present{};
  Boundary lower = Boundary::one_sided, upper = Boundary::one_sided;
  std::vector<Index> fitted{};  // the cells that have not vanished, with the absent ones

  [[nodiscard]] Index cells() const { return std::ssize(is_present); }
  [[nodiscard]] bool has_vanished(Index cell) const;
};

// `widths` replaces the call's own, unless it is empty.
Column column_of(const Method& method, Index first_field, Index line, const Numbers& widths = {});

// The cells that one cell is reconstructed from, inward from its run's end if that is near.
struct Stencil {
  std::vector<Index> places;  // in the column's fitted cells, beyond whose ends they may lie
  std::vector<Image> images;
  Fields fields;
  Cells cells;
  bool is_reversed;

  [[nodiscard]] int length() const { return static_cast<int>(places.size()); }
  [[nodiscard]] Numbers means() const;
};

// The cell must be present and fitted, or else lie beyond an end that has a rule.
Stencil stencil_of(const Column& column, Index cell, int radius);

}  // namespace reference
