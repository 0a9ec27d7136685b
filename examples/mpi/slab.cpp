#include "slab.hpp"

#include <mpi.h>

#include <cmath>

namespace {

double pressure(const State& q) {
  return (gas_gamma - 1) * (q[3] - (q[1] * q[1] + q[2] * q[2]) / (2 * q[0]));
}

}  // namespace

Slab::Slab(int n, double h, bool periodic, const std::function<State(int, int)>& initial)
    : n_(n), h_(h), periodic_(periodic), reconstructor_(cweno::Scheme::clamp7) {
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
  rows_ = n / ranks_;
  if (n % ranks_ != 0 || rows_ < ghosts || n > 20'000)
    throw std::invalid_argument("CELLS must be a multiple of the ranks, from 4 a rank to 20000");
  extents_ = {4, rows_ + 2 * ghosts, n + 2 * ghosts};
  u_.assign(extents_[0] * extents_[1] * extents_[2], 0);
  flux_[0] = flux_[1] = u_;
  for (int j = 0; j < rows_; ++j) {
    for (int i = 0; i < n; ++i) {
      const State q = initial(i, rank_ * rows_ + j);
      for (int f = 0; f < 4; ++f) u_[at(f, j, i)] = q[f];
    }
  }
}

std::size_t Slab::at(int field, int j, int i) const {
  return (field * extents_[1] + ghosts + j) * extents_[2] + ghosts + i;
}

State Slab::state(int j, int i) const {
  return {u_[at(0, j, i)], u_[at(1, j, i)], u_[at(2, j, i)], u_[at(3, j, i)]};
}

// A maximum is exact, so it does not depend on the number of ranks.
double Slab::fastest_wave() const {
  double speed = 0;
  for (int j = 0; j < rows_; ++j) {
    for (int i = 0; i < n_; ++i) {
      const State q = state(j, i);
      if (!(q[0] > 0 && pressure(q) > 0))
        throw std::runtime_error("a density or a pressure is not positive");
      speed = std::max(speed, std::max(std::abs(q[1]), std::abs(q[2])) / q[0] +
                                  std::sqrt(gas_gamma * pressure(q) / q[0]));
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &speed, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return speed;
}

void Slab::fill_ghosts() {
  const cweno::Block<double> block(u_.data(), extents_);
  cweno::fill_ghosts(block, 2, ghosts,
                     periodic_ ? cweno::Boundary::periodic : cweno::Boundary::extend);
  cweno::fill_ghosts(block, 1, ghosts,
                     cweno::Boundary::extend);  // stays where there is no neighbour
  const auto neighbour = [&](int rank) {
    return periodic_ || (rank >= 0 && rank < ranks_) ? (rank + ranks_) % ranks_ : MPI_PROC_NULL;
  };
  const int count = ghosts * (n_ + 2 * ghosts);
  for (int f = 0; f < 4; ++f) {
    const auto pass = [&](int from_row, int to_row, int direction) {
      MPI_Sendrecv(&u_[at(f, from_row, -ghosts)], count, MPI_DOUBLE, neighbour(rank_ + direction),
                   0, &u_[at(f, to_row, -ghosts)], count, MPI_DOUBLE, neighbour(rank_ - direction),
                   0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    };
    pass(rows_ - ghosts, -ghosts, 1);
    pass(0, rows_, -1);
  }
}

// u = kept start + (1 - kept) (u + dt du/dt)
void Slab::euler_stage(double dt, double kept, const std::vector<double>& start) {
  fill_ghosts();
  for (const int normal : {0, 1}) {
    const int axis = 2 - normal, across = 1 + normal;
    const auto lines = [&](std::vector<double>& array) {
      return cweno::Block<double>(array.data(), extents_)
          .slice(across, ghosts, extents_[across] - 2 * ghosts);
    };
    reconstructor_.run(
        lines(u_), axis, {.gas = cweno::IdealGas{gas_gamma, normal}},
        {.fluxes = lines(flux_[normal]).slice(axis, ghosts, extents_[axis] - 2 * ghosts + 1)});
  }
  for (int f = 0; f < 4; ++f) {
    for (int j = 0; j < rows_; ++j) {
      for (int i = 0; i < n_; ++i) {
        const std::size_t k = at(f, j, i);
        const double outflow =
            (flux_[0][at(f, j, i + 1)] - flux_[0][k]) + (flux_[1][at(f, j + 1, i)] - flux_[1][k]);
        u_[k] = start[k] + (1 - kept) * (u_[k] - start[k] - dt / h_ * outflow);
      }
    }
  }
}

// Shu and Osher's Runge-Kutta method of order 3.
void Slab::advance(double time, double cfl) {
  std::vector<double> start;
  while (time > 0) {
    const double dt = std::min(cfl * h_ / fastest_wave(), time);
    start = u_;
    for (const double kept : {0.0, 3.0 / 4, 1.0 / 3}) euler_stage(dt, kept, start);
    time -= dt;
  }
}

std::vector<double> Slab::gather_density() const {
  std::vector<double> own;
  for (int j = 0; j < rows_; ++j) own.insert(own.end(), &u_[at(0, j, 0)], &u_[at(0, j, n_)]);
  std::vector<double> all(rank_ == 0 ? own.size() * ranks_ : 0);
  MPI_Gather(own.data(), rows_ * n_, MPI_DOUBLE, all.data(), rows_ * n_, MPI_DOUBLE, 0,
             MPI_COMM_WORLD);
  return all;
}
