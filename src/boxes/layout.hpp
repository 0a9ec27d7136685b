// Where the cells of a call over several axes lie in its arrays, and what lies beside them at the
// box's ends. There are always three axes: in two dimensions nothing lies along the first.
#pragma once

#include "src/boxes/box_plan.hpp"
#include "src/call/call.hpp"

namespace cweno::detail {

using kernels::Offset;

// The cells beside one, along one axis, by the rules at its ends. Bit `reach` + j is for the cell
// that is j away.
struct Vicinity {
  static constexpr int reach = kernels::full_degree;  // of a one-sided stencil

  Index steps[2 * reach + 1];  // to the cells that stand there; 0 where none does
  std::uint16_t present, reflected, zero;

  [[nodiscard]] Index step(int away) const { return steps[reach + away]; }
  static bool has(unsigned bits, int away) { return (bits >> (reach + away) & 1U) != 0; }

  [[nodiscard]] bool changes(int away, bool is_odd) const {
    return has(is_odd ? zero | reflected : zero, away);
  }
  template <class T>
  [[nodiscard]] T image_of(T average, int away, bool is_odd) const {
    return has(zero, away) ? 0 : is_odd && has(reflected, away) ? -average : average;
  }
};

// Finds a cell in one array. A cell's indices are those of its results.
struct Addressing {
  Index origin;
  Indices pitches;               // from cell to cell
  std::array<Index, 3> strides;  // from element to element, along the box's axes

  [[nodiscard]] Index operator()(const Indices& cell) const {
    Index offset = origin;
    unrolled<0, max_dimensions>([&]<int D>() { offset += cell[D] * pitches[D]; });
    return offset;
  }
};

class BoxLayout {
 public:
  BoxLayout(const Plan& plan, const Call& call)
      : plan_(plan), call_(call), first_axis_(3 - plan.options.dimensions) {
    for (const Role role : call.given) addressings_[role] = addressing_of(role);
    for (int axis = 0; axis < 3; ++axis) {
      const Index n = length(axis);
      for (Index place = 0; place < n;
           place = place == reach ? std::max(place + 1, n - reach) : place + 1)
        vicinities_[axis][kind_of(place, n)] = vicinity_at(axis, place);
    }
  }

  [[nodiscard]] int first_axis() const { return first_axis_; }
  [[nodiscard]] int dimension(int axis) const { return call_.axis + axis - first_axis_; }
  [[nodiscard]] const Ends& ends(int axis) const { return plan_.axis_ends[axis - first_axis_]; }
  // These two count the input's cells, with any ghost cells.
  [[nodiscard]] Index length(int axis) const {
    return axis < first_axis_ ? 1 : call_.input_extents[dimension(axis)];
  }
  [[nodiscard]] Index place(int axis, const Indices& cell) const {
    return axis < first_axis_ ? 0 : cell[dimension(axis)] + plan_.ghosts(ends(axis).lower);
  }

  [[nodiscard]] const Vicinity& vicinity(int axis, const Indices& cell) const {
    return vicinities_[axis][kind_of(place(axis, cell), length(axis))];
  }
  [[nodiscard]] const Addressing& addressing(Role role) const { return addressings_[role]; }
  template <class Element>
  [[nodiscard]] Element* data(Role role, int field) const {
    return static_cast<Element*>(call_.operands[role].at(field, 0));
  }

 private:
  static constexpr int reach = Vicinity::reach;

  // Each place near an end has a vicinity of its own, and the others share one.
  static Index kind_of(Index place, Index length) {
    return place < reach ? place : std::max<Index>(reach, 2 * reach + 1 - (length - place));
  }

  [[nodiscard]] Vicinity vicinity_at(int axis, Index place) const {
    Vicinity found{};
    for (int k = 0; k <= 2 * reach; ++k) {
      const Ends::Source source = axis < first_axis_
                                      ? Ends::Source(place)
                                      : ends(axis).source(place + k - reach, length(axis));
      if (source.is_absent) continue;
      found.steps[k] = source.cell - place;
      found.present |= 1U << k;
      found.reflected |= unsigned{source.reflected} << k;
      found.zero |= unsigned{source.is_zero} << k;
    }
    return found;
  }

  [[nodiscard]] Addressing addressing_of(Role role) const {
    Addressing found{0, call_.operands[role].strides, {}};
    for (int axis = first_axis_; axis < 3; ++axis) {
      Index& pitch = found.pitches[dimension(axis)];
      found.strides[axis] = pitch;
      if (!all_outputs.has(role)) found.origin += plan_.ghosts(ends(axis).lower) * pitch;
      if (role == remapped) pitch *= plan_.axis_parts[axis - first_axis_];
    }
    return found;
  }

  const Plan& plan_;
  const Call& call_;
  int first_axis_;
  std::array<Addressing, roles> addressings_;
  Vicinity vicinities_[3][2 * reach + 1];
};

// Along which axes a mirror negates a line of the input or of the guides.
template <class T>
std::array<bool, 3> odd_axes(const BoxPlan<T>& box, Role role, int field) {
  const auto is_odd = [&](int axis) {
    return role == input && std::ranges::count(box.odd[axis], field) > 0;
  };
  return {is_odd(0), is_odd(1), is_odd(2)};
}

}  // namespace cweno::detail
