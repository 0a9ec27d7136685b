// The 2D Euler equations in flux-split finite-difference form, on one rank's rows of a square grid.
// The unknowns are point values, so one call along each axis keeps the full order.
#pragma once

#include <array>
#include <cweno/cweno.hpp>
#include <functional>
#include <vector>

using State = std::array<double, 4>;  // density, two momenta, energy

inline constexpr double gas_gamma = 1.4;

class Slab {
 public:
  static constexpr int ghosts = 4;

  // The grid has n by n cells of width h. initial(i, j) is the state of column i and row j.
  Slab(int n, double h, bool periodic, const std::function<State(int, int)>& initial);

  void advance(double time, double cfl);

  // Row by row, on rank 0.
  [[nodiscard]] std::vector<double> gather_density() const;

 private:
  [[nodiscard]] std::size_t at(int field, int j, int i) const;
  [[nodiscard]] State state(int j, int i) const;
  [[nodiscard]] double fastest_wave() const;
  void fill_ghosts();
  void euler_stage(double dt, double kept, const std::vector<double>& start);

  int n_;
  double h_;
  bool periodic_;
  int rank_ = 0;
  int ranks_ = 1;
  int rows_ = 0;
  cweno::Reconstructor<double> reconstructor_;
  cweno::Shape extents_;  // (field, j, i), with ghost cells
  std::vector<double> u_;
  std::array<std::vector<double>, 2> flux_;  // through each cell's lower x and y faces
};
