// Compiled once for each instruction set and type. CWENO_TABLE is its only global symbol.
#include "kernels/box_set.hpp"
#include "kernels/steps.hpp"

namespace cweno::kernels {
namespace {

using T = CWENO_REAL;
using V = Vector<T>;
constexpr Index width = lanes<T>;
constexpr Index row_cells = box_row_bytes / sizeof(T);

// to[k] gets D_k of the rows about from[0], for k from 1 to Order.
template <int Order>
[[gnu::noinline, gnu::flatten]] void take_differences(const T* const* from, T* const* to,
                                                      Index first, Index count) {
  constexpr int radius = (Order + 1) / 2;
  Array<const T*, 2 * radius + 1> in;
  Array<T*, Order + 1> out;
  unrolled<0, 2 * radius + 1>([&]<int J>() { in[J] = from[J - radius] + first; });
  unrolled<1, Order + 1>([&]<int K>() { out[K] = to[K] + first; });
  for_each_vector<T>(count, [&](Index i) {
    detail::DifferenceTable<V, radius, true> u([&](int j) { return load(in[j + radius] + i); });
    unrolled<1, Order + 1>([&]<int K>() { store(out[K] + i, u.template central<K>()); });
  });
}

void take_differences(int order, const T* const* from, T* const* to, Index first, Index count) {
  unrolled<1, max_degree + 1>([&]<int Order>() {
    if (order == Order) take_differences<Order>(from, to, first, count);
  });
}

// The centred fit. Differences along the first two axes serve every cell of the row.
[[gnu::noinline]] void fit_centred(const BoxArguments<T>& box, int degree, int dimensions) {
  constexpr Index halo = cache_line / sizeof(T);
  constexpr int r = max_radius;
  const int radius = degree / 2;
  const int first_degree = dimensions == 3 ? degree : 0;
  alignas(cache_line) T scratch[2 * r + 2][max_degree][row_cells + 2 * halo];
  T* levels[2 * r + 2][max_degree +
                       1];  // along the first axis for each row of the second, and then along that
  for (int b = 0; b < 2 * r + 2; ++b) {
    for (int k = 1; k <= degree; ++k) levels[b][k] = scratch[b][k - 1] + halo;
  }
  const T* line[2 * r + 1];
  for (int b = -radius; b <= radius && first_degree > 0; ++b) {
    for (int a = 0; a <= 2 * r; ++a) line[a] = box.rows[a][r + b];
    take_differences(degree - std::max(2 * std::abs(b) - 1, 0), line + r, levels[r + b], -radius,
                     box.count + 2 * radius);
  }
  T* const* second = levels[2 * r + 1];
  for (int a = 0; a <= first_degree; ++a) {
    for (int b = 0; b <= 2 * r; ++b) line[b] = a == 0 ? box.rows[r][b] : levels[b][a];
    take_differences(degree - a, line + r, second, -radius, box.count + 2 * radius);
    const T* own = line[r];
    for (int b = 0; a + b <= degree; ++b) {
      const T* row = b == 0 ? own : second[b];
      T* terms[max_degree + 1];
      for (int c = 0; a + b + c <= degree; ++c) terms[c] = box.polynomial[box.place[a][b][c]];
      for (int c = -radius; c <= radius; ++c) line[r + c] = row + c;
      for (Index i = 0; i < box.count; i += width) store(terms[0] + i, load(row + i));
      take_differences(degree - a - b, line + r, terms, 0, box.count);
    }
  }
}

// Calls finish(k, sums) for each sum, on N vectors. value(row, n) is vector n of a row.
template <int N>
void for_each_sum(const SparseSums<T>& table, const auto& value, const auto& finish) {
  for (const auto& sum : table.sums) {
    Array<V, N> totals;
    unrolled<0, N>([&]<int K>() { totals[K] = V(0); });
    for (const auto* term = table.terms + sum.first; term != table.terms + sum.end; ++term)
      unrolled<0, N>(
          [&]<int K>() { totals[K] = fused(V(term->factor), value(term->row, K), totals[K]); });
    finish(sum, totals);
  }
}

template <int N>
void add_form(const SparseSums<T>& form, const auto& value, V* to) {
  Array<V, N> result;
  unrolled<0, N>([&]<int K>() { result[K] = V(0); });
  for_each_sum<N>(form, value, [&](const auto& sum, const auto& totals) {
    unrolled<0, N>([&]<int K>() { result[K] = fused(value(sum.row, K), totals[K], result[K]); });
  });
  unrolled<0, N>([&]<int K>() { to[K] = result[K]; });
}

[[gnu::noinline, gnu::flatten]] void take_form(const SparseSums<T>& form, Rows<const T> rows,
                                               Index count, V* to) {
  for (Index i = 0; i < count; i += box_vectors * width, to += box_vectors)
    add_form<box_vectors>(
        form, [&](int row, int n) { return load(rows.data + row * row_cells + i + n * width); },
        to);
}

[[gnu::noinline, gnu::flatten]] V scaled_form(const SparseSums<T>& form, Rows<const T> rows,
                                              Index i, const V& scale) {
  V result;
  add_form<1>(
      form, [&](int row, int /*n*/) { return load(rows[row] + i) * scale; }, &result);
  return result;
}

[[gnu::flatten]] void evaluate(SparseSums<T> table, Rows<const T> polynomial, Rows<T> to,
                               Index count) {
  for (Index i = 0; i < count; i += box_vectors * width) {
    const auto value = [&](int row, int n) {
      return load(polynomial.data + row * row_cells + i + n * width);
    };
    T* row = to.data + i;
    for_each_sum<box_vectors>(table, value, [&](const auto& sum, const auto& totals) {
      unrolled<0, box_vectors>([&]<int K>() {
        store(row + K * width, sum.row < 0 ? totals[K] : value(sum.row, K) + totals[K]);
      });
      row += to.pitch;
    });
  }
}

[[gnu::flatten]] void extremes(const BoxArguments<T>& box, int dimensions, Rows<T> to) {
  for (Index i = 0; i < box.count; i += width) {
    V least = load(to[0] + i);
    V most = least;
    for (int a = 2 - dimensions; a <= dimensions - 2; ++a) {
      for (int k = 0; k < 9; ++k) {
        const V value = load(box.rows[max_radius + a][max_radius + k / 3 - 1] + i + k % 3 - 1);
        least = detail::smaller(least, value);
        most = detail::larger(most, value);
      }
    }
    store(to[-1] + i, least);
    store(to[1] + i, most);
  }
}

// The scheme's blend, with a parabola for each corner in place of the two that lean.
template <class S, int Dimensions>
class Box {
  static constexpr int corners = 1 << Dimensions;
  static constexpr int degree = S::Stencils::degree;
  static constexpr int first_corner = S::Stencils::count - 3;
  static constexpr int centre = first_corner + corners;
  static constexpr int first_axis = 3 - Dimensions;

