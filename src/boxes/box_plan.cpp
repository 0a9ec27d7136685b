// Works out a box's terms, the forms of its indicators, and the sums that give its values.
#include "src/boxes/box_plan.hpp"

#include "kernels/simd/dispatch.hpp"
#include "src/plan/sample_pairs.hpp"

namespace cweno {

std::vector<std::array<int, 3>> box_terms(Scheme scheme, int dimensions) {
  if (dimensions < 1 || dimensions > 3)
    detail::misuse("dimensions is ", dimensions, ", but must be 1, 2 or 3");
  std::vector<std::array<int, 3>> terms;
  for (int total = 0; total < info(scheme).order; ++total) {
    for (int a = total; a >= (dimensions == 1 ? total : 0); --a) {
      for (int b = total - a; b >= (dimensions == 2 ? total - a : 0); --b)
        terms.push_back({a, b, total - a - b});
    }
  }
  return terms;
}

namespace detail {

CWENO_DISPATCH_BOTH(kernels::BoxKernels, box)

namespace {

using Real = double;
using Factors = std::array<Real, kernels::max_degree + 1>;  // one for each B_k
constexpr Index most_samples = 1 << 16;

Real product_mean(const Basis& p, const Basis& q) {
  Real sum = 0;
  for (int i = 0; i <= max_degree; ++i) {
    for (int j = i % 2; j <= max_degree; j += 2)
      sum += p[i] * q[j] / static_cast<Real>((i + j + 1) << (i + j));
  }
  return std::abs(sum) < 1e-15 ? 0 : sum;  // what is left of orthogonal terms is rounding
}

Basis slope_of(const Basis& p) {
  Basis slope{};
  for (int n = 1; n <= max_degree; ++n) slope[n - 1] = n * p[n];
  return slope;
}

// The mean of each B_k within `half_width` of x, with the same bits at -x.
Factors means_about(double x, Real half_width = 0) {
  Factors means{1};
  for (int k = 1; k <= kernels::max_degree && half_width < 0.5; ++k) {
    means[k] = basis_average<Real>(basis_monomials<Real>[k], k, std::abs(x) - half_width,
                                   std::abs(x) + half_width);
    if (k % 2 == 1) means[k] *= int{x > 0} - int{x < 0};
  }
  return means;
}

}  // namespace

template <class T>
BoxPlan<T>::BoxPlan(const Plan& plan)
    : kernels(box_for<T>(plan.isa)),
      sweep(kernels->schemes[static_cast<int>(plan.scheme.scheme)][plan.options.dimensions - 2]),
      parameters(plan.method<T>().parameters) {
  const Options& o = plan.options;
  const int dimensions = o.dimensions;
  const int skipped = 3 - dimensions;
  odd.fill(o.odd);
  for (const auto& [axis, field] : o.axis_odd) odd[axis + skipped].push_back(field);
  std::ranges::copy(plan.axis_parts, parts.begin() + skipped);
  const bool refines = !plan.axis_parts.empty();

  // The corners share the weights of the two parabolas that lean, and the centred one comes last.
  T* small = &parameters.linear[plan.scheme.polynomials - 4];
  const int corners = 1 << dimensions;
  small[corners] = small[1];
  std::fill_n(small, corners, T{(small[0] + small[2]) / static_cast<T>(corners)});

  std::vector<Degrees> terms = box_terms(plan.scheme.scheme, dimensions);
  const int count = forms.terms = static_cast<int>(terms.size());
  forms.dimensions = dimensions;
  forms.degree = plan.scheme.order - 1;
  for (int k = 0; k < count; ++k) {
    Degrees& d = terms[k];
    std::rotate(d.begin(), d.end() - skipped, d.end());
    forms.place[d[0]][d[1]][d[2]] = static_cast<std::int16_t>(k);
    for (int axis = 0; axis < 3; ++axis) {
      if (d[axis] == d[0] + d[1] + d[2]) forms.along[axis][d[axis]] = static_cast<std::int16_t>(k);
    }
  }

  // The mean of B_j B_k, and the sum of that over every derivative of both.
  std::array<Factors, kernels::max_degree + 1> mass{}, every{}, of_legendre{};
  for (int j = 0; j < plan.scheme.order; ++j) {
    for (int k = 0; k < plan.scheme.order; ++k) {
      Basis p = basis_monomials<Real>[j], q = basis_monomials<Real>[k];
      mass[j][k] = product_mean(p, q);
      of_legendre[j][k] = (2 * j + 1) * product_mean(legendre_monomials[j], q);
      for (int n = 0; n <= j; ++n, p = slope_of(p), q = slope_of(q))
        every[j][k] += product_mean(p, q);
    }
  }
  const auto product = [&](const auto& by_degree, const Degrees& p, const Degrees& q) {
    return by_degree[p[0]][q[0]] * by_degree[p[1]][q[1]] * by_degree[p[2]][q[2]];
  };
  const auto is_high = [&](int k) {
    return terms[k][0] + terms[k][1] + terms[k][2] >= plan.scheme.order - 2;
  };
  for (int j = 0; j < count; ++j) {
    legendre.add(j == 0 ? 0 : -1, count,
                 [&](int k) { return product(of_legendre, terms[j], terms[k]); });
    (is_high(j) ? high_form : low_form).add(j, j + 1, [&](int k) {
      if (plan.is_lean && !is_high(k)) return Real{0};
      return root_of_indicator_scale * root_of_indicator_scale * (j == k ? 1 : 2) *
             (product(every, terms[j], terms[k]) - product(mass, terms[j], terms[k]));
    });
  }
  low_form.drop_empty();
  forms.low = low_form.all();
  forms.high = high_form.all();

  // Adds the samples of a tensor grid, with the last axis fastest.
  const auto add_grid = [&](StoredSums<T>& to, const auto& along) {
    std::array<std::vector<Factors>, 3> axes{std::vector{means_about(0)}};
    for (int a = skipped; a < 3; ++a) {
      const Samples& samples = along(a - skipped);
      axes[a].clear();
      for (const double x : samples.positions())
        axes[a].push_back(means_about(x, samples.are_parts() ? 0.5 / samples.size() : 0));
    }
    if (to.size() + std::ssize(axes[0]) * std::ssize(axes[1]) * std::ssize(axes[2]) > most_samples)
      misuse("a cell has too many samples or parts: it may have at most ", most_samples);
    for (const Factors& x : axes[0]) {
      for (const Factors& y : axes[1]) {
        for (const Factors& z : axes[2])
          to.add(0, count, [&](int k) { return x[terms[k][0]] * y[terms[k][1]] * z[terms[k][2]]; });
      }
    }
  };
  // Any plan may need this, since a call can bring a gas.
  add_grid(outline, [](int /*axis*/) { return Samples::at({-0.5, 0, 0.5}); });
  if (refines)
    add_grid(values, [&](int axis) { return Samples::parts(parts[axis + skipped]); });
  else if (o.samples.size() > 0)
    add_grid(values, [&](int /*axis*/) { return o.samples; });
  for (std::size_t k = 0; k < o.positions.size(); k += dimensions)
    add_grid(values, [&](int axis) { return Samples::at({o.positions[k + axis]}); });
  for (int face = 0; face < 2 * dimensions && o.face_gauss != 0; ++face)
    add_grid(values, [&](int axis) {
      return axis == face / 2 ? Samples::at({face % 2 - 0.5}) : Samples::gauss(o.face_gauss);
    });
}

template struct BoxPlan<double>;
template struct BoxPlan<float>;

}  // namespace detail
}  // namespace cweno
