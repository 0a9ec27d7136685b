#include "tests/reference.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace reference {

Real Polynomial::operator()(Real x) const {
  return std::accumulate(rbegin(), rend(), Real{0}, [x](Real sum, Real c) { return sum * x + c; });
}

Real Polynomial::average(Real from, Real to) const {
  Polynomial integral{0};
  for (std::size_t n = 0; n < size(); ++n) integral.push_back((*this)[n] / (n + 1));
  return (integral(to) - integral(from)) / (to - from);
}

namespace {

using Numbers = std::vector<Real>;
using Polynomials = std::vector<Polynomial>;

Real total(const Numbers& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), Real{0});
}

void add(Polynomial& sum, Real factor, const Polynomial& p) {
  sum.resize(std::max(sum.size(), p.size()));
  for (std::size_t n = 0; n < p.size(); ++n) sum[n] += factor * p[n];
  for (std::size_t g = 0; g < sum.guides.size(); ++g) add(sum.guides[g], factor, p.guides[g]);
}

Real indicator(Polynomial p) {
  Real sum = 0;
  for (const Polynomial& guide : p.guides) sum += indicator(guide);
  while (p.guides.empty() && p.size() > 1) {
    for (std::size_t n = 1; n < p.size(); ++n) p[n - 1] = n * p[n];
    p.pop_back();
    Polynomial square(2 * p.size());
    for (std::size_t i = 0; i < p.size(); ++i) {
      for (std::size_t j = 0; j < p.size(); ++j) square[i + j] += p[i] * p[j];
    }
    sum += square.average(-0.5, 0.5);
  }
  return sum;
}

