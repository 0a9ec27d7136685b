// One cell of a box: its polynomial, inland or at a coast, and the bounds from its neighbours.
#pragma once

#include "tests/reference/box_fits.hpp"
#include "tests/reference/cell.hpp"

namespace reference {

using Place = std::array<Index, 3>;

// The rules at the lower and the upper end of an axis of the box.
cweno::AxisRules rules_of(const Method& method, int axis);

class BoxCell {
 public:
  // The place counts from the input's first cell.
  BoxCell(const Method& method, Index first_field, Place place);

  [[nodiscard]] bool is_present() const { return at({}).has_value(); }
  // The polynomial of each field, and its theta. The cell must be present.
  [[nodiscard]] std::pair<Fields, Numbers> polynomials() const;
  [[nodiscard]] Range bounds(Index field, bool is_monotone) const;
  // Each field in the present cells that the candidates read or surround. The cell's own is first.
  [[nodiscard]] Fields neighbours() const;

 private:
  // The fields of the cell that lies that far away, and then the guides.
  [[nodiscard]] std::optional<Numbers> find(Offset away) const;
  [[nodiscard]] const std::optional<Numbers>& at(Offset away) const;
  [[nodiscard]] bool is_whole(const BoxFit& fit) const;
  [[nodiscard]] Numbers fitted(const BoxFit& fit, Index field) const;
  [[nodiscard]] std::vector<Index> measured_for(Index field) const;
  [[nodiscard]] Numbers candidates_weights() const;
  [[nodiscard]] Column column_along(int axis) const;
  [[nodiscard]] std::pair<Numbers, Real> inland(Index field) const;
  [[nodiscard]] Numbers mixed_terms(Index field) const;
  [[nodiscard]] std::pair<Real, Real> room_along(int axis, Index field) const;

  const Method& method_;
  const BoxSpace& space_;
  Index first_field_;
  Place place_;
  Setting setting_;
  mutable std::map<Offset, std::optional<Numbers>> found_;
};

}  // namespace reference
