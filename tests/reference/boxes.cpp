// The outputs of a box, a cell at a time.
#include <functional>

#include "tests/reference/box_cell.hpp"
#include "tests/reference/gas.hpp"

namespace reference {
namespace {

using cweno::Samples;
// A linear functional along each axis, by its values on the powers of x.
using Sample = std::array<Numbers, 3>;

// The samples of a tensor grid, with the last axis fastest.
void add_grid(int dimensions, const std::function<Samples(int)>& along, std::vector<Sample>& all) {
  std::array<Fields, 3> axes;
  for (int axis = 0; axis < 3; ++axis) {
    const Samples samples = axis < dimensions ? along(axis) : Samples::at({0});
    for (int k = 0; k < samples.size(); ++k) {
      const Real half = samples.are_parts() ? 0.5L / samples.size() : 0;
      const Real x = samples.are_parts() ? (2 * k + 1) * half - 0.5 : samples.positions()[k];
      Numbers& functional = axes[axis].emplace_back();
      for (int n = 0; n < 7; ++n) functional.push_back(power_average(n, x - half, x + half));
    }
  }
  for (const Numbers& x : axes[0]) {
    for (const Numbers& y : axes[1]) {
      for (const Numbers& z : axes[2]) all.push_back({x, y, z});
    }
  }
}

class Box {
 public:
  explicit Box(const Method& method)
      : method_(method),
        o_(method.o),
        space_(BoxSpace::of(method.scheme.order, o_.dimensions)),
        gives_values_(method.call.has("values") || method.call.has("remapped")) {
    for (int axis = 0; axis < o_.dimensions; ++axis) {
      const auto [lower, upper] = rules_of(method, axis);
      first_[axis] = lower == Boundary::ghost ? method.scheme.radius : 0;
      cells_[axis] = method.averages.extents[1 + axis] - first_[axis] -
                     (upper == Boundary::ghost ? method.scheme.radius : 0);
      if (o_.samples.are_parts()) parts_[axis] = o_.samples.size();
      if (!o_.axis_parts.empty()) parts_[axis] = o_.axis_parts[axis % o_.axis_parts.size()];
    }
    find_samples();
    const auto extents = [&](Index rows, Place factors = {1, 1, 1}) {
      Extents all{method.averages.extents[0]};
      if (rows >= 0) all.insert(all.begin(), rows);
      for (int axis = 0; axis < o_.dimensions; ++axis) all.push_back(cells_[axis] * factors[axis]);
      return Array{all};
    };
    found_ = {{"theta", extents(-1)},
              {"limited", extents(-1)},
              {"remapped", extents(-1, parts_)},
              {"values", extents(std::ssize(samples_))},
              {"coefficients", extents(std::ssize(space_.terms))}};
    for (int degree = 0; degree < 7; ++degree) {
      Polynomial power{1};
      for (; power.size() <= 7; power.insert(power.begin(), 0))
        legendre_[degree].push_back(power.legendre(degree));
    }
  }

  Arrays run() {
    for (Index f = 0; f < method_.averages.extents[0]; f += method_.together) {
      for (Index k = 0; k < cells_[0] * cells_[1] * cells_[2]; ++k)
        take_cell(f, {k / cells_[2] / cells_[1], k / cells_[2] % cells_[1], k % cells_[2]});
    }
    return found_;
  }

 private:
  void find_samples() {
    const int n = o_.dimensions;
    const auto add = [&](const auto& along) { add_grid(n, along, samples_); };
    if (o_.samples.are_parts() || !o_.axis_parts.empty())
      add([&](int axis) { return Samples::parts(static_cast<int>(parts_[axis])); });
    else if (o_.samples.size() > 0)
      add([&](int /*axis*/) { return o_.samples; });
    for (std::size_t k = 0; k < o_.positions.size(); k += n)
      add([&](int axis) { return Samples::at({o_.positions[k + axis]}); });
    for (int face = 0; face < 2 * n && o_.face_gauss > 0; ++face)
      add([&](int axis) {
        return axis == face / 2 ? Samples::at({face % 2 - 0.5}) : Samples::gauss(o_.face_gauss);
      });
    // Without samples, the limits hold at the cell's corners and at the middles of its sides.
    limit_points_ = gives_values_ ? samples_ : std::vector<Sample>{};
    const auto outline = [](int /*axis*/) { return Samples::at({-0.5, 0, 0.5}); };
    if (!gives_values_) add_grid(n, outline, limit_points_);
  }

