// Sets a job up from its call, and takes its cells through the limits.
#include "src/loops/job.hpp"

#include <numeric>

#include "src/plan/bernstein.hpp"
#include "src/plan/radial.hpp"

namespace cweno::detail {

using kernels::Local;

template <class T>
Job<T>::Job(const Method<T>& method, const System& fields, int order)
    : stages(method.stages), system(fields), request{{}, {}, &method.parameters, true} {
  request.wanted.rows[coefficients] = order;
  request.wanted.rows[theta] = 1;
}

template <class T>
Job<T>::Job(const Plan& plan, const Method<T>& method, const Purpose& call, Counting counting)
    : stages(method.stages),
      system(call.system),
      request{{}, {}, &method.parameters, call.form == Form::remap, call.has(weights_from)},
      totals(plan.options.totals),
      geometry_(plan.options.geometry),
      part_moments_(method.part_moments),
      projects_(system.projects()),
      projects_everywhere_(system.everywhere || request.has_shares),
      resolved_cells_take_top_((plan.is_lean && plan.options.input != Input::points) ||
                               !plan.scheme.has_weights),
      wave_parameters_(&method.wave_parameters),
      gas_(gas_for_kernels<T>(system)),
      gas_sweep_(system.gas && projects_ ? method.gas_sweep : nullptr) {
  const Needs needs(plan, call, counting);
  request.wanted = needs.results();
  if (call.has(values) && call.form != Form::box) request.samples = method.samples;
  passes = needs.limiter_passes();
  if (passes > 0) set_limiters(plan, method, needs);
}

template <class T>
void Job<T>::set_limiters(const Plan& plan, const Method<T>& method, const Needs& needs) {
  const auto weight_of = [](double courant) { return static_cast<T>(courant / (1 - 2 * courant)); };
  const Options& o = plan.options;
  kernels::Limiter<T>& limiter = limiters[0];
  limiter.bounds = method.bounds;
  limiter.local = o.monotone                  ? Local::monotone
                  : o.bounded.value_or(false) ? Local::bounded
                                              : Local::none;
  if (gas_.positive > 0) {
    gas_.step_weight = weight_of(needs.courant_of_gas());
    // In conserved variables, the default step would spoil a smooth, cold flow.
    gas_.step_spares_resolved = !o.courant && gas_.step_weight != 0 && !gas_.is_primitive();
    limiter.gas = gas_;
    has_only_gas_limit_ =
        limiter.bounds.empty() && limiter.local == Local::none && !wanted()[limited];
  }
  limiter.one_factor = system.shared;
  limiter.one_count = needs.counts_a_cell_once();
  limiter.faces = wanted()[lower];
  limiter.samples = wanted().rows[values];
  limiter.step_weight = weight_of(o.courant.value_or(0));
  if (needs.limits_the_whole_cell())
    limiter.whole = &bernstein<T>(plan.scheme.order - 1, request.own_basis);
  limiter.changes = wanted();
  if (!needs.bounds_by_default()) return;

  kernels::Limiter<T>& last = limiters[passes - 1] = limiter;
  last.local = Local::bounded;
  if (!needs.bounds_the_values_apart()) return;
  last.faces = false;
  last.step_weight = last.gas.step_weight = 0;
  last.gas.step_spares_resolved = false;
  last.whole = nullptr;
  for (const Role role : {lower, upper, coefficients}) last.changes.rows[role] = 0;
}

template <class T>
int Job<T>::result_rows() const {
  return std::accumulate(wanted().rows.begin(), wanted().rows.end(), 0);
}

template <class T>
void Job<T>::lay_out(Line<T>& line, Scratch& scratch, Index pitch) const {
  Rows<T> rows = scratch.rows<T>(result_rows(), pitch);
  for (int result = 0; result < results; ++result) {
    line.out[result] = rows;
    rows = rows.from(wanted().rows[result]);
  }
}

template <class T>
void Job<T>::clear_marks(const kernels::SweptCells<T>& cells) const {
  if (!wanted()[limited]) return;
  for (const Line<T>& line : cells.lines)
    std::fill(line.out[limited].data + cells.first, line.out[limited].data + cells.end, 0);
}

template <class T>
Index Job<T>::count_marks(std::span<const Line<T>> lines, Index first, Index end) {
  Index count = 0;
  for (Index i = first; i < end; ++i)
    count += std::ranges::any_of(
        lines, [i](const Line<T>& line) { return line.out[limited].data[i] != 0; });
  return count;
}

template <class T>
Index Job<T>::limit(const Batch<T>& cells) const {
  clear_marks(cells);
  Index count = 0;
  for (int pass = 0; pass < passes; ++pass)
    count += stages->limit(cells, limiters[pass], cells.end_of_cells);
  if (passes < 2 || count == 0) return count;
  count = 0;
  const std::size_t together = limiters[0].one_count ? cells.lines.size() : 1;
  for (std::size_t k = 0; k < cells.lines.size(); k += together)
    count += count_marks(cells.lines.subspan(k, together), cells.first, cells.end_of_cells);
  return count;
}

template <class T>
void Job<T>::restrain_short_runs(const Batch<T>& cells) const {
  kernels::Limiter<T> limiter{.local = Local::short_run,
                              .one_factor = system.shared,
                              .one_count = true,
                              .faces = true,
                              .changes = wanted()};
  limiter.changes.rows[limited] = 0;
  stages->limit(cells, limiter, cells.end_of_cells);
}

// The kernels give a polynomial whose plain mean is the average. On a radial grid it is the mean
// weighted by r or r^2 that must be, and only P_1 and P_2 add to that, unless the cell lies across
// the axis.
template <class T>
void Job<T>::weight_the_mean(const Batch<T>& cells) const {
  for (const Line<T>& line : cells.lines) {
    for (Index i = cells.first; i < cells.end_of_cells; ++i) {
      const double r = cells.radii[cells.grid->by_lane ? i : 0];
      const Rows<T> c{line.out[coefficients].data + i, line.out[coefficients].pitch};
      const int terms = wanted().rows[coefficients], parts = wanted().rows[values];
      // The weighted mean of the terms from P_1 on, where weight_of(n) is in proportion to P_n's.
      const auto mean_of_terms = [&](const auto& weight_of) {
        double sum = 0;
        for (int n = 1; n < terms; ++n) sum += *c[n] * weight_of(n);
        return sum / weight_of(0);
      };
      const bool is_across_axis = geometry_ == Geometry::cylindrical && std::abs(r) < 0.5;
      const auto excess = static_cast<T>(
          is_across_axis
              ? mean_of_terms([&](int n) { return integral_across_axis(n, r, -0.5, 0.5); })
              : weighted({0, *c[1] / 6.0, *c[2] / 30.0}, geometry_, r) /
                    weighted({1, 0, 1.0 / 12}, geometry_, r));
      wanted().for_each_linear([&](int result, int row, bool with_mean) {
        if (with_mean) line.out[result][row][i] -= excess;
      });
      for (int k = 0; k < parts && !part_moments_.empty(); ++k) {
        const Moments* part = &part_moments_[k * (part_moments_.size() / parts)];
        const double from = 1.0 * k / parts - 0.5, to = (k + 1.0) / parts - 0.5;
        line.out[values][k][i] = static_cast<T>(*c[0] + mean_of_terms([&](int n) {
          return is_across_axis ? integral_across_axis(n, r, from, to)
                                : weighted(part[n], geometry_, r);
        }));
      }
    }
  }
}

template class Job<double>;
template class Job<float>;

}  // namespace cweno::detail
