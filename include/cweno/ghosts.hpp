/// \file
/// The rules for what lies beyond the ends of a line, which a plan takes as an option, and the
/// functions with which a host fills its own ghost cells by them.
#pragma once

#include "cweno/detail/standard.hpp"

#include "cweno/block.hpp"
#include "cweno/export.h"

namespace cweno {

/// What lies beyond the ends of a line.
enum class Boundary {
  ghost,   ///< the input includes its ghost cells
  extend,  ///< the last cell, repeated
  periodic,
  mirror,     ///< the cells reflected about the end face
  one_sided,  ///< nothing: the end cells use stencils that point inward
  zero,       ///< cells that hold 0
};

/// Returns the rule named "ghost", "extend", "periodic", "mirror", "one-sided" or "zero".
CWENO_API Boundary boundary_named(std::string_view name);

/// Fills the first and last `ghosts` cells along `axis` from the cells between them, by the rule
/// extend, periodic, mirror or zero.
CWENO_API void fill_ghosts(const Block<double>& block, int axis, int ghosts, Boundary rule);
/// The same in single precision.
CWENO_API void fill_ghosts(const Block<float>& block, int axis, int ghosts, Boundary rule);

/// A rule for each end, and the fields that a mirror negates.
struct GhostRules {
  Boundary lower;              ///< `ghost` leaves this end as it is
  Boundary upper;              ///< the same for the upper end
  std::span<const int> odd{};  ///< indices in dimension 0, which then counts the fields
};

/// Fills the ghost cells, by a rule for each end.
CWENO_API void fill_ghosts(const Block<double>& block, int axis, int ghosts,
                           const GhostRules& rules);
/// The same in single precision.
CWENO_API void fill_ghosts(const Block<float>& block, int axis, int ghosts,
                           const GhostRules& rules);

}  // namespace cweno
