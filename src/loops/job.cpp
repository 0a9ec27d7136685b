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
Job<T>::Job(const Plan& plan, const Method<T>& method, const Call& call)
    : stages(method.stages),
      system(call.system),
      request{{}, {}, &method.parameters, call.form == Form::remap, call.has(weights_from)},
      totals(plan.options.totals),
      geometry_(plan.options.geometry),
      part_moments_(method.part_moments),
      projects_(system.projects()),
      everywhere_(system.everywhere || request.has_shares),
      is_lean_line_(plan.is_lean && plan.options.input != Input::points) {
  const Options& o = plan.options;
  const bool is_box = call.form == Form::box;
  auto& rows = request.wanted.rows;
  for (const Role role : call.given) {
    if (role < Role{results}) rows[role] = std::max(rows_of(plan, role), 1);
  }
  if (call.form == Form::shift) rows[values] = 2;
  if (is_box) rows[values] = plan.sample_count;
  if (call.has(values) && !is_box) request.samples = method.samples;

  kernels::Limiter<T>& limiter = limiters[0];
  limiter.bounds = method.bounds;
  limiter.local = o.monotone                  ? Local::monotone
                  : o.bounded.value_or(false) ? Local::bounded
                                              : Local::none;
  if (system.gas && system.gas->positive > 0)
    limiter.gas = {system.gas_fields(), system.gas->primitive, 0,
                   static_cast<T>(system.gas->positive)};
  const bool asked =
      !limiter.bounds.empty() || limiter.local != Local::none || limiter.gas.fields > 0;
  const bool averages =
      call.has(remapped) || (call.has(values) && (is_box || o.samples.are_parts()));
  const bool by_default = averages && !o.bounded && !o.monotone && !request.has_shares;
  const bool has_faces = call.given.has_any({lower, upper, below, above});

  // With nothing else to return, the limits apply to the faces. And a sweep must have some result.
  const bool is_idle =
      rows[values] == 0 && (asked || !call.given.has_any({coefficients, theta, shares}));
  limiter.faces = has_faces || o.courant || (is_idle && !is_box && !request.own_basis);
  if (limiter.faces) rows[lower] = rows[upper] = 1;
  const bool whole = (asked || by_default) && (o.whole_cell || request.own_basis);
  if (whole) limiter.whole = &bernstein<T>(plan.scheme.order - 1, request.own_basis);
  if (whole || is_box || request.own_basis || o.geometry != Geometry::planar)
    rows[coefficients] = plan.term_count;
  const bool twice = by_default && (has_faces || call.has(coefficients));
  passes = twice ? 1 + int{asked} : int{asked || by_default};
  // These count their cells by the marks.
  if (passes > 1 || (passes > 0 && call.form != Form::line && call.form != Form::runs))
    rows[limited] = 1;
  request.wanted.faces_only = rows[lower] > 0 && result_rows() == 2;
  if (passes == 0) return;

  limiter.one_factor = system.shared;
  limiter.one_count = system.together() > 1 || (system.coupled && call.form == Form::line);
  limiter.samples = rows[values];
  limiter.interior = o.courant ? static_cast<T>(*o.courant / (1 - 2 * *o.courant)) : 0;
  limiter.changes = request.wanted;
  if (!by_default) return;
  kernels::Limiter<T>& last = limiters[passes - 1] = limiter;
  last.local = Local::bounded;
  if (!twice) return;
  last.faces = false;
  last.interior = 0;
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
void Job<T>::clear_marks(const kernels::Cells<T>& cells) const {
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
    count += stages->limit(cells, limiters[pass], cells.own_end);
  if (passes < 2 || count == 0) return count;
  count = 0;
  const std::size_t together = limiters[0].one_count ? cells.lines.size() : 1;
  for (std::size_t k = 0; k < cells.lines.size(); k += together)
    count += count_marks(cells.lines.subspan(k, together), cells.first, cells.own_end);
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
  stages->limit(cells, limiter, cells.own_end);
}

// The kernels give a polynomial whose plain mean is the average. On a radial grid it is the mean
// weighted by r or r^2 that must be, and only P_1 and P_2 add to that.
template <class T>
void Job<T>::weight_the_mean(const Batch<T>& cells) const {
  for (const Line<T>& line : cells.lines) {
    for (Index i = cells.first; i < cells.own_end; ++i) {
      const double r = cells.radii[cells.grid->by_lane ? i : 0];
      const Rows<T> c{line.out[coefficients].data + i, line.out[coefficients].pitch};
      const double whole = weighted({1, 0, 1.0 / 12}, geometry_, r);
      const auto excess =
          static_cast<T>(weighted({0, *c[1] / 6.0, *c[2] / 30.0}, geometry_, r) / whole);
      wanted().for_each_linear([&](int result, int row, bool with_mean) {
        if (with_mean) line.out[result][row][i] -= excess;
      });
      const int terms = wanted().rows[coefficients];
      for (int k = 0; k < wanted().rows[values] && !part_moments_.empty(); ++k) {
        const Moments* part = &part_moments_[k * (part_moments_.size() / wanted().rows[values])];
        double sum = 0;
        for (int n = 1; n < terms; ++n) sum += *c[n] * weighted(part[n], geometry_, r);
        line.out[values][k][i] = static_cast<T>(*c[0] + sum / weighted(part[0], geometry_, r));
      }
    }
  }
}

template class Job<double>;
template class Job<float>;

}  // namespace cweno::detail
