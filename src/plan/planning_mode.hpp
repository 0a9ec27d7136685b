// Sets the floating-point mode in which plans and samples are worked out, so that their numbers do
// not depend on the host's mode.
#pragma once

#include <cfenv>

namespace cweno::detail {

// The thread has the default mode for the life of this object. For the same reason, plans are
// worked out in double, and never in long double, whose width differs between platforms.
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
