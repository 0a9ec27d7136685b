// The table of a box's kernels, with its centred fits and its sums over terms. It is compiled once
// for each instruction set and type.
#include "kernels/boxes/fit.hpp"

#include "kernels/boxes/bounds.hpp"
#include "kernels/boxes/coasts.hpp"
#include "kernels/sweep/tile.hpp"

namespace cweno::kernels::inline CWENO_PATH {
namespace {

constexpr int r = full_radius;

// to[k] gets D_k of the rows about from[0], for k from 1 to Order.
template <int Order>
[[gnu::noinline, gnu::flatten]] void take_differences(const Real* const* from, Real* const* to,
                                                      Index first, Index end) {
  constexpr int radius = (Order + 1) / 2;
  Array<const Real*, 2 * radius + 1> in;
  Array<Real*, Order + 1> out;
  unrolled<0, 2 * radius + 1>([&]<int J>() { in[J] = from[J - radius]; });
  unrolled<1, Order + 1>([&]<int K>() { out[K] = to[K]; });
  for_each_vector(first, end, [&](Index i) {
    detail::DifferenceTable<V, radius, true> u(
        array_of<0, 2 * radius + 1>([&](int j) { return load(in[j] + i); }));
    unrolled<1, Order + 1>([&]<int K>() { store(out[K] + i, u.template central<K>()); });
  });
}

void take_differences(int order, const Real* const* from, Real* const* to, Index first, Index end) {
  unrolled<1, full_degree + 1>([&]<int Order>() {
    if (order == Order) take_differences<Order>(from, to, first, end);
  });
}

void copy(const Real* from, Real* to, Index count) {
  for (Index i = 0; i < count; i += width) store(opaque(to + i), load(from + i));
}

template <int Dimensions>
[[gnu::noinline, gnu::flatten]] void copy_neighbours(const BoxRows<Real>& rows, Rows<Real> to,
                                                     Index count) {
  for (Index i = 0; i < count; i += width) {
    const auto take = [&](int a, int b, int c) {
      store(to[row_at(Dimensions, a, b, c)] + i, load(rows[r + a][r + b] + c + i));
    };
    unrolled<0, cube_cells(Dimensions)>(
        [&]<int K>() { take(Dimensions == 3 ? K / 9 - 1 : 0, K / 3 % 3 - 1, K % 3 - 1); });
    for (const int far : {-2, 2}) {
      take(0, 0, far);
      take(0, far, 0);
      if (Dimensions == 3) take(far, 0, 0);
    }
  }
}

// The centred fit, and the candidates' cells. Differences along the first two axes serve every cell
// of the row.
[[gnu::flatten]] void differences(const BoxRows<Real>& rows, const BoxForms<Real>& forms,
                                  Rows<Real> to, Rows<Real> scratch, Index count) {
  const int degree = forms.degree;
  const int radius = degree / 2;
  const int depth = forms.dimensions - 2;
  (depth > 0 ? copy_neighbours<3> : copy_neighbours<2>)(rows, to, count);

  // Along the first axis for each row of the second, and then along that.
  Real* levels[2 * r + 2][full_degree + 1];
  for (int b = 0; b < 2 * r + 2; ++b) {
    for (int k = 1; k <= degree; ++k) levels[b][k] = scratch[b * full_degree + k - 1];
  }
  const Real* line[2 * r + 1];
  for (int b = -radius; b <= radius && depth > 0; ++b) {
    for (int a = 0; a <= 2 * r; ++a) line[a] = rows[a][r + b];
    take_differences(degree - std::max(2 * std::abs(b) - 1, 0), line + r, levels[r + b], -radius,
                     count + radius);
  }
  Real* const* second = levels[2 * r + 1];
  for (int a = 0; a <= depth * degree; ++a) {
    for (int b = 0; b <= 2 * r; ++b) line[b] = a == 0 ? rows[r][b] : levels[b][a];
    take_differences(degree - a, line + r, second, -radius, count + radius);
    const Real* middle_row = line[r];
    for (int b = 0; a + b <= degree; ++b) {
      const Real* row = b == 0 ? middle_row : second[b];
      Real* terms[full_degree + 1];
      for (int c = 0; a + b + c <= degree; ++c) terms[c] = to[forms.place[a][b][c]];
      for (int c = -radius; c <= radius; ++c) line[r + c] = row + c;
      copy(row, to[forms.place[a][b][0]], count);
      take_differences(degree - a - b, line + r, terms, 0, count);
    }
  }
}

[[gnu::flatten]] void evaluate(SparseSums<Real> table, Rows<const Real> polynomial, Rows<Real> to,
                               Index count) {
  in_groups(count / width, [&]<int N>(Index first) {
    const auto value = [&](int row, int n) { return load(polynomial[row] + (first + n) * width); };
    Real* row = to.data + first * width;
    for_each_sum<N>(table, value, [&](const auto& sum, const auto& totals) {
      unrolled<0, N>([&]<int K>() {
        store(row + K * width, sum.row < 0 ? totals[K] : value(sum.row, K) + totals[K]);
      });
      row += to.pitch;
    });
  });
}

template <class S, int Dimensions, class Own = Box<S, Dimensions>>
constexpr Steps box_steps{.measure = Own::measure,
                          .weigh = weigh<S, typename Own::Set, true>,
                          .emit = Own::emit,
                          .polynomials = Own::Set::count,
                          .rows = Own::Set::count,
                          .can_resolve = Own::Set::is_lean,
                          .uneven = true,
                          .weigh_at_own_power = weigh<S, typename Own::Set, false>};

template <class S, int Dimensions>
constexpr Sweep<Real> box_of() {
  if constexpr (detail::served_by<S> == Serves::everything) return sweep<box_steps<S, Dimensions>>;
  return nullptr;
}

}  // namespace

#define CWENO_BOXES(id, name, Struct) {box_of<schemes::Struct, 2>(), box_of<schemes::Struct, 3>()},
extern "C" constinit const BoxKernels<Real> CWENO_TABLE_OF(box){
    {CWENO_SCHEMES(CWENO_BOXES)}, differences, start_coasts, mixed_terms, bounds, evaluate};

}  // namespace cweno::kernels::inline CWENO_PATH
