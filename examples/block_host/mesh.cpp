#include "mesh.hpp"

#include <algorithm>
#include <cmath>

namespace {

using Index = std::ptrdiff_t;

// The local Lax-Friedrichs flux between rows of states.
template <int Axis>
void fluxes(const double* below, const double* above, double* flux, Index pitch, Index count) {
#pragma omp simd
  for (Index i = 0; i < count; ++i) {
    const auto speed_of = [&](const double* w) {
      return std::abs(w[(1 + Axis) * pitch + i]) + std::sqrt(gas_gamma * w[4 * pitch + i] / w[i]);
    };
    const double speed =
        0.5 * (speed_of(below) + speed_of(above) + std::abs(speed_of(below) - speed_of(above)));
    // Each side gives half of its flux, and of its state times the signed speed.
    const auto half = [&](const double* w, double signed_speed, int f) {
      const double u = w[(1 + Axis) * pitch + i];
      const double p = w[4 * pitch + i];
      const auto square = [&](int d) { return w[d * pitch + i] * w[d * pitch + i]; };
      const double conserved =
          f == 0  ? w[i]
          : f < 4 ? w[i] * w[f * pitch + i]
                  : p * (1 / (gas_gamma - 1)) + 0.5 * w[i] * (square(1) + square(2) + square(3));
      return 0.5 * (conserved * (u + signed_speed) + (f == 1 + Axis ? p : f == 4 ? p * u : 0));
    };
    const auto both = [&](int f) { return half(below, speed, f) + half(above, -speed, f); };
    const double mass = both(0), x = both(1), y = both(2), z = both(3), energy = both(4);
    flux[i] = mass;
    flux[pitch + i] = x;
    flux[2 * pitch + i] = y;
    flux[3 * pitch + i] = z;
    flux[4 * pitch + i] = energy;
  }
}

}  // namespace

Mesh::Mesh(const BlockShape& shape, const std::function<State(double, double, double)>& initial)
    : shape_(shape), blocks_(std::size_t{1} << shape.dimensions) {
  for (Block& block : blocks_) {
    block.conserved.resize(fields * shape.volume);
    block.start = block.primitive = block.conserved;
    block.rows.resize(5 * fields * shape.side);
  }
  for_each_index([&](int b, Index place, std::array<double, 3> x) {
    const auto [density, u, v, w, p] = initial(x[0], x[1], x[2]);
    const State q{density, density * u, density * v, density * w,
                  p / (gas_gamma - 1) + density * (u * u + v * v + w * w) / 2};
    for (int f = 0; f < fields; ++f) blocks_[b].conserved[f * shape.volume + place] = q[f];
  });
  for (Block& block : blocks_) to_primitive(block);
}

void Mesh::for_each_index(
    const std::function<void(int, Index, std::array<double, 3>)>& visit) const {
  const Index n = shape_.n;
  for (int b = 0; b < std::ssize(blocks_); ++b) {
    for (Index cell = 0; cell < n * shape_.cells[1] * shape_.cells[2]; ++cell) {
      const Index index[] = {cell % n, cell / n % n, cell / n / n};
      std::array<double, 3> x{0.5, 0.5, 0.5};
      for (int d = 0; d < shape_.dimensions; ++d)
        x[d] =
            (static_cast<double>((b >> d & 1) * n + index[d]) + 0.5) / static_cast<double>(2 * n);
      visit(b, shape_.at(index[0], index[1], index[2]), x);
    }
  }
}

void Mesh::for_each_cell(
    const std::function<void(double, double, double, const State&)>& visit) const {
  for_each_index([&](int b, Index place, std::array<double, 3> x) {
    State w{};
    for (int f = 0; f < fields; ++f) w[f] = blocks_[b].primitive[f * shape_.volume + place];
    visit(x[0], x[1], x[2], w);
  });
}

// There is no floor here, nor anywhere else in this host.
void Mesh::to_primitive(Block& block) const {
  const Index n = shape_.n;
  const Index v = shape_.volume;
  double fastest = 0;
  for (Index row = 0; row < shape_.cells[1] * shape_.cells[2]; ++row) {
    const double* q = &block.conserved[shape_.at(0, row % n, row / n)];
    double* w = &block.primitive[shape_.at(0, row % n, row / n)];
#pragma omp simd reduction(max : fastest)
    for (Index i = 0; i < n; ++i) {
      const double volume = 1 / q[i];
      const double x = q[v + i] * volume, y = q[2 * v + i] * volume, z = q[3 * v + i] * volume;
      const double p = (gas_gamma - 1) * (q[4 * v + i] - 0.5 * q[i] * (x * x + y * y + z * z));
      w[i] = q[i];
      w[v + i] = x;
      w[2 * v + i] = y;
      w[3 * v + i] = z;
      w[4 * v + i] = p;
      const double speed = std::sqrt(x * x + y * y + z * z) + std::sqrt(gas_gamma * p * volume);
      fastest = speed > fastest ? speed : fastest;
    }
  }
  block.speed = fastest;
}