  struct Set {
    static constexpr bool has_top = true;
    static constexpr bool convex = S::Stencils::convex;
    static constexpr bool uneven = false;
    static constexpr int count = centre + 1;
    static constexpr int first_candidate = 1;
    static constexpr int candidates = count - 1;
    template <int K>
    static constexpr int mirrored = K + 1;
  };
  using Tuning = detail::Tuning<V, Set::candidates, detail::ChosenPower>;

  // For the side below and the side above: D_1 and D_2 along each axis, and D_1 D_1 across each
  // two.
  struct Leaning {
    V along[3][2][2];
    V across[3][2][2];  // by the axis that takes no part
  };

  static constexpr int side(int corner, int axis) {
    return axis < first_axis ? 0 : corner >> (axis - first_axis) & 1;
  }
  static constexpr int one_of(int without) { return without == 0 ? 1 : 0; }
  static constexpr int other_of(int without) { return without == 2 ? 1 : 2; }

 public:
  [[gnu::flatten]] static void reconstruct(const BoxArguments<T>& box) {
    fit_centred(box, degree, Dimensions);
    V low[row_cells / width], high[row_cells / width];
    take_form(box.low_form, box.polynomial, box.count, low);
    take_form(box.high_form, box.polynomial, box.count, high);
    const Parameters<T>& p = *box.parameters;
    Tuning tuning;
    tuning.l = {p.chosen_power == 0 ? S::defaults.l : p.chosen_power};
    for (int k = 1; k < first_corner; ++k) tuning.linear[k - 1] = V(p.linear[k - 1]);
    for (int c = 0; c < corners; ++c)
      tuning.linear[first_corner + c - 1] =
          V((p.linear[first_corner - 1] + p.linear[first_corner + 1]) / corners);
    tuning.linear[centre - 1] = V(p.linear[first_corner]);

    for (Index v = 0; v * width < box.count; ++v) {
      const Index i = v * width;
      const Leaning leaning = fit_corners(box, i);
      FreeIndicators<T, Set> s;
      V scale(1);
      for (bool again = false;; again = true) {
        measure(box, leaning, i, scale, low[v], high[v], s);
        if (again || all(is_ordinary(spread(s))) || !rescale(box, i, s, scale)) break;
        low[v] = scaled_form(box.low_form, box.polynomial, i, scale);
        high[v] = scaled_form(box.high_form, box.polynomial, i, scale);
      }
      blend(box, leaning, i, S::weigh(s, tuning), low[v], high[v]);
    }
    // The terms above the parabolas' keep the share of the fits that have them.
    for (int row = Dimensions == 2 ? 6 : 10; row < box.terms; ++row) {
      const V* share =
          row < box.place[Dimensions == 3 ? degree - 1 : 0][Dimensions == 3 ? 0 : degree - 1][0]
              ? low
              : high;
      for (Index v = 0; v * width < box.count; ++v)
        store(box.polynomial[row] + v * width, load(box.polynomial[row] + v * width) * share[v]);
    }
  }

