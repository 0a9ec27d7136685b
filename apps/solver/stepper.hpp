// Runge-Kutta steps. The threads meet once a stage.
#pragma once

#include "apps/solver/rates.hpp"
#include "apps/solver/runge_kutta.hpp"

namespace cweno::solver {

class Stepper {
 public:
  Stepper(const Problem& problem, const Settings& settings, Index cells);

  [[nodiscard]] Fields state() { return state_.at(0); }

  // From time 0 to the problem's, with the counts written to `counts`.
  void run(Solution& counts);

 private:
  // A thread's cells, and what it found in them.
  struct alignas(128) Part {
    Index first;
    Index end;
    GridArray scratch;
    Survey survey{};
    Index limited = 0;
  };

  [[nodiscard]] Survey survey(Fields state, Index count, bool with_speed) const;
  [[nodiscard]] Index keep_representable(Fields state, Index count) const;
  void do_stage(Part& part, int stage, double dt, Fields from, Fields to);
  bool try_step(double dt, Solution& counts);
  [[noreturn]] void give_up(double time, Fields state, std::string_view context) const;

  const Problem& problem_;
  const Settings& settings_;
  Index cells_;
  int fields_;
  Tableau tableau_;
  Rates rates_;
  GridArray state_;
  std::array<GridArray, 2> stages_;
  GridArray stage_rates_;
  std::vector<Part> parts_;
  double speed_ = 0;
  double least_density_ = 0;  // of a radial run
  int halvings_ = 0;          // of the current step
  Fields failed_{};           // the state that stopped the last step
};

}  // namespace cweno::solver
