#include "apps/solver/stepper.hpp"

#include <algorithm>
#include <cmath>

#include "apps/solver/gas.hpp"

namespace cweno::solver {
namespace {

constexpr int max_halvings = 20;
// A stage of fewer cells than this is over before another thread could start.
constexpr Index cells_per_thread = 512;
// A scalar law has a maximum principle, so this much growth is instability.
constexpr double max_growth = 100;
// Internal energy is a difference, which under this share of the total is mostly rounding.
constexpr double least_heat_share = 1e-13;
// A cell that lacks more than this share is wrong rather than cold, so its step is redone.
constexpr double most_heat_deficit = 1e-6;
// This share of the greatest initial density adds no mass that counts, and is far from underflow.
constexpr double least_density_share = 1e-100;

Tableau tableau_of(int order) {
  if (order == 7) return order_7;
  if (order == 5) return order_5;
  if (order == 3) return order_3;
  detail::misuse("runge_kutta is ", order, ", but must be 7, 5 or 3");
}

template <class... Parts>
[[noreturn]] void stop_at(double time, Index cell, Parts... cause) {
  std::string message = "the run cannot go on at time ";
  detail::append(message, time);
  message += ", in cell " + std::to_string(cell) + ": ";
  (detail::append(message, cause), ...);
  throw std::runtime_error(message);
}

}  // namespace

Stepper::Stepper(const Problem& problem, const Settings& settings, Index cells)
    : problem_(problem),
      settings_(settings),
      cells_(cells),
      fields_(field_count(problem)),
      tableau_(tableau_of(settings.runge_kutta)),
      rates_(problem, settings, cells),
      state_(fields_, cells),
      stages_{{{fields_, cells}, {fields_, cells}}},
      stage_rates_(fields_ * static_cast<int>(tableau_.size()), cells) {
  const Index threads = std::clamp<Index>(cells / cells_per_thread, 1,
                                          settings.pool == nullptr ? 1 : settings.pool->size());
  const auto cut = [&](Index k) {
    return k == threads ? cells : cells / GridArray::line * k / threads * GridArray::line;
  };
  for (Index k = 0; k < threads; ++k) parts_.push_back({cut(k), cut(k + 1), rates_.make_scratch()});
}

Survey Stepper::survey(Fields state, Index count, bool with_speed) const {
  if (fields_ > 1) return rates_.kernels().survey_gas(state, problem_.gamma, with_speed, count);
  // A scalar step is never redone, so its inner stages need no look.
  return with_speed ? rates_.kernels().survey_scalar(state.data, count) : Survey{true, 0};
}

// Gas that streams away from the axis thins and cools without end, since no face there can slow it.
// This keeps it within what doubles can hold, and returns how many cells it changed.
Index Stepper::keep_representable(Fields state, Index count) const {
  Index changed = 0;
  for (Index i = 0; i < count; ++i) {
    const Gas<double> gas{state[0][i], state[1][i], state[2][i]};
    if (!(gas.density > 0 && gas.energy > 0)) continue;
    const double heat_share = gas.internal_energy() / gas.energy;
    const bool is_cold = heat_share < least_heat_share && heat_share > -most_heat_deficit;
    const bool is_thin = gas.density < least_density_;
    // The heat comes out of the kinetic energy, so the total is conserved.
    if (is_cold) state[1][i] *= std::sqrt((1 - least_heat_share) / (1 - heat_share));
    for (int f = 0; f < fields_ && is_thin; ++f) state[f][i] *= least_density_ / gas.density;
    changed += is_cold || is_thin ? 1 : 0;
  }
  return changed;
}

void Stepper::do_stage(Part& part, int stage, double dt, Fields from, Fields to) {
  part.survey = {true, 0};
  part.limited = 0;
  for (Index first = part.first, count = 0; first < part.end; first += count) {
    count = part.end - first < Rates::chunk_cells + Rates::least_cells ? part.end - first
                                                                       : Rates::chunk_cells;
    part.limited += rates_.compute(from, first, count, stage_rates_.at(first, stage * fields_),
                                   part.scratch, halvings_ > 0);
    for (int f = 0; f < fields_; ++f) {
      std::array<const double*, max_stages> rates;
      std::array<double, max_stages> factors;
      std::size_t terms = 0;
      for (int s = 0; s <= stage; ++s) {
        if (tableau_[stage][s] == 0) continue;
        rates[terms] = stage_rates_.at(first, s * fields_)[f];
        factors[terms++] = dt * tableau_[stage][s];
      }
      rates_.kernels().sum_stages(state_.at(first)[f], {rates.data(), terms}, factors.data(),
                                  to[f] + first, count);
    }
    if (is_weighted(problem_))
      part.limited += keep_representable({to.data + first, to.pitch}, count);
    const Survey found =
        survey({to.data + first, to.pitch}, count, stage + 1 == std::ssize(tableau_));
    part.survey = {part.survey.admissible && found.admissible,
                   std::max(part.survey.speed, found.speed)};
  }
}

bool Stepper::try_step(double dt, Solution& counts) {
  Fields from = state();
  for (int stage = 0; stage < std::ssize(tableau_); ++stage) {
    const Fields to = stages_[stage % 2].at(0);
    rates_.fill_ghosts(from);
    const auto task = [&](Index k) { do_stage(parts_[k], stage, dt, from, to); };
    if (parts_.size() == 1)
      task(0);
    else
      settings_.pool->run(std::ssize(parts_), task);
    ++counts.stages;
    for (const Part& part : parts_) counts.limited_cells += part.limited;
    if (!std::ranges::all_of(parts_, [](const Part& part) { return part.survey.admissible; })) {
      failed_ = to;
      return false;
    }
    from = to;
  }
  std::swap(state_, stages_[(tableau_.size() - 1) % 2]);
  speed_ = 0;
  for (const Part& part : parts_) speed_ = std::max(speed_, part.survey.speed);
  return true;
}

// Names the first inadmissible cell, or else the fastest.
void Stepper::give_up(double time, Fields state, std::string_view context) const {
  Index fastest = 0;
  double top_speed = 0;
  for (Index i = 0; i < cells_; ++i) {
    double speed = std::abs(state[0][i]);
    for (int f = 0; f < fields_; ++f) {
      if (!std::isfinite(state[f][i])) stop_at(time, i, "the state is not finite", context);
    }
    if (fields_ > 1) {
      const Gas<double> gas{state[0][i], state[1][i], state[2][i]};
      if (!(gas.density > 0)) stop_at(time, i, "the density is not positive", context);
      if (!(gas.internal_energy() > 0)) stop_at(time, i, "the pressure is not positive", context);
      speed = std::abs(gas.velocity()) + std::sqrt(problem_.gamma * (problem_.gamma - 1) *
                                                   gas.internal_energy() / gas.density);
    }
    if (speed > top_speed) fastest = i;
    top_speed = std::max(top_speed, speed);
  }
  stop_at(time, fastest, fields_ > 1 ? "the wave speed is " : "|u| is ", top_speed, context);
}

void Stepper::run(Solution& counts) {
  const double dx = (problem_.upper - problem_.lower) / static_cast<double>(cells_);
  const Survey start = survey(state(), cells_, true);
  if (!start.admissible) give_up(0, state(), " in the initial averages");
  speed_ = start.speed;
  least_density_ = least_density_share * *std::max_element(state()[0], state()[0] + cells_);
  for (double time = 0; time < problem_.time;) {
    {
      const kernels::FloatMode mode;
      const double rest = problem_.time - time;
      const double stable =
          problem_.cfl * dx / (problem_.equation == Equation::advection ? 1 : speed_);
      if (!(problem_.time + stable > problem_.time))
        give_up(time, state(), ", and the time step is too small ever to reach the end");
      double dt = std::min(stable, rest);
      for (halvings_ = 0; !try_step(dt, counts); ++halvings_, dt /= 2, ++counts.redone_steps) {
        if (fields_ == 1) give_up(time, failed_, "; lower the CFL number");
        if (halvings_ < max_halvings) continue;
        // A method that is not SSP can leave a near vacuum at any size of step.
        if (tableau_.size() == std::size(order_3))
          give_up(time, failed_, ", even after the step was halved 20 times");
        tableau_ = order_3;
        ++counts.ssp_steps;
        halvings_ = 0;
        dt = 2 * std::min(stable, rest);
      }
      tableau_ = tableau_of(settings_.runge_kutta);
      time = dt == rest ? problem_.time : time + dt;
      ++counts.steps;
      if (fields_ == 1 && speed_ > max_growth * start.speed)
        give_up(time, state(), ", so the method is unstable; lower the CFL number");
    }
    if (settings_.progress) settings_.progress(time);
  }
}

}  // namespace cweno::solver
