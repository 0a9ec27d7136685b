// One field in one cell, slowly, from the schemes' definitions.
#pragma once

#include "tests/reference/weights.hpp"

namespace reference {

// The cells of a stencil. At a one-sided end they count inward from it.
struct Cells {
  int own;           // which of them is reconstructed
  Numbers widths{};  // empty if they are equal
  bool points = false;
  Weight weight{};   // about the centre of the own cell, in its width
  Fields guides{};   // which are measured in place of the field, under shared weights
  Numbers shares{};  // which are used in place of the scheme's own, if there are any
};

struct Result {
  Polynomial p;  // of a scheme that has only faces: the parabola with those and the average
  Real lower;
  Real upper;
  Real theta;
  Numbers shares;
};

// The stencil is one-sided unless it has the scheme's order and the own cell in its middle.
Result reconstruct(std::string_view scheme, int order, const Numbers& averages, const Cells& cells,
                   const Setting& setting);

// For the middle one of `averages`.
Result reconstruct(std::string_view scheme, const Numbers& averages, const Setting& setting,
                   const Numbers& widths = {});

// The polynomial that matches cells `first` to `last`, less the own cell's average.
Polynomial fit(const Numbers& averages, const Cells& cells, int first, int last);

// Whether the lean scheme of that width finds the middle one of equal cells in its dead zone.
bool is_resolved(const Numbers& averages, const Setting& setting);

}  // namespace reference
