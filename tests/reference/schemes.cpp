#include "tests/reference/schemes.hpp"

#include <algorithm>
#include <cmath>

namespace reference {
namespace {

// The first and the last cell of a fit.
using Span = std::pair<int, int>;

// The polynomials that get a share, in the order of the output `shares`.
std::vector<Span> centred_spans(std::string_view scheme, int radius) {
  std::vector<Span> spans;
  if (!scheme.starts_with("weno")) spans.emplace_back(0, 2 * radius);
  if (scheme.find("weno") != std::string_view::npos) {
    for (int first = 0; first <= radius; ++first) spans.emplace_back(first, first + radius);
    return spans;
  }
  for (int reach = radius - 1; reach >= 2 && !scheme.starts_with("lean"); --reach)
    spans.emplace_back(radius - reach, radius + reach);
  for (int first = radius - 2; first <= radius; ++first) spans.emplace_back(first, first + 2);
  return spans;
}

// The fit that the top is compared with, on a run of `length` cells.
Span below_the_top(int length, int own) {
  if (length == 5 && own == 2) return {1, 3};
  return {0, std::min(length, std::max(length - 2, 3)) - 1};
}

// The table of docs/mathematics.md. A candidate lacks the cells that a short run does.
std::vector<Span> one_sided_spans(bool is_lean, int length, int depth) {
  std::vector<Span> spans{{0, length - 1}};
  if (!is_lean) spans.push_back(below_the_top(length, depth));
  spans.insert(spans.end(), {Span{0, 2}, depth < 2 ? Span{0, 1} : Span{2, 4},
                             depth < 1 ? Span{0, 0} : Span{1, 3}});
  for (Span& span : spans) span.second = std::min(span.second, length - 1);
  return spans;
}

// The parabola on the three cells from `first`, seen from that cell. It is 0 if the run lacks them.
Polynomial parabola_from(const Numbers& u, Cells cells, int first) {
  if (first + 2 >= std::ssize(u)) return {0, 0, 0};
  if (!cells.widths.empty()) {
    Real centre = cells.weight.centre * cells.widths[cells.own];
    for (int j = cells.own; j < first; ++j) centre += (cells.widths[j] + cells.widths[j + 1]) / 2;
    cells.weight.centre = centre / cells.widths[first];
  }
  cells.own = first;
  return fit(u, cells, first, first + 2);
}

// Near an end, the line adds the curvature term of the parabola on cells 2 to 4 to its indicator,
// and the constant borrows all of that of the parabola on 1 to 3.
void add_borrowed_terms(const Numbers& u, const Cells& cells, Numbers& indicators) {
  if (cells.own < 2)
    indicators.end()[-2] += Polynomial{0, 0, parabola_from(u, cells, 2)[2]}.indicator();
  if (cells.own < 1) indicators.back() += parabola_from(u, cells, 1).indicator();
}

// The parabola with the average 0 and these faces.
Polynomial through_faces(Real lower, Real upper) {
  return {-(lower + upper) / 4, upper - lower, 3 * (lower + upper)};
}

// docs/mathematics.md, for the upper face. The lower one is that of the mirror image.
Real clamped_upper_face(const Numbers& u, const Setting& setting) {
  const Real ll = u[2] - u[1], l = u[3] - u[2], r = u[4] - u[3], rr = u[5] - u[4];
  const Real d5 = (u[6] - u[0]) - 4 * (u[5] - u[1]) + 5 * (u[4] - u[2]);
  const Real d6 = (u[6] + u[0]) - 6 * (u[5] + u[1]) + 15 * (u[4] + u[2]) - 20 * u[3];
  Real peak = ll * rr < 0 ? std::min(std::abs(ll), std::abs(rr)) : 0;
  if (setting.keep_sign) peak = std::min(peak, std::abs(u[3]));
  const Real smooth =
      std::max(std::abs(l), std::abs(r)) - 16 * std::max(std::abs(d5), std::abs(d6));
  const Real allowance = std::max(setting.peaks * peak, smooth);
  const Real linear = fit(u, {3}, 0, 6)(0.5);
  if (!setting.clamps) return linear;
  return std::clamp(linear, std::min(std::max(r, 3 * l), -allowance),
                    std::max(std::min(r, 3 * l), allowance));
}

class Blend {
 public:
  Blend(std::string_view scheme, int order, const Numbers& u, const Cells& cells,
        const Setting& setting)
      : scheme_(scheme),
        order_(order),
        cells_(cells),
        setting_(setting),
        is_lean_(scheme.starts_with("lean")),
        is_centred_(std::ssize(u) == order && cells.own == order / 2),
        spans_(is_centred_ ? centred_spans(scheme, order / 2)
                           : one_sided_spans(is_lean_, static_cast<int>(u.size()), cells.own)),
        fits_(fits_of(u)),
        indicators_(spans_.size()) {
    if (cells.guides.empty()) measure(u, fits_);
    for (const Numbers& guide : cells.guides) measure(guide, fits_of(guide));
    const Real epsilon = epsilon_of(scheme, setting, total(indicators_));
    for (std::size_t k = is_lean_ ? 1 : 0; k < spans_.size(); ++k) indicators_[k] += epsilon;
  }

