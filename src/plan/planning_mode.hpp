#pragma once

#include <cfenv>

namespace cweno::detail {

// The default floating-point mode, for the life of this object. Plans are worked out in double,
// never in long double, whose width differs between platforms.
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
