// Where the cells around a chunk of a box lie, and which of them are absent.
#pragma once

#include "src/boxes/box_plan.hpp"
#include "src/call/call.hpp"

namespace cweno::detail {

using kernels::Offset;

// The chunk has cells along the last of three axes. In two dimensions nothing lies along the first.
class Surroundings {
 public:
  static constexpr int reach = kernels::full_radius;
  static constexpr Index most_cells = 48;  // so that a row's bits fit a word

  // `count` is the cells, padded to whole vectors.
  Surroundings(const Plan& plan, const Call& call, const Indices& index, Index cells, Index count)
      : plan_(plan),
        call_(call),
        skipped_(3 - plan.options.dimensions),
        index_(index),
        cells_(cells),
        may_lack_(call.has(mask)) {
    for (int axis = skipped_; axis < 3; ++axis) {
      const Index first = firsts_[axis] = place(axis);
      const Index n = lengths_[axis] = length(axis);
      const Index radius = plan.scheme.radius;
      for (Index j = -radius; first + j < 0; ++j)
        beyond_[axis][reach + j] = ends(axis).source(first + j, n);
      for (Index j = n - first; j < (axis == 2 ? count : 1) + radius; ++j)
        beyond_[axis][reach + j] = ends(axis).source(first + j, n);
      may_lack_ =
          may_lack_ || (ends(axis).either(Boundary::one_sided) &&
                        (first < reach || first + (axis == 2 ? cells : 1) + reach > length(axis)));
    }
  }

  [[nodiscard]] int first_axis() const { return skipped_; }
  [[nodiscard]] const Ends& ends(int axis) const { return plan_.axis_ends[axis - skipped_]; }
  [[nodiscard]] Index length(int axis) const { return call_.input_extents[dimension(axis)]; }
  // Of the chunk's first cell, in the input.
  [[nodiscard]] Index place(int axis) const {
    return index_[dimension(axis)] + plan_.ghosts(ends(axis).lower);
  }
  [[nodiscard]] Index stride(Role role, int axis) const {
    return axis < skipped_ ? 0 : call_.operands[role].strides[dimension(axis)];
  }
  [[nodiscard]] Ends::Source source(int axis, Index away) const {
    const Index cell = firsts_[axis] + away;
    return cell >= 0 && cell < lengths_[axis] ? cell : beyond_[axis][reach + away];
  }

  // The first element of the chunk's box in an input, or of its cells in an output.
  [[nodiscard]] void* start(Role role, int field) const {
    Index offset = 0;
    for (int d = 0; d < call_.rank; ++d) {
      const int own = d - call_.axis;
      const bool in_box = own >= 0 && own < 3 - skipped_;
      offset += index_[d] * call_.operands[role].strides[d] *
                (!in_box            ? 1
                 : role >= input    ? 0
                 : role == remapped ? plan_.axis_parts[own]
                                    : 1);
    }
    return call_.operands[role].at(field, offset);
  }

  // From that of an input to a neighbour of the chunk's first cell.
  [[nodiscard]] Index offset(Role role, const Offset& away) const {
    return source(0, away[0]).cell * stride(role, 0) + source(1, away[1]).cell * stride(role, 1) +
           source(2, away[2]).cell * stride(role, 2);
  }

  void find_absent_cells(int field) {
    if (!may_lack_) return;
    const int radius = plan_.scheme.radius;
    const auto* flags =
        call_.has(mask) ? static_cast<const std::uint8_t*>(start(mask, field)) : nullptr;
    std::uint64_t beyond = 0;
    for (int j = -radius; j < cells_ + radius; ++j)
      beyond |= std::uint64_t{source(2, j).is_absent} << (reach + j);
    coast_ = 0;
    for (int a = skipped_ > 0 ? 0 : -radius; a <= (skipped_ > 0 ? 0 : radius); ++a) {
      for (int b = -radius; b <= radius; ++b) {
        std::uint64_t& bits = absent_[reach + a][reach + b];
        bits = source(0, a).is_absent || source(1, b).is_absent ? ~std::uint64_t{0} : beyond;
        for (int j = -radius; j < cells_ + radius && flags != nullptr; ++j)
          bits |= std::uint64_t{flags[offset(mask, {a, b, j})] == 0} << (reach + j);
        // A fit of degree g reads (g + 1) / 2 cells each way, and the top's degrees sum to twice
        // the radius.
        const int left =
            2 * radius - std::max(2 * std::abs(a) - 1, 0) - std::max(2 * std::abs(b) - 1, 0);
        for (int c = -(left + 1) / 2; c <= (left + 1) / 2 && left >= 0; ++c)
          coast_ |= bits >> (reach + c);
      }
    }
    coast_ &= (std::uint64_t{1} << cells_) - 1;
  }

  // A bit for each cell whose top lacks a cell of its stencil.
  [[nodiscard]] std::uint64_t coast() const { return coast_; }
  [[nodiscard]] bool is_present(const Offset& away) const {
    return (absent_[reach + away[0]][reach + away[1]] >> (reach + away[2]) & 1U) == 0;
  }

 private:
  [[nodiscard]] int dimension(int axis) const { return call_.axis + axis - skipped_; }

  const Plan& plan_;
  const Call& call_;
  int skipped_;
  Indices index_;
  Index cells_;
  bool may_lack_;
  std::uint64_t coast_ = 0;
  Index firsts_[3]{};
  Index lengths_[3]{1, 1, 1};
  Ends::Source beyond_[3][most_cells + 2 * reach];
  std::uint64_t absent_[2 * reach + 1][2 * reach + 1];
};

}  // namespace cweno::detail
