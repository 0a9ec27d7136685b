#include "tests/promises/agreement.hpp"

#include <iomanip>

namespace test {
namespace {

using reference::Numbers;
using reference::Real;

testing::AssertionResult mismatch(const std::string& name, const reference::Array& array,
                                  std::size_t k, Real a, Real b) {
  std::ostringstream text;
  std::string place;
  for (auto extent = array.extents.rbegin(); extent != array.extents.rend(); k /= *extent++)
    place.insert(0, " " + std::to_string(k % *extent));
  text << std::setprecision(17) << name << " at" << place << " is " << a << ", and " << b;
  return testing::AssertionFailure() << text.str();
}

Real tolerance_of(const Draw& draw, const std::string& name, const Numbers& expected) {
  const Real share = draw.single ? 1e-4 : 1e-12;
  if (name == "theta" || name == "shares") return share;
  if (name == "limited") return reference::either_mark;
  Real least = INFINITY, most = -INFINITY;
  for (const Numbers* numbers : {&draw.inputs.at("averages").numbers, &expected}) {
    for (const Real x : *numbers) {
      if (std::isfinite(x))
        std::tie(least, most) = std::pair{std::min(least, x), std::max(most, x)};
    }
  }
  return share * (most - least) + 4 * (draw.single ? 0x1p-23 : 0x1p-52) * std::max(-least, most);
}

// The same call, with each number of its data and its grid moved by up to 4 ulp. In float,
// scale-free weights may also have the floor that the manual gives them.
Draw with_other_rounding(Draw draw, std::mt19937& random) {
  if (draw.single && random() % 2 == 0) draw.floor_of_weights = 0x1p-40;
  std::uniform_real_distribution<double> ulps(-4, 4);
  // Where a mean is at its bound, the least excess flattens the cell, but the library may not see
  // it.
  draw.overlooks_rounding = random() % 2 == 0;
  for (double& edge : draw.options.edges) edge *= 1 + ulps(random) * 0x1p-52;
  for (auto& [name, array] : draw.inputs) {
    if (name != "averages" && name != "guide" && name != "flux" && name != "coordinate") continue;
    const Real ulp = draw.single && name != "coordinate" ? 0x1p-23 : 0x1p-52;
    for (Real& x : array.numbers) x *= 1 + ulps(random) * ulp;
  }
  return draw;
}

}  // namespace

testing::AssertionResult all_hold(
    const Arrays& a, const Arrays& b,
    const std::function<bool(const std::string&, Real, Real)>& holds) {
  for (const auto& [name, array] : a) {
    for (std::size_t k = 0; k < array.numbers.size() && b.contains(name); ++k) {
      const Real x = array.numbers[k], y = b.at(name).numbers.at(k);
      if (!(std::isnan(x) && std::isnan(y)) && !holds(name, x, y))
        return mismatch(name, array, k, x, y);
    }
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult have_the_same_bits(const Arrays& a, const Arrays& b) {
  return all_hold(a, b, [](const std::string& /*name*/, Real x, Real y) { return x == y; });
}

testing::AssertionResult matches(const Draw& draw, const Arrays& expected, const Arrays& found,
                                 int& ill_conditioned) {
  constexpr int most_trials = 24;
  std::map<std::string, Numbers> allowed;
  for (const auto& [name, array] : expected)
    allowed[name].assign(array.numbers.size(), tolerance_of(draw, name, array.numbers));
  const auto compare = [&] {
    for (const auto& [name, array] : expected) {
      for (std::size_t k = 0; k < array.numbers.size(); ++k) {
        const Real x = array.numbers[k], y = found.at(name).numbers[k];
        if (x == reference::any_weight && (name == "theta" || name == "shares")) continue;
        if (!(std::abs(x - y) <= allowed[name][k]) && !(std::isnan(x) && std::isnan(y)))
          return mismatch(name, array, k, x, y) << " was found";
      }
    }
    return testing::AssertionSuccess();
  };
  if (compare()) return testing::AssertionSuccess();

  ++ill_conditioned;
  std::mt19937 random;
  for (int trial = 0; trial < most_trials && !compare(); ++trial) {
    for (const auto& [name, moved] : reference::run(with_other_rounding(draw, random))) {
      for (std::size_t k = 0; k < moved.numbers.size(); ++k)
        allowed[name][k] = std::fmax(allowed[name][k],
                                     4 * std::abs(moved.numbers[k] - expected.at(name).numbers[k]));
    }
  }
  return compare();
}

}  // namespace test
