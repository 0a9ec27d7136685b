// The candidates of a box, inland and at a coast: a quadratic toward each corner, and a centred
// one. Each has D_1 and D_2 along each axis, and D_1 D_1 in each plane.
#pragma once

#include "kernels/boxes/box_set.hpp"
#include "kernels/sweep/steps.hpp"

namespace cweno::kernels::inline CWENO_PATH {

template <int Dimensions>
struct Quadratics {
  static constexpr int corners = 1 << Dimensions;
  static constexpr int first_axis = 3 - Dimensions;
  static constexpr int planes = Dimensions == 3 ? 3 : 1;

  // 0 for the side below, and 1 for that above.
  static constexpr int side(int corner, int axis) { return corner >> (axis - first_axis) & 1; }
  // A plane is named for the axis that takes no part in it.
  static constexpr int one_of(int plane) { return plane == 0 ? 1 : 0; }
  static constexpr int other_of(int plane) { return plane == 2 ? 1 : 2; }

  static int mixed_term(const BoxForms<Real>& forms, int plane) {
    return forms.place[plane != 0][plane != 1][plane != 2];
  }

  // Whether a cell of the cube, or one that is two away, is in the stencil of a corner's candidate.
  // The number `corners` stands for the centred one.
  static constexpr bool reads(int candidate, const Offset& away) {
    int moves = 0;
    for (int axis = first_axis; axis < 3; ++axis) {
      const int step = away[axis];
      const bool is_within =
          candidate == corners ? step * step <= 1 : step * (2 * side(candidate, axis) - 1) >= 0;
      if (!is_within) return false;
      moves += int{step != 0};
    }
    return moves <= 2;
  }

  // The corners' terms, by the sides on which they lie.
  struct Leaning {
    V along[3][2][2];
    V across[3][2][2];

    [[nodiscard]] V along_axis(int corner, int axis, int order) const {
      return along[axis][side(corner, axis)][order - 1];
    }
    [[nodiscard]] V mixed(int corner, int plane) const {
      return across[plane][side(corner, one_of(plane))][side(corner, other_of(plane))];
    }
  };

  static Leaning toward_corners(Rows<const Real> rows) {
    const auto u = [&](auto... moves) { return at(rows, moves...); };
    Leaning l;
    unrolled<2 * first_axis, 6>([&]<int K>() {
      constexpr int sign = K % 2 == 0 ? -1 : 1;
      const V near = u(K / 2, sign) - u(0, 0);
      const V bend = (u(K / 2, 2 * sign) - u(K / 2, sign)) - near;
      l.along[K / 2][K % 2][0] = V(sign) * ((near + near) - bend);
      l.along[K / 2][K % 2][1] = bend;
    });
    unrolled<0, 4 * planes>([&]<int K>() {
      constexpr int a = one_of(K / 4), b = other_of(K / 4), sa = K / 2 % 2 * 2 - 1,
                    sb = K % 2 * 2 - 1;
      l.across[K / 4][K / 2 % 2][K % 2] =
          V(4 * sa * sb) * ((u(a, sa, b, sb) - u(a, sa)) - (u(b, sb) - u(0, 0)));
    });
    return l;
  }

  // An inland cell has these two among the terms of its top.
  static V centred_along(Rows<const Real> rows, int axis, int order) {
    const V above = at(rows, axis, 1) - at(rows, 0, 0), below = at(rows, 0, 0) - at(rows, axis, -1);
    return order == 1 ? above + below : above - below;
  }
  static V centred_mixed(Rows<const Real> rows, int plane) {
    const int a = one_of(plane), b = other_of(plane);
    return (at(rows, a, 1, b, 1) - at(rows, a, 1, b, -1)) -
           (at(rows, a, -1, b, 1) - at(rows, a, -1, b, -1));
  }

  // `sum` plus the indicator of the quadratic with the terms along(axis, order) and mixed(plane).
  static V indicator(V sum, const auto& along, const auto& mixed) {
    unrolled<first_axis, 3>([&]<int A>() {
      const V bend = along(A, 2);
      sum = sum + fused(V(detail::indicator_coefficient<Real, 2, 2>), bend * bend,
                        along(A, 1) * along(A, 1));
    });
    unrolled<0, planes>([&]<int P>() {
      sum = fused(V(static_cast<Real>(mixed_coefficient)), mixed(P) * mixed(P), sum);
    });
    return sum;
  }

 private:
  // The cell that is so many steps away along one axis, or along each of two.
  static V at(Rows<const Real> rows, int axis, int step, int other = 0, int other_step = 0) {
    const auto away = [&](int a) { return (a == axis ? step : 0) + (a == other ? other_step : 0); };
    return load(rows[row_at(Dimensions, away(0), away(1), away(2))]);
  }
};

}  // namespace cweno::kernels::inline CWENO_PATH