  Real& entry(const char* name, Index row, Index field, Place at) {
    Array& array = found_.at(name);
    return o_.dimensions == 2 ? array({row, field, at[0], at[1]})
                              : array({row, field, at[0], at[1], at[2]});
  }

  // Returns the factors of the coefficients, which the default bound on new averages spares.
  Numbers limit(const BoxCell& cell, const Fields& polynomials, LimitedCell& limited) const {
    Fields points(polynomials.size());
    std::vector<Range> asked(polynomials.size()), bounded(asked);
    const bool by_default = method_.is_bounded_by_default();
    for (Index f = 0; f < std::ssize(polynomials); ++f) {
      for (const Sample& point : limit_points_)
        points[f].push_back(space_.apply(polynomials[f], point));
      if (by_default || o_.monotone || o_.bounded == true)
        (by_default ? bounded : asked)[f] = cell.bounds(f, o_.monotone);
    }
    if (!by_default || method_.call.has("coefficients")) limited.limit(method_, points, asked);
    Numbers factors = limited.factors;
    if (by_default) limited.limit(method_, points, bounded);
    return factors;
  }

  void take_cell(Index first_field, Place at) {
    const BoxCell cell(method_, first_field,
                       {first_[0] + at[0], first_[1] + at[1], first_[2] + at[2]});
    Fields polynomials(method_.together, Numbers(space_.terms.size(), NAN));
    Numbers theta(method_.together, NAN), factors = theta;
    LimitedCell limited{first_field, theta, {}};
    if (cell.is_present()) {
      std::tie(polynomials, theta) = cell.polynomials();
      limited = {first_field, state_at(cell.neighbours(), 0), cell.neighbours()};
      factors = limit(cell, polynomials, limited);
    }
    for (Index k = 0; k < method_.together; ++k) {
      const Index f = first_field + k;
      const Real mean = limited.means[k];
      polynomials[k][0] -= mean;
      entry("theta", 0, f, at) = theta[k];
      entry("limited", 0, f, at) = limited.marks[k];
      for (Index n = 0; n < std::ssize(space_.terms) && method_.call.has("coefficients"); ++n) {
        const auto [a, b, c] = space_.terms[n];
        entry("coefficients", n, f, at) =
            (n == 0 ? mean : 0) +
            factors[k] * space_.apply(polynomials[k], {legendre_[a], legendre_[b], legendre_[c]});
      }
      for (Index n = 0; n < std::ssize(samples_) && gives_values_; ++n) {
        const Place part{at[0] * parts_[0] + n / parts_[2] / parts_[1],
                         at[1] * parts_[1] + n / parts_[2] % parts_[1],
                         at[2] * parts_[2] + n % parts_[2]};
        (method_.call.has("values") ? entry("values", n, f, at) : entry("remapped", 0, f, part)) =
            mean + limited.factors[k] * space_.apply(polynomials[k], samples_[n]);
      }
    }
  }

  const Method& method_;
  const cweno::Options& o_;
  const BoxSpace& space_;
  bool gives_values_;
  Place first_{}, cells_{1, 1, 1}, parts_{1, 1, 1};
  std::vector<Sample> samples_, limit_points_;
  std::array<Numbers, 7> legendre_;  // of each degree, as a functional
  Arrays found_;
};

}  // namespace

Arrays run_box(const Method& method) {
  return Box(method).run();
}

}  // namespace reference
