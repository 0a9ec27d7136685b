// The cells of a box whose top lacks a cell, at a coast or a one-sided end. Such a polynomial is
// the mean, plus each axis's own polynomial less the mean, plus the mixed terms of the candidates
// whose stencils are whole. That is of order 3, and is the line's result for data that vary along
// one axis.
#pragma once

#include "src/boxes/surroundings.hpp"
#include "src/columns/layers.hpp"

namespace cweno::detail {

// The cells around cell i of a chunk, in one field.
struct Neighbours {
  const Call& call;
  const Surroundings& around;
  Role role;
  int field;
  int i;
  std::array<bool, 3> odd{};

  // Those within the scheme's radius, if they are present.
  [[nodiscard]] std::optional<double> at(Offset away) const {
    away[2] += i;
    if (!around.is_present(away)) return std::nullopt;
    double u = Along{start, 1, call.operands[role].size}[around.offset(role, away)];
    for (int axis = 0; axis < 3; ++axis) u = around.source(axis, away[axis]).image_of(u, odd[axis]);
    return u;
  }

  // Any along an axis.
  [[nodiscard]] double along(int axis, const Ends::Source& source) const {
    return source.image_of(line_along(role, start, axis)[source.cell], odd[axis]);
  }

  // The stencil of the cell's own polynomial along an axis.
  [[nodiscard]] Stencil run_along(const Plan& plan, int axis) const {
    const Along flags = call.has(mask)
                            ? line_along(mask, around.start(mask, role == input ? field : 0), axis)
                            : Along{};
    Stencil stencil;
    Layers(plan, around.ends(axis), around.length(axis), flags)
        .find_stencil(place(axis), place(axis), place(axis) + 1, stencil);
    stencil.column = i;
    return stencil;
  }

  [[nodiscard]] Index place(int axis) const { return around.source(axis, axis == 2 ? i : 0).cell; }
  [[nodiscard]] Along line_along(Role of, void* data, int axis) const {
    const Index offset = around.offset(of, {0, 0, i}) - place(axis) * around.stride(of, axis);
    const int size = call.operands[of].size;
    return {static_cast<std::byte*>(data) + offset * size, around.stride(of, axis), size};
  }

  void* start = around.start(role, field);
};

// Replaces those cells' coefficients, theta and, if the lines have one, range. An absent cell's
// become NaN.
template <class T>
void fit_coasts(const Plan& plan, const Call& call, const Job<T>& job, const Surroundings& around,
                std::span<const Line<T>> lines, bool has_range, const Scratch& scratch);

// The least and the greatest bound, for the limit `monotone` or else `bounded`.
std::pair<double, double> coast_bounds(const Plan& plan, const Neighbours& cell, bool monotone);

}  // namespace cweno::detail
