#pragma once

#include <cfenv>

namespace cweno::detail {

// The default floating-point mode, for the life of this object. It covers long double, whose unit
// has a mode of its own on x86.
class PlanningMode {
 public:
  PlanningMode() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~PlanningMode() { std::fesetenv(&saved_); }
  PlanningMode(const PlanningMode&) = delete;
  PlanningMode& operator=(const PlanningMode&) = delete;

 private:
  std::fenv_t saved_{};
};

}  // namespace cweno::detail