void Mesh::exchange_ghosts() {
  const Index n = shape_.n;
#pragma omp parallel for if (shape_.dimensions == 3)
  for (int b = 0; b < std::ssize(blocks_); ++b) {
    for (int axis = 0; axis < shape_.dimensions; ++axis) {
      const Index stride = shape_.stride[axis];
      std::array<Index, 3> extent = shape_.cells;
      extent[axis] = ghosts;
      for (Index k = 0; k < fields * extent[2]; ++k) {
        for (Index j = 0; j < extent[1]; ++j) {
          const Index place = k / extent[2] * shape_.volume + shape_.at(0, j, k % extent[2]);
          const double* other = &blocks_[b ^ 1 << axis].primitive[place];
          double* own = &blocks_[b].primitive[place];
          std::copy_n(other + (n - ghosts) * stride, extent[0], own - ghosts * stride);
          std::copy_n(other, extent[0], own + n * stride);
        }
      }
    }
  }
}

void Mesh::open_ends() {
  for (int f = 0; f < fields; ++f) {
    double* first = &blocks_[0].primitive[f * shape_.volume + shape_.at(0, 0, 0)];
    double* last = &blocks_[1].primitive[f * shape_.volume + shape_.at(shape_.n - 1, 0, 0)];
    std::fill_n(first - ghosts, ghosts, *first);
    std::fill_n(last + 1, ghosts, *last);
  }
}

// The state below a face is the upper one of the cell before it, so one more cell is reconstructed
// at each end of the axis.
void Mesh::sweep(Block& block, int axis, const Reconstruct& reconstruct, double dt) const {
  const Index n = shape_.n;
  const Index pitch = shape_.side;
  double* lower = block.rows.data();
  double* upper = lower + fields * pitch;
  double* upper_before = upper + fields * pitch;
  double* flux = upper_before + fields * pitch;
  double* flux_before = flux + fields * pitch;
  const auto update = [&, ratio = dt * static_cast<double>(2 * n)](Index place, const double* in,
                                                                   const double* out) {
    for (int f = 0; f < fields; ++f, in += pitch, out += pitch) {
      double* q = &block.conserved[f * shape_.volume + place];
#pragma omp simd
      for (Index i = 0; i < n; ++i) q[i] += ratio * (in[i] - out[i]);
    }
  };
  for (Index outer = 0; outer < shape_.cells[axis == 2 ? 1 : 2]; ++outer) {
    for (Index j = 0; j < shape_.cells[1] && axis == 0; ++j) {
      reconstruct(axis, &block.primitive[shape_.at(-1, j, outer)], lower, upper, n + 2);
      fluxes<0>(upper, lower + 1, flux, pitch, n + 1);
      update(shape_.at(0, j, outer), flux, flux + 1);
    }
    for (Index j = -1; j <= n && axis > 0; ++j) {
      const Index place = axis == 1 ? shape_.at(0, j, outer) : shape_.at(0, outer, j);
      reconstruct(axis, &block.primitive[place], lower, upper, n);
      if (j >= 0) (axis == 1 ? fluxes<1> : fluxes<2>)(upper_before, lower, flux, pitch, n);
      if (j >= 1) update(place - shape_.stride[axis], flux_before, flux);
      std::swap(upper, upper_before);
      std::swap(flux, flux_before);
    }
  }
}

double Mesh::step(const Reconstruct& reconstruct, double cfl, double longest) {
  const double speed = std::ranges::max_element(blocks_, {}, &Block::speed)->speed;
  const double dt = std::min(longest, cfl / static_cast<double>(2 * shape_.n) / speed);
  for (const bool second : {false, true}) {
    exchange_ghosts();
    if (shape_.dimensions == 1) open_ends();
#pragma omp parallel for if (shape_.dimensions == 3)
    for (int b = 0; b < std::ssize(blocks_);
         ++b) {  // NOLINT(modernize-loop-convert): OpenMP counts
      Block& block = blocks_[b];
      if (!second) block.start = block.conserved;
      for (int axis = 0; axis < shape_.dimensions; ++axis) sweep(block, axis, reconstruct, dt);
      if (second)
        std::ranges::transform(block.start, block.conserved, block.conserved.begin(),
                               [](double a, double c) { return (a + c) / 2; });
      to_primitive(block);
    }
  }
  return dt;
}
