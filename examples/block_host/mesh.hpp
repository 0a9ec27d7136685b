// A unit cube, square or line with two blocks along each axis, in the style of the astrophysics
// codes. A cube or a square is periodic, and a line has open ends.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

constexpr int ghosts = 4;
constexpr int fields = 5;
constexpr double gas_gamma = 1.4;

using State = std::array<double, fields>;  // density, three velocities and pressure

// Where a block's cells are in its arrays, which are (field, k, j, i).
struct BlockShape {
  std::ptrdiff_t n;  // cells a side, without the ghosts
  int dimensions = 3;
  std::ptrdiff_t side = n + 2 * ghosts;
  std::array<std::ptrdiff_t, 3> cells{n, dimensions > 1 ? n : 1, dimensions > 2 ? n : 1};
  // An axis that the mesh lacks has a stride of 0.
  std::array<std::ptrdiff_t, 3> stride{1, dimensions > 1 ? side : 0,
                                       dimensions > 2 ? side* side : 0};
  std::ptrdiff_t volume = side * stride[dimensions - 1] + 8;

  [[nodiscard]] std::ptrdiff_t at(std::ptrdiff_t i, std::ptrdiff_t j, std::ptrdiff_t k) const {
    return (k + ghosts) * stride[2] + (j + ghosts) * stride[1] + i + ghosts;
  }
};

// Both faces of `count` cells of a row, for every field. The results' rows are `side` apart.
using Reconstruct = std::function<void(int axis, const double* first, double* lower, double* upper,
                                       std::ptrdiff_t count)>;

// The host's own loop.
Reconstruct own_loop(const BlockShape& s);

class Mesh {
 public:
  Mesh(const BlockShape& shape, const std::function<State(double x, double y, double z)>& initial);

  // One step of Heun's method, at most `longest`. Returns its length.
  double step(const Reconstruct& reconstruct, double cfl, double longest);

  // Calls visit(x, y, z, state) for each cell.
  void for_each_cell(const std::function<void(double, double, double, const State&)>& visit) const;

 private:
  struct Block {
    std::vector<double> conserved, start, primitive, rows;
    double speed = 0;
  };

  void for_each_index(const std::function<void(int block, std::ptrdiff_t place,
                                               std::array<double, 3> x)>& visit) const;
  void to_primitive(Block& block) const;
  void exchange_ghosts();
  void open_ends();
  void sweep(Block& block, int axis, const Reconstruct& reconstruct, double dt) const;

  BlockShape shape_;
  std::vector<Block> blocks_;
};
