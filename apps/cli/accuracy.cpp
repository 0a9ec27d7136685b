// The accuracy study of Semplice and Visconti: the error at the upper face of a cell that is
// centred on a point where the first 0, 1 or 2 derivatives vanish.
#include "apps/cli/commands.hpp"
#include "apps/cli/output.hpp"
#include "apps/cli/quad.hpp"
#include "cweno/detail/named.hpp"

namespace cweno::cli {
namespace {

constexpr int grids = 9;

// At a distance y from the point.
Quad test_function(int critical_order, Quad y) {
  const Quad pi = 4 * atan(1);
  const Quad x = y + (critical_order == 0   ? Quad{1} / 5
                      : critical_order == 1 ? Quad{596683186911209} / 1e15
                                            : 0);
  const Quad s = sin(pi * x);
  return critical_order == 0   ? exp(-x * x)
         : critical_order == 1 ? sin(pi * x - s / pi)
                               : 1 + s * s * s;
}

// By the five-point Gauss rule, whose order is above every scheme's.
Quad average(int critical_order, Quad centre, Quad dx) {
  Quad sum = test_function(critical_order, centre) * 64 / 225;
  for (const int sign : {-1, 1}) {
    const Quad node = dx * sqrt(5 + 2 * sign * sqrt(Quad{10} / 7)) / 6;
    sum += (322 - 13 * sign * sqrt(70)) / 1800 *
           (test_function(critical_order, centre - node) +
            test_function(critical_order, centre + node));
  }
  return sum;
}

void print_table(Output& output, bool csv, Scheme scheme, int critical_order, Options options) {
  Weights& weights = options.weights;
  double previous = 0;
  for (int k = 0; k < grids; ++k) {
    const Quad dx = Quad{1} / (10 << k);
    if (weights.is_paper) weights.dx = static_cast<double>(dx);
    const QuadResult result =
        quad_faces(scheme, options, [&](int j) { return average(critical_order, j * dx, dx); });
    const double error =
        std::abs(static_cast<double>(result.upper - test_function(critical_order, dx / 2)));
    const std::string m =
        weights.is_paper ? fmt::format("{}", weights.m.value_or(result.default_m)) : "";
    const std::string r = weights.is_paper ? fmt::format("{}", weights.r.value_or(1)) : "";
    const bool has_weights = info(scheme).has_weights;
    const std::string l =
        has_weights ? fmt::format("{}", weights.l.value_or(result.default_l)) : "";
    const std::string rate = k == 0 ? "" : fmt::format("{:.2f}", std::log2(previous / error));
    previous = error;
    if (csv) {
      output.print("{},{},{},{},{},{:.5e},{}\n", critical_order, m, l, r, static_cast<double>(dx),
                   error, rate);
      continue;
    }
    if (k == 0) {
      output.print("{}, critical point of order {}, {}\n{:>12} {:>12} {:>6}\n", info(scheme).name,
                   critical_order,
                   weights.is_paper ? fmt::format("m = {}, l = {}, r = {}", m, l, r)
                   : has_weights    ? fmt::format("scale-free, l = {}", l)
                                    : "no weights",
                   "dx", "error", "rate");
    }
    output.print("{:12.4e} {:12.4e} {:>6}\n{}", static_cast<double>(dx), error, rate,
                 k + 1 == grids ? "\n" : "");
  }
}

}  // namespace

void accuracy(const AccuracyArguments& a) {
  const Scheme scheme = scheme_named(a.scheme);
  Options options = a.options.options();
  Weights& weights = options.weights;
  if (!a.names_its_weights) weights.is_paper = info(scheme).has_weights;
  if (info(scheme).has_weights && (options.peaks || options.keep_sign))
    throw std::invalid_argument("--peaks and --keep-sign are for clamp7");
  const bool papers_own = scheme == Scheme::cwz753 && weights.is_paper && !weights.m &&
                          !weights.l && !weights.r && !weights.epsilon && weights.linear.empty();
  const bool csv = a.format == "csv";
  Output output(a.output);
  if (csv) output.print("critical_order,m,l,r,dx,upper_face_error,rate\n");
  for (int critical_order = 0; critical_order < (papers_own ? 2 : 3); ++critical_order)
    print_table(output, csv, scheme, critical_order, options);
  for (int r = 1; r <= 2 && papers_own; ++r) {
    weights.m = 6;
    weights.l = 1;
    weights.r = r;
    print_table(output, csv, scheme, 2, options);
  }
  output.finish();
}

}  // namespace cweno::cli