// Gauss-Jordan elimination, with the right-hand side as the last column.
Polynomial solve(std::vector<Numbers> rows) {
  const std::size_t n = rows.size();
  for (std::size_t k = 0; k < n; ++k) {
    std::swap(rows[k],
              *std::max_element(rows.begin() + static_cast<long>(k), rows.end(),
                                [k](auto& a, auto& b) { return std::abs(a[k]) < std::abs(b[k]); }));
    for (std::size_t i = 0; i < n; ++i) {
      const Real factor = i == k ? 0 : rows[i][k] / rows[k][k];
      for (std::size_t j = k; j <= n; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  Polynomial p;
  for (std::size_t k = 0; k < n; ++k) p.push_back(rows[k][n] / rows[k][k]);
  return p;
}

struct Cell {
  Numbers u;  // less the mean
  Numbers edges;
  Setting setting;
  int radius;
  Real mean = 0;
  Real epsilon = 0;
  Numbers borrowed{};  // what each polynomial adds to its indicator

  Cell(Numbers averages, int own, const Setting& given, const Numbers& widths, Real m)
      : u(std::move(averages)), edges{0}, setting(given), radius(own) {
    mean = u[own];
    for (Real& value : u) value -= mean;
    for (std::size_t j = 0; j < u.size(); ++j)
      edges.push_back(edges.back() + (widths.empty() ? 1 : widths[j] / widths[own]));
    const Real centre = edges[own] + 0.5L;
    for (Real& edge : edges) edge -= centre;
    epsilon = setting.h ? std::pow(*setting.h, setting.m.value_or(m))
                        : 1e-40L * indicator(fit(-own, std::ssize(u) - 1 - own)) + 1e-2000L;
  }

  [[nodiscard]] Polynomial fit(int first, int last) const {
    Polynomial p = fit(first, last, u, 0);
    for (const Numbers& guide : setting.guides)
      p.guides.push_back(fit(first, last, guide, guide[radius]));
    return p;
  }

  [[nodiscard]] Polynomial fit(int first, int last, const Numbers& data, Real offset) const {
    std::vector<Numbers> rows;
    for (int j = first + radius; j <= last + radius; ++j) {
      Numbers& row = rows.emplace_back();
      for (Polynomial power{1}; std::ssize(power) <= last - first + 1;
           power.insert(power.begin(), 0))
        row.push_back(power.average(edges[j], edges[j + 1]));
      row.push_back(data[j] - offset);
    }
    return solve(rows);
  }

  // The central polynomials from radius `from` down to the quartic, then the parabolas.
  [[nodiscard]] Polynomials hierarchy(int from) const {
    Polynomials all;
    for (int r = from; r >= 2; --r) all.push_back(fit(-r, r));
    for (int first = -2; first <= 0; ++first) all.push_back(fit(first, first + 2));
    return all;
  }

  // Z weights, or JS weights without a tau.
  [[nodiscard]] Numbers weights(const Polynomials& p, Numbers d, std::optional<Real> tau,
                                int own_l = 2) const {
    const int l = setting.l.value_or(own_l);
    for (std::size_t k = 0; k < d.size(); ++k) {
      const Real smoothness = indicator(p[k]) + epsilon + (borrowed.empty() ? 0 : borrowed[k]);
      d[k] *=
          tau ? 1 + std::pow(std::abs(*tau) / smoothness, l) : std::pow(epsilon / smoothness, l);
    }
    const Real sum = total(d);
    for (Real& weight : d) weight /= sum;
    return d;
  }

  [[nodiscard]] Result blend(const Polynomials& p, Numbers d, std::optional<Real> tau,
                             int l = 2) const {
    d.insert(d.begin(), 1 - total(d));
    const Numbers omega = weights(p, d, tau, l);
    Result result{{}, 0, 0, omega[0] / d[0]};
    for (std::size_t k = 0; k < p.size(); ++k)
      add(result.p, k == 0 ? result.theta : omega[k] - result.theta * d[k], p[k]);
    return result;
  }

  [[nodiscard]] Result by_mean_distance(const Polynomials& p, int l) const {
    Numbers d;
    Real rest = 0.15L;
    for (; d.size() + 4 < p.size(); rest *= 0.15L) d.push_back(0.85L * rest);
    d.insert(d.end(), {rest * 0.075L, rest * 0.85L, rest * 0.075L});
    Real tau = 0;
    for (const Polynomial& q : p) tau += std::abs(indicator(p[0]) - indicator(q)) / d.size();
    return blend(p, d, tau, l);
  }

  [[nodiscard]] Result adaptive_order(int r, bool balsara) const {
    Polynomials all = hierarchy(r);
    if (r == 2) return by_mean_distance(all, 2);
    Result upper{all[0], 0, 0, 1};
    Real share = by_mean_distance(all, r).theta;
    if (balsara) {
      share = weights(all, {0.85L, 0.15L}, indicator(all[0]) - indicator(all[1]), 1)[0] / 0.85L;
      all.erase(all.begin() + 1, all.end() - 3);
      upper = by_mean_distance(all, 2);
    }
    Result result{{}, 0, 0, share * upper.theta};
    add(result.p, share, upper.p);
    add(result.p, 1 - share, adaptive_order(r - 1, balsara).p);
    return result;
  }

  [[nodiscard]] Polynomials halves() const {
    Polynomials p;
    for (int first = -radius; first <= 0; ++first) p.push_back(fit(first, first + radius));
    return p;
  }

  static Real combination(const Polynomials& p, const Numbers& lambda) {
    Real sum = 0;
    for (std::size_t k = 0; k < p.size(); ++k) sum += lambda[k] * indicator(p[k]);
    return sum;
  }

  [[nodiscard]] Result central(bool z) const {
    const std::map<int, Numbers> shares{
        {1, {1, 1}}, {2, {1, 2, 1}}, {3, {1, 2, 2, 1}}, {4, {1, 2, 4, 2, 1}}};
    const std::map<int, Numbers> lambda{
        {1, {-2, 1, 1}}, {2, {-6, 1, 4, 1}}, {3, {0, 1, 3, -3, -1}}, {4, {0, 1, 2, -6, 2, 1}}};
    Polynomials p = halves();
    p.insert(p.begin(), fit(-radius, radius));
    Numbers d = shares.at(radius);
    for (Real& weight : d) weight /= 4 * total(shares.at(radius));
    return blend(p, d, z ? std::optional(combination(p, lambda.at(radius))) : std::nullopt);
  }

  [[nodiscard]] Result classical(bool z) const {
    const Polynomials p = halves();
    Numbers d = radius == 2 ? Numbers{1, 6, 3} : Numbers{1, 12, 18, 4};
    const Real tau = combination(p, radius == 2 ? Numbers{1, 0, -1} : Numbers{1, 3, -3, -1});
    const auto face = [&](Real x) {
      const Numbers omega = weights(p, d, z ? std::optional(tau) : std::nullopt);
      Real sum = 0;
      for (std::size_t k = 0; k < p.size(); ++k) sum += omega[k] * p[k](x);
      return sum;
    };
    const Real upper = face(0.5);
    std::ranges::reverse(d);
    return {{}, face(-0.5), upper, 0};
  }

  // `p` is the top, the fit below it and the three small candidates, of which `centred` is
  // favoured.
  [[nodiscard]] Result lean(const Polynomials& p, int centred) const {
    Polynomial gap = p[0];
    add(gap, -1, p[1]);
    const Real delta =
        std::map<std::size_t, Real>{{5, 1e-2L}, {7, 1e-3L}, {9, 1e-5L}}.at(p[0].size());
    Real level = setting.guides.empty() ? mean * mean : 0;
    for (const Numbers& guide : setting.guides) level += guide[radius] * guide[radius];
    const Real tau =
        std::max(indicator(gap) - (indicator(p[centred]) + epsilon) / (p[0].size() == 9 ? 16 : 8) -
                     setting.eta * setting.eta * level,
                 0.0L);
    Polynomial sum = p[0];
    Real whole = 1;
    for (int k = 2; k < 5; ++k) {
      const Real smoothness = indicator(p[k]) + epsilon + (borrowed.empty() ? 0 : borrowed[k]);
      const Real alpha =
          (k == centred ? 10 : 1) * delta * std::pow(tau / smoothness, setting.l.value_or(2));
      add(sum, alpha, p[k]);
      whole += alpha;
    }
    Result result{{}, 0, 0, 1 / whole};
    add(result.p, 1 / whole, sum);
    return result;
  }

  [[nodiscard]] Result one_set(const Polynomials& p) const {
    const Real delta = setting.h ? std::min(std::pow(*setting.h, setting.r), 0.01L) : 0.01L;
    return blend(p,
                 p.size() == 5 ? Numbers{0.15L, delta, delta, delta}
                               : Numbers{0.15L, 0.05L, delta, delta, delta},
                 indicator(p[0]) - indicator(p[1]));
  }
};

Result about_mean(Result result, Real mean) {
  if (result.p.empty()) return {{}, mean + result.lower, mean + result.upper, 0};
  result.p[0] += mean;
  return {result.p, result.p(-0.5), result.p(0.5), result.theta};
}

}  // namespace

Polynomial fit_equal_cells(const Numbers& averages, int own) {
  return Cell(averages, own, {.h = 1}, {}, 2)
      .fit(-own, static_cast<int>(averages.size()) - 1 - own, averages, 0);
}

Result reconstruct_near_end(std::string_view scheme, const Numbers& averages, int depth,
                            const Setting& setting, const Numbers& widths) {
  Cell cell(averages, depth, setting, widths, 4);
  const int last = static_cast<int>(averages.size()) - 1;
  const auto fit = [&](int from, int to) { return cell.fit(from - depth, to - depth); };
  // The parabola on the three cells from `own`, in the width of that cell.
  const auto parabola = [&](int own) { return Cell(averages, own, setting, widths, 4).fit(0, 2); };
  Polynomials p{fit(0, last), fit(0, last - 2), fit(0, 2), depth < 2 ? fit(0, 1) : fit(2, 4),
                depth < 1 ? fit(0, 0) : fit(1, 3)};
  // The second derivative's term of the indicator, with its share of the first derivative's.
  Polynomial bend = parabola(2);
  bend[1] = 0;
  for (Polynomial& guide : bend.guides) guide[1] = 0;
  const Real curvature = indicator(bend);
  cell.borrowed = {0, 0, 0, depth < 2 ? curvature : 0, depth < 1 ? indicator(parabola(1)) : 0};
  return about_mean(scheme.starts_with("lean") ? cell.lean(p, depth < 2 ? 2 : 4) : cell.one_set(p),
                    averages[depth]);
}

Result reconstruct(std::string_view scheme, const Numbers& averages, const Setting& setting,
                   const Numbers& widths) {
  const int radius = static_cast<int>(averages.size() / 2);
  if (scheme.starts_with("lean")) {
    const Cell cell(averages, radius, setting, widths, 4);
    return about_mean(cell.lean({cell.fit(-radius, radius), cell.fit(1 - radius, radius - 1),
                                 cell.fit(-2, 0), cell.fit(-1, 1), cell.fit(0, 2)},
                                3),
                      averages[radius]);
  }
  const bool z = scheme.find('z') != std::string_view::npos;
  const Cell cell(averages, radius, setting, widths,
                  z && !scheme.starts_with("wao") && radius > 1 ? 4 : 2);
  return about_mean(scheme.starts_with("cwz")     ? cell.one_set(cell.hierarchy(radius))
                    : scheme.starts_with("wao")   ? cell.adaptive_order(radius, !z)
                    : scheme.starts_with("cweno") ? cell.central(z)
                                                  : cell.classical(z),
                    averages[radius]);
}

}  // namespace reference
