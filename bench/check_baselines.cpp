// Checks that the hand-written loops compute what they claim to. Both benchmark programs call it
// before they time anything.
#include <algorithm>
#include <cmath>

#include "bench/workloads.hpp"
#include "bench/yardsticks.hpp"

namespace cweno::bench {
namespace {

double minmod_of(std::initializer_list<double> values) {
  if (std::min(values) > 0) return std::min(values);
  return std::max(values) < 0 ? std::max(values) : 0;
}

// The library has no MP5, so this is its usual form, in values and with its early return. It gives
// the face of the cell u[0] that lies toward u[s].
template <class T>
double plain_mp5(const T* u, Index s) {
  const auto v = [&](Index j) { return static_cast<double>(u[j * s]); };
  const double original = (2 * v(-2) - 13 * v(-1) + 47 * v(0) + 27 * v(1) - 3 * v(2)) / 60;
  const double monotone = v(0) + minmod_of({v(1) - v(0), 4 * (v(0) - v(-1))});
  if ((original - v(0)) * (original - monotone) <= 0) return original;
  const auto d = [&](Index j) { return v(j - 1) - 2 * v(j) + v(j + 1); };
  const auto d_after = [&](Index j) {
    return minmod_of({4 * d(j) - d(j + 1), 4 * d(j + 1) - d(j), d(j), d(j + 1)});
  };
  const double upper_limit = v(0) + 4 * (v(0) - v(-1));
  const double median = (v(0) + v(1)) / 2 - d_after(0) / 2;
  const double curved = v(0) + (v(0) - v(-1)) / 2 + 4 * d_after(-1) / 3;
  const double least =
      std::max(std::min({v(0), v(1), median}), std::min({v(0), upper_limit, curved}));
  const double most =
      std::min(std::max({v(0), v(1), median}), std::max({v(0), upper_limit, curved}));
  return original + minmod_of({least - original, most - original});
}

template <class T>
void check_baseline(Isa isa, const std::string& scheme, double tolerance) {
  constexpr Index n = 1001;
  constexpr Index margin = 4;
  std::vector<T> u(n + 2 * margin);
  for (Index i = 0; i < std::ssize(u); ++i)
    u[i] = static_cast<T>(std::sin(static_cast<double>(i * i)));
  std::vector<T> found(2 * n);
  std::vector<T> wanted(2 * n);
  loop_named<T>(isa, "baseline-" + scheme)(&u[margin], found.data(), &found[n], n);
  if (scheme == "mp5") {
    for (Index i = 0; i < 2 * n; ++i)
      wanted[i] = static_cast<T>(plain_mp5(&u[margin + i % n], i < n ? -1 : 1));
  } else {
    const Reconstructor<T> r(scheme_named(scheme), {.isa = isa});
    r.faces(std::span(u).subspan(margin - r.radius(), n + 2 * r.radius()),
            std::span(wanted).first(n), std::span(wanted).last(n));
  }
  for (Index i = 0; i < 2 * n; ++i) {
    if (!(std::abs(wanted[i] - found[i]) < tolerance))
      throw std::runtime_error("the baseline of " + scheme + " is wrong");
  }
}

}  // namespace

void check_baselines(Isa isa) {
  for (const char* scheme : {"weno5-z", "weno7-z", "mp5"}) {
    check_baseline<double>(isa, scheme, 1e-11);
    check_baseline<float>(isa, scheme, 1e-3);
  }
}

}  // namespace cweno::bench