 private:
  static T* term(const BoxArguments<T>& box, Index i, int axis, int order, int other = 0,
                 int other_order = 0) {
    int degrees[3] = {};
    degrees[axis] += order;
    degrees[other] += other_order;
    return box.polynomial[box.place[degrees[0]][degrees[1]][degrees[2]]] + i;
  }

  static Leaning fit_corners(const BoxArguments<T>& box, Index i) {
    const auto u = [&](int axis, int step, int other = 0, int other_step = 0) {
      int away[3] = {};
      away[axis] += step;
      away[other] += other_step;
      return load(box.rows[max_radius + away[0]][max_radius + away[1]] + i + away[2]);
    };
    Leaning l;
    unrolled<2 * first_axis, 6>([&]<int K>() {
      constexpr int sign = K % 2 == 0 ? -1 : 1;
      const V near = u(K / 2, sign) - u(0, 0);
      const V bend = (u(K / 2, 2 * sign) - u(K / 2, sign)) - near;
      l.along[K / 2][K % 2][0] = V(sign) * ((near + near) - bend);
      l.along[K / 2][K % 2][1] = bend;
    });
    unrolled<0, Dimensions == 3 ? 12 : 4>([&]<int K>() {
      constexpr int a = one_of(K / 4), b = other_of(K / 4), sa = K / 2 % 2 * 2 - 1,
                    sb = K % 2 * 2 - 1;
      l.across[K / 4][K / 2 % 2][K % 2] =
          V(4 * sa * sb) * ((u(a, sa, b, sb) - u(a, sa)) - (u(b, sb) - u(0, 0)));
    });
    return l;
  }

