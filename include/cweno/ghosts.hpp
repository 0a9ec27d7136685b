#pragma once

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
};

/// From "ghost", "extend", "periodic", "mirror" or "one-sided".
CWENO_API Boundary boundary_named(std::string_view name);

/// Fills the first and last `ghosts` cells along `axis` from the cells between them, by the rule
/// extend, periodic or mirror.
CWENO_API void fill_ghosts(const Block<double>& block, int axis, int ghosts, Boundary rule);
CWENO_API void fill_ghosts(const Block<float>& block, int axis, int ghosts, Boundary rule);

}  // namespace cweno
