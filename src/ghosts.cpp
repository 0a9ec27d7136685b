// Implements cweno/ghosts.hpp, with which a host fills its ghost cells. The rules themselves are in
// plan/boundary.hpp, so they are those that a plan applies.
#include <algorithm>

#include "src/call/footprint.hpp"
#include "src/plan/boundary.hpp"

namespace cweno {
namespace {

using detail::misuse;

// Sets each element of a layer across `axis` to image_of(the element `distance` further on). It
// recurses over the dimensions from `d` on.
template <class T>
void copy_layer(const Block<T>& block, int axis, T* to, std::ptrdiff_t distance,
                const auto& image_of, int d) {
  // The rank never exceeds max_rank, but the compiler's analysis of the bounds needs to be told.
  if (d >= std::min(block.rank(), Shape::max_rank)) {
    *to = image_of(to[distance]);
    return;
  }
  for (std::ptrdiff_t i = 0; i < (d == axis ? 1 : block.extents[d]); ++i)
    copy_layer(block, axis, to + i * block.strides[d], distance, image_of, d + 1);
}

template <class T>
void fill(const Block<T>& block, int axis, int ghosts, const GhostRules& rules) {
  if (axis < 0 || axis >= block.rank())
    misuse("axis is ", axis, ", but must be from 0 to ", block.rank() - 1);
  const detail::Ends ends(rules.lower, rules.upper);
  if (ends.either(Boundary::one_sided) ||
      (ends.lower == Boundary::ghost && ends.upper == ends.lower))
    misuse("rule is ", static_cast<int>(ends.lower),
           ", but must be extend, periodic, mirror or zero, or ghost at one end");
  detail::Footprint("block", {block.data, &block.extents, &block.strides, sizeof(T)})
      .check_distinct_elements();
  const std::ptrdiff_t length = block.extents[axis];
  if (ghosts < 0 || length - std::ptrdiff_t{2} * ghosts < 1)
    misuse("ghosts is ", ghosts, ", but must be at least 0 and leave an inner cell among ", length);
  const std::ptrdiff_t fields = axis == 0 ? 1 : block.extents[0];
  if (!rules.odd.empty() && axis == 0 && block.rank() > 1)
    misuse("axis is 0, but that dimension must count the fields when some are odd");
  for (const int field : rules.odd) {
    if (field < 0 || field >= fields)
      misuse("odd holds ", field, ", but the fields are 0 to ", fields - 1);
  }

  // The rules see a line of n cells that starts at `first`. An end whose rule is `ghost` is left as
  // it is, so its ghost cells count as part of that line.
  const std::ptrdiff_t first = ends.lower == Boundary::ghost ? 0 : ghosts;
  const std::ptrdiff_t n = length - first - (ends.upper == Boundary::ghost ? 0 : ghosts);
  const std::ptrdiff_t stride = block.strides[axis];
  for (std::ptrdiff_t cell = -first; cell < length - first; ++cell) {
    // The loop jumps from the lower ghost cells to the upper ones.
    if (cell == 0) cell = n;
    if (cell == length - first) break;
    const detail::Ends::Source source = ends.source(cell, n);
    for (std::ptrdiff_t f = 0; f < fields; ++f) {
      copy_layer(
          block, axis, block.data + f * block.strides[0] + (first + cell) * stride,
          (source.cell - cell) * stride,
          [&, odd = std::ranges::count(rules.odd, f) > 0](T x) { return source.image_of(x, odd); },
          1);
    }
  }
}

}  // namespace

Boundary boundary_named(std::string_view name) {
  constexpr std::string_view names[] = {"ghost",  "extend",    "periodic",
                                        "mirror", "one-sided", "zero"};
  return static_cast<Boundary>(detail::index_named("boundary", name, names));
}

void fill_ghosts(const Block<double>& block, int axis, int ghosts, Boundary rule) {
  fill(block, axis, ghosts, {rule, rule});
}

void fill_ghosts(const Block<float>& block, int axis, int ghosts, Boundary rule) {
  fill(block, axis, ghosts, {rule, rule});
}

void fill_ghosts(const Block<double>& block, int axis, int ghosts, const GhostRules& rules) {
  fill(block, axis, ghosts, rules);
}

void fill_ghosts(const Block<float>& block, int axis, int ghosts, const GhostRules& rules) {
  fill(block, axis, ghosts, rules);
}

}  // namespace cweno
