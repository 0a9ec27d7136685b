// What the reference's geometries share: the meaning of a call's options, and their entry points.
#pragma once

#include "tests/reference/call.hpp"
#include "tests/reference/weights.hpp"

namespace reference {

using cweno::Boundary;

struct Method {
  explicit Method(const Call& of);

  // The weights of a cell. Its width counts only on the plan's own stretched grid.
  [[nodiscard]] Setting setting(const cweno::SchemeInfo& own, Real width = 1) const;
  [[nodiscard]] bool is_bounded_by_default() const;
  // Whether a mirror negates the field.
  [[nodiscard]] bool is_odd(Index field) const;

  const Call& call;
  const cweno::Options& o;
  const Array& averages;
  cweno::SchemeInfo scheme;
  cweno::SchemeInfo at_ends;  // the scheme of the cells near a one-sided end
  Boundary lower, upper;
  bool has_new_grid;
  bool has_own_grids;  // whether they come with the call
  bool shared;
  bool projects;
  bool everywhere;
  Index together;  // how many fields a cell needs at once
  Real ulp;        // of 1, in the library's precision
};

Arrays run_cells(const Method& method);
Arrays run_shift(const Method& method);
Arrays run_remap(const Method& method);
Arrays run_fluxes(const Method& method);
Arrays run_box(const Method& method);

}  // namespace reference