  [[nodiscard]] Numbers shares() const {
    Numbers linear = linear_weights(scheme_, order_, setting_);
    if (!is_lean_) return blend_shares(scheme_, indicators_, linear, setting_);
    // The centred parabola keeps its weight near an end, where it has another place.
    const int centred = is_centred_ ? 1 : cells_.own < 2 ? 0 : 2;
    std::swap(linear[1], linear[centred]);
    return lean_shares(order_, indicators_, 1 + centred, level_, linear, setting_);
  }

  [[nodiscard]] Polynomial with(const Numbers& shares) const {
    Polynomial sum;
    const Real whole = total(shares);
    for (std::size_t k = 0; k < fits_.size(); ++k) sum.add(shares[k] / whole, fits_[k]);
    return sum;
  }

  // Classical WENO weighs its lower face with the reverse linear weights.
  [[nodiscard]] Polynomial classical() const {
    Numbers linear = linear_weights(scheme_, order_, setting_);
    const Real upper = with(classical_shares(scheme_, indicators_, linear, setting_))(0.5);
    std::ranges::reverse(linear);
    const Real lower = with(classical_shares(scheme_, indicators_, linear, setting_))(-0.5);
    return through_faces(lower, upper);
  }

 private:
  [[nodiscard]] std::vector<Polynomial> fits_of(const Numbers& u) const {
    std::vector<Polynomial> fits;
    fits.reserve(spans_.size());
    for (const auto& [first, last] : spans_) fits.push_back(fit(u, cells_, first, last));
    return fits;
  }

  void measure(const Numbers& u, std::vector<Polynomial> fits) {
    if (is_lean_) {
      const auto [first, last] =
          is_centred_ ? Span{1, order_ - 2} : below_the_top(static_cast<int>(u.size()), cells_.own);
      fits[0].add(-1, fit(u, cells_, first, last));
    }
    for (std::size_t k = 0; k < fits.size(); ++k) indicators_[k] += fits[k].indicator();
    if (!is_centred_) add_borrowed_terms(u, cells_, indicators_);
    level_ += u[cells_.own] * u[cells_.own];
  }

  std::string_view scheme_;
  int order_;
  const Cells& cells_;
  const Setting& setting_;
  bool is_lean_, is_centred_;
  std::vector<Span> spans_;
  std::vector<Polynomial> fits_;
  Numbers indicators_;
  Real level_ = 0;
};

}  // namespace

Polynomial fit(const Numbers& averages, const Cells& cells, int first, int last) {
  const auto width = [&](int j) {
    return cells.widths.empty() ? 1 : cells.widths[j] / cells.widths[cells.own];
  };
  Real edge = -0.5;
  for (int j = first; j < cells.own; ++j) edge -= width(j);
  const int count = last - first + 1;
  Fields matrix(count, Numbers(count));
  Numbers differences(count);
  for (int j = first; j <= last; edge += width(j++)) {
    const Real inset = cells.points ? 0.5 : 0;
    for (int n = 0; n < count; ++n)
      matrix[j - first][n] = power_average(n, edge + inset, edge + width(j) - inset, cells.weight);
    differences[j - first] = averages[j] - averages[cells.own];
  }
  const Numbers coefficients = solve(std::move(matrix), std::move(differences));
  return {coefficients.begin(), coefficients.end()};
}

Result reconstruct(std::string_view scheme, int order, const Numbers& averages, const Cells& cells,
                   const Setting& setting) {
  Result result{};
  if (scheme == "clamp7") {
    result.p = through_faces(clamped_upper_face({averages.rbegin(), averages.rend()}, setting),
                             clamped_upper_face(averages, setting));
  } else if (const Blend blend(scheme, order, averages, cells, setting);
             scheme.starts_with("weno")) {
    result.p = blend.classical();
  } else {
    result.shares = cells.shares.empty() ? blend.shares() : cells.shares;
    result.p = blend.with(result.shares);
    const Real whole = total(result.shares);
    for (Real& share : result.shares) share /= whole;
    result.theta = result.shares[0];
  }
  result.p[0] += averages[cells.own];
  result.lower = result.p(-0.5);
  result.upper = result.p(0.5);
  return result;
}

Result reconstruct(std::string_view scheme, const Numbers& averages, const Setting& setting,
                   const Numbers& widths) {
  const int order = static_cast<int>(averages.size());
  return reconstruct(scheme, order, averages, {order / 2, widths}, setting);
}

bool is_resolved(const Numbers& averages, const Setting& setting) {
  const int order = static_cast<int>(averages.size());
  const Setting own{.l = 1, .epsilon = setting.epsilon, .eta = setting.eta};
  return order > 3 && Blend("lean", order, averages, {order / 2}, own).shares()[2] == 0;
}

}  // namespace reference
