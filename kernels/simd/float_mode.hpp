// Sets the floating-point mode that the kernels assume. The drivers and the solver hold one of
// these objects while they call kernels.
#pragma once

#include <cfenv>
#include <cstdint>

namespace cweno::kernels {

// For the life of this object, the thread rounds to nearest and has no traps. On x86-64 and 64-bit
// Arm it also takes subnormals as zero, since they cost some CPUs a hundred cycles each. The
// caller's mode and flags come back as they were.
class FloatMode {
 public:
  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;

#if defined(__x86_64__)
  // The sticky flags are kept: on some CPUs a change to them is slow.
  FloatMode() : saved_(__builtin_ia32_stmxcsr()) {
    __builtin_ia32_ldmxcsr((saved_ & flags) | all_masked | flush_to_zero | denormals_are_zero);
  }
  ~FloatMode() {
    __builtin_ia32_ldmxcsr(saved_);
  }

 private:
  static constexpr unsigned flags = 0x3F;
  static constexpr unsigned denormals_are_zero = 0x40;
  static constexpr unsigned all_masked = 0x1F80;
  static constexpr unsigned flush_to_zero = 0x8000;
  unsigned saved_;
#else
  FloatMode() {
    std::feholdexcept(&saved_);
#if defined(__aarch64__)
    constexpr std::uint64_t flush_to_zero = 1U << 24U;
    asm volatile("msr fpcr, %0" : : "r"(flush_to_zero));
#else
    std::fesetround(FE_TONEAREST);
#endif
  }
  ~FloatMode() {
    std::fesetenv(&saved_);
  }

 private:
  std::fenv_t saved_{};
#endif
};

}  // namespace cweno::kernels
