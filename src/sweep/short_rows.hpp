// A few short rows cannot afford the general checks. These accept the plain case alone, and leave
// all else, misuse included, to describe_call.
#pragma once

#include "src/pool/share_out.hpp"
#include "src/sweep/sweep.hpp"

namespace cweno::detail {

inline constexpr System independent_fields{};

template <class T>
struct ShortRows {
  static constexpr int most_lines = 16;

  const T* averages;  // the first ghost cell
  T* lower;
  T* upper;
  Index count;
  Index stencil_stride;
  Index lines = 1;
  Index averages_step = 0;  // from one line to the next
  Index lower_step = 0;
  Index upper_step = 0;

  // Whether the blocks are rows of adjacent cells that want their two faces.
  bool read(const Plan<T>& plan, const Block<const T>& in, int axis, const Outputs<T>& out) {
    const int rank = in.rank();
    if (rank > max_dimensions || axis < 0 || axis >= rank || !wants_faces_only(out)) return false;
    for (const Shape* shape : {&in.strides, &out.lower.extents, &out.lower.strides,
                               &out.upper.extents, &out.upper.strides}) {
      if (shape->rank() != rank) return false;
    }
    *this = {in.data, out.lower.data, out.upper.data, 1, in.strides[axis]};
    for (int d = 0; d < rank; ++d) {
      const Index extent = out.lower.extents[d];
      if (extent < 1 || extent > cells_per_task || out.upper.extents[d] != extent ||
          in.extents[d] != extent + (d == axis ? 2 * plan.scheme.radius : 0))
        return false;
      if (extent == 1) continue;
      if (count == 1 && in.strides[d] == 1 && out.lower.strides[d] == 1 &&
          out.upper.strides[d] == 1) {
        count = extent;
        continue;
      }
      if (lines > 1) return false;
      lines = extent;
      averages_step = in.strides[d];
      lower_step = out.lower.strides[d];
      upper_step = out.upper.strides[d];
    }
    return true;
  }

  [[nodiscard]] bool suit(const Plan<T>& plan) const {
    // Steps that are small and not negative make the extents below sure.
    if (!plan.is_plain || count < plan.kernels->lanes || lines > most_lines ||
        count > cells_per_task / lines ||
        static_cast<std::uint64_t>(stencil_stride | averages_step | lower_step | upper_step) >>
                40U !=
            0 ||
        (lines > 1 && std::min(lower_step, upper_step) < count))
      return false;
    const Extent in = extent(averages, averages_step, 2 * plan.scheme.radius * stencil_stride);
    const Extent low = extent(lower, lower_step, 0);
    const Extent high = extent(upper, upper_step, 0);
    return averages != nullptr && lower != nullptr && upper != nullptr &&
           (in.begin | low.begin | high.begin) % sizeof(T) == 0 && apart(in, low) &&
           apart(in, high) && apart(low, high);
  }

  [[nodiscard]] Index sweep(const Plan<T>& plan) const {
    Line<T> rows[most_lines];
    const T* first = averages + plan.scheme.radius * stencil_stride;
    for (Index k = 0; k < lines; ++k)
      rows[k].set_faces(first + k * averages_step, stencil_stride, lower + k * lower_step,
                        upper + k * upper_step);
    const kernels::FloatMode mode;
    return sweep_in_place<T>(plan, independent_fields, {rows, rows + lines}, count);
  }

 private:
  struct Extent {
    std::uintptr_t begin;
    std::uintptr_t end;
  };

  [[nodiscard]] Extent extent(const T* data, Index step, Index beyond) const {
    const auto begin = reinterpret_cast<std::uintptr_t>(data);
    return {begin, begin + ((lines - 1) * step + count + beyond) * sizeof(T)};
  }

  static bool apart(Extent a, Extent b) { return a.end <= b.begin || b.end <= a.begin; }

  static bool wants_faces_only(const Outputs<T>& out) {
    return !(wanted(out.below) || wanted(out.above) || wanted(out.coefficients) ||
             wanted(out.values) || wanted(out.theta) || wanted(out.remapped) ||
             wanted(out.shares) || wanted(out.limited));
  }
};

}  // namespace cweno::detail