  static void measure(const BoxArguments<T>& box, const Leaning& l, Index i, const V& scale,
                      const V& low, const V& high, FreeIndicators<T, Set>& s) {
    // (1/4 + 1/48)^2 - (1/48)^2, times 4: the derivatives of x y / 4.
    const V twist(static_cast<T>(7.0 / 24));
    const auto square = [&](const V& x) { return (x * scale) * (x * scale); };
    const auto parabola = [&](const V& slope, const V& bend) {
      return fused(V(detail::indicator_coefficient<T, 2, 2>), square(bend), square(slope));
    };
    V floor = detail::epsilon_from(V(box.parameters->root_epsilon) * scale);
    s.values[0] = Set::convex ? high : (floor + low) + high;
    if constexpr (!Set::convex) {
      floor = fused(s[0], V(detail::ExponentBudget<T>::floor), floor);
      s.values[1] = floor + low;
    }
    s.unit = V(1);
    unrolled<0, corners + 1>([&]<int C>() {
      V sum = floor;
      unrolled<first_axis, 3>([&]<int A>() {
        const auto& own = l.along[A][side(C, A)];
        sum = sum + (C < corners ? parabola(own[0], own[1])
                                 : parabola(load(term(box, i, A, 1)), load(term(box, i, A, 2))));
      });
      unrolled<0, Dimensions == 3 ? 3 : 1>([&]<int W>() {
        sum = fused(twist,
                    square(C < corners ? l.across[W][side(C, one_of(W))][side(C, other_of(W))]
                                       : load(term(box, i, one_of(W), 1, other_of(W), 1))),
                    sum);
      });
      s.values[first_corner + C] = sum;
    });
  }

  static V spread(const FreeIndicators<T, Set>& s) {
    return s.reference() + detail::rescaler(s.reference());
  }

  // Returns false if every lane is ordinary or flat.
  static bool rescale(const BoxArguments<T>& box, Index i, const FreeIndicators<T, Set>& s,
                      V& scale) {
    V amplitude(0);
    for (int row = 1; row < box.terms; ++row)
      amplitude = detail::larger(detail::magnitude(load(box.polynomial[row] + i)), amplitude);
    const auto keep = is_ordinary(spread(s)) || amplitude == V(0);
    scale = select(keep, V(1), detail::safe_scale(amplitude, V(box.parameters->root_epsilon)));
    return !all(keep);
  }

  // Leaves the shares of the terms below the top's own in `low`, and of those in `high`.
  static void blend(const BoxArguments<T>& box, const Leaning& l, Index i,
                    const Array<V, Set::count>& shares, V& low, V& high) {
    // Mirroring an axis only swaps the operands of some of these sums.
    const auto over_corners = [&](const auto& term_of) {
      Array<V, corners> terms;
      unrolled<0, corners>([&]<int C>() { terms[C] = term_of(C); });
      return detail::tree_sum(terms);
    };
    const V centred = first_corner > 1 ? shares[0] + shares[1] : shares[0];
    const V scale = V(1) / ((centred + shares[centre]) +
                            over_corners([&](int c) { return shares[first_corner + c]; }));
    const auto mix = [&](T* row, const auto& of_corner) {
      const V own =
          over_corners([&](int c) { return (shares[first_corner + c] * scale) * of_corner(c); });
      store(row, fused((centred + shares[centre]) * scale, load(row), own));
    };
    unrolled<2 * first_axis, 6>([&]<int K>() {
      mix(term(box, i, K / 2, 1 + K % 2),
          [&](int c) { return l.along[K / 2][side(c, K / 2)][K % 2]; });
    });
    unrolled<0, Dimensions == 3 ? 3 : 1>([&]<int W>() {
      mix(term(box, i, one_of(W), 1, other_of(W), 1),
          [&](int c) { return l.across[W][side(c, one_of(W))][side(c, other_of(W))]; });
    });
    low = centred * scale;
    high = shares[0] * scale;
    store(box.theta + i, high);
  }
};

template <class S, int Dimensions>
constexpr auto box_of() -> void (*)(const BoxArguments<T>&) {
  if constexpr (detail::served_by<S> == Serves::everything) return Box<S, Dimensions>::reconstruct;
  return nullptr;
}

}  // namespace

#define CWENO_BOXES(id, name, Struct) {box_of<schemes::Struct, 2>(), box_of<schemes::Struct, 3>()},
extern "C" constinit const BoxKernels<T> CWENO_TABLE{
    {CWENO_SCHEMES(CWENO_BOXES)}, evaluate, extremes};

}  // namespace cweno::kernels
