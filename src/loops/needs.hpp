// What a call needs of the kernels, beyond the outputs that it names: which limits hold, where they
// hold, and which results they must see. A Job is set up from these decisions.
#pragma once

#include "src/call/call.hpp"
#include "src/plan/checks.hpp"

namespace cweno::detail {

// A geometry whose lanes repeat cells must count the limited ones by their marks.
enum class Counting { quickest, by_marks };

class Needs {
 public:
  Needs(const Plan& plan, const Purpose& call, Counting counting)
      : plan_(plan), options_(plan.options), call_(call), counting_(counting) {}

  // Whether the options or the gas set a limit.
  [[nodiscard]] bool asks_for_limits() const {
    const auto& gas = call_.system.gas;
    return sets_bounds(options_) || (gas && gas->positive > 0);
  }

  // New averages are bounded unless the caller has decided otherwise, or has given the weights.
  [[nodiscard]] bool bounds_by_default() const {
    const bool gives_averages =
        call_.has(remapped) || (call_.has(values) && (is_box() || options_.samples.are_parts()));
    return gives_averages && !options_.bounded && !options_.monotone && !call_.has(weights_from);
  }

  // Faces and coefficients are not bounded by default. Beside them, the values have a pass of their
  // own.
  [[nodiscard]] bool bounds_the_values_apart() const {
    return bounds_by_default() && (returns_faces() || call_.has(coefficients));
  }

  [[nodiscard]] int limiter_passes() const {
    if (bounds_the_values_apart()) return asks_for_limits() ? 2 : 1;
    return asks_for_limits() || bounds_by_default() ? 1 : 0;
  }

  // A remap averages over any part of a cell.
  [[nodiscard]] bool limits_the_whole_cell() const {
    return limiter_passes() > 0 && (options_.whole_cell || call_.form == Form::remap);
  }

  // Whether a cell is one in the count of the limited ones, however many of its fields change.
  [[nodiscard]] bool counts_a_cell_once() const {
    return call_.system.together() > 1 || (call_.system.coupled && call_.form == Form::line);
  }

  // The CFL number up to which a step keeps a gas positive. Faces that are only positive let a host
  // crash on hard problems, so they are safe for a step unless the caller says otherwise.
  [[nodiscard]] double courant_of_gas() const {
    constexpr double by_default = 0.4;
    const bool gives_other_states = call_.given.has_any({coefficients, values, remapped, covered});
    const bool can_step =
        options_.geometry == Geometry::planar && options_.input == Input::averages && !is_box();
    return options_.courant.value_or(
        can_step && (returns_faces() || !gives_other_states) ? by_default : 0);
  }

  // The rows of each result that the kernels are to give.
  [[nodiscard]] kernels::Wanted results() const {
    kernels::Wanted wanted;
    auto& rows = wanted.rows;
    for (const Role role : call_.given.among(cell_results))
      rows[role] = std::max(rows_of(plan_, role), 1);
    rows[values] = value_rows();
    if (needs_faces()) rows[lower] = rows[upper] = 1;
    if (needs_coefficients()) rows[coefficients] = plan_.term_count;
    wanted.faces_only = rows[lower] + rows[upper] == 2 &&
                        rows[coefficients] + rows[values] + rows[theta] + rows[shares] == 0;
    if (counts_by_marks()) rows[limited] = 1;
    return wanted;
  }

 private:
  [[nodiscard]] bool is_box() const { return call_.form == Form::box; }
  [[nodiscard]] bool returns_faces() const {
    return call_.given.has_any({lower, upper, below, above});
  }

  // A shift needs the averages of the two parts of each cell.
  [[nodiscard]] int value_rows() const {
    if (call_.form == Form::shift) return 2;
    return is_box() || call_.has(values) ? plan_.sample_count : 0;
  }

  // A step needs the faces. So do limits that have no samples to hold at, and a sweep that would
  // otherwise have no result at all.
  [[nodiscard]] bool needs_faces() const {
    if (returns_faces() || options_.courant > 0) return true;
    if (is_box() || call_.form == Form::remap || value_rows() > 0) return false;
    return asks_for_limits() || !call_.given.has_any({coefficients, theta, shares});
  }

  [[nodiscard]] bool needs_coefficients() const {
    return limits_the_whole_cell() || is_box() || call_.form == Form::remap ||
           options_.geometry != Geometry::planar;
  }

  // One pass on a line returns its count. Elsewhere a cell may be seen twice, or be padding.
  [[nodiscard]] bool counts_by_marks() const {
    const bool is_line = call_.form == Form::line || call_.form == Form::runs;
    return limiter_passes() > (is_line && counting_ == Counting::quickest ? 1 : 0);
  }

  const Plan& plan_;
  const Options& options_;
  const Purpose& call_;
  Counting counting_;
};

}  // namespace cweno::detail
