// Every way to hand a drawn call to the library. All its arrays lie between guard pages.
#pragma once

#include "tests/promises/draw.hpp"
#include "tests/promises/guards.hpp"

namespace test {

enum class Way {
  blocks,           // the C++ call, on packed arrays
  turned_blocks,    // with the first index fastest, the axis before the lines, and threads
  backward_blocks,  // with a negative stride along the axis, and on another path of the same kind
  c_named,          // cweno_run_named, or cweno_run_named_gas
  c_outputs,        // cweno_run, cweno_characteristic or cweno_ideal_gas
  c_line,           // cweno_faces
  pencil_along,     // each line in two calls
  pencil_across,    // a row of lines for each cell of the axis
  pencil_of_structs,
  pencil_backward,
  pencil_of_arrays,  // cweno_pencil_fields
  count
};

struct Outcome {
  reference::Arrays outputs;
  std::optional<std::size_t> limited{};  // unless the way counts by other rules
  std::string refusal{};
};

// What an output holds until the library writes to it.
inline constexpr double unwritten = 77;

// The extents of the outputs are those of `shapes`. Returns none if the way cannot take the call.
std::optional<Outcome> outcome_of(const Draw& draw, const reference::Arrays& shapes, Way way);

}  // namespace test
