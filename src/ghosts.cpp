#include "cweno/detail/named.hpp"
#include "src/plan/boundary.hpp"
#include "src/sweep/footprint.hpp"

namespace cweno {
namespace {

// Copies one face of a block to another, `distance` elements away, over dimensions `d` and later.
template <class T>
void copy_layer(const Block<T>& block, int axis, T* to, std::ptrdiff_t distance, int d) {
  if (d == block.rank()) {
    *to = to[distance];
    return;
  }
  for (std::ptrdiff_t i = 0; i < (d == axis ? 1 : block.extents[d]); ++i)
    copy_layer(block, axis, to + i * block.strides[d], distance, d + 1);
}

template <class T>
void fill(const Block<T>& block, int axis, int ghosts, Boundary rule) {
  using detail::misuse;
  if (axis < 0 || axis >= block.rank())
    misuse("axis is ", axis, ", but must be from 0 to ", block.rank() - 1);
  if (rule != Boundary::extend && rule != Boundary::periodic && rule != Boundary::mirror) {
    misuse("rule is ", static_cast<int>(rule), ", but must be extend, periodic or mirror");
  }
  detail::Footprint("block", block).check_distinct_elements();
  const std::ptrdiff_t n = block.extents[axis] - std::ptrdiff_t{2} * ghosts;
  if (ghosts < 0 || n < 1)
    misuse("ghosts is ", ghosts, ", but must be at least 0 and leave an inner cell among ",
           block.extents[axis]);
  for (int g = 0; g < ghosts; ++g) {
    for (const std::ptrdiff_t cell : {std::ptrdiff_t{-1 - g}, n + g}) {
      const std::ptrdiff_t stride = block.strides[axis];
      copy_layer(block, axis, block.data + (ghosts + cell) * stride,
                 (detail::source_cell(rule, cell, n) - cell) * stride, 0);
    }
  }
}

}  // namespace

Boundary boundary_named(std::string_view name) {
  constexpr std::string_view names[] = {"ghost", "extend", "periodic", "mirror", "one-sided"};
  return static_cast<Boundary>(detail::index_named("boundary", name, names));
}

void fill_ghosts(const Block<double>& block, int axis, int ghosts, Boundary rule) {
  fill(block, axis, ghosts, rule);
}

void fill_ghosts(const Block<float>& block, int axis, int ghosts, Boundary rule) {
  fill(block, axis, ghosts, rule);
}

}  // namespace cweno
