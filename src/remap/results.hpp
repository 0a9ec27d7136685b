// What the kernels give for a cell of a column, in rows of scratch, and where the caller wants it.
#pragma once

#include "src/remap/columns.hpp"
#include "src/sweep/sweep.hpp"

namespace cweno::detail {

// The first row of each kind of result. They follow the faces, if there are any.
struct ResultRows {
  int values;  // the Bernstein coefficients, and then the samples
  int coefficients;
  int theta;
  int shares;
  int end;
  int hull;  // how many of those coefficients
  bool remaps;
  std::span<const kernels::SamplePair<double>> samples;

  template <class T>
  ResultRows(const Plan<T>& plan, const Call& call)
      : remaps(call.has(remapped)), samples(plan.columns->samples) {
    hull = !remaps ? plan.hull_rows : plan.has_bounds ? plan.scheme.order : 0;
    values = !remaps && needs_faces(plan, call) ? 2 : 0;
    coefficients = values + hull + call.rows(Role::values);
    theta = coefficients + (remaps ? plan.scheme.order : call.rows(Role::coefficients));
    shares = theta + call.rows(Role::theta);
    end = shares + call.rows(Role::shares);
    if (remaps) samples = plan.columns->hull;
    if (!call.has(Role::values)) samples = samples.first((hull + 1) / 2);
  }

  // Calls visit(role, offset of a row in the caller's array, its row here) for each that is wanted.
  void for_each_output(const Call& call, const auto& visit) const {
    for (const auto& [role, first] : {std::pair{lower, 0},
                                      {upper, 1},
                                      {Role::values, values + hull},
                                      {Role::coefficients, coefficients},
                                      {Role::theta, theta},
                                      {Role::shares, shares}}) {
      for (int row = 0; row < call.rows(role); ++row)
        visit(role, row * call.operands[role].row_pitch, first + row);
    }
  }
};

// Room for some vectors of cells: by default, for those near a run's end.
template <class Real>
struct Results {
  static constexpr Index in_a_line = kernels::cache_line / sizeof(Real);

  const ResultRows& rows;
  Rows<Real> scratch;
  std::uint8_t marks[kernels::GridWindow::capacity * kernels::most_lanes] = {};

  static std::size_t bytes(const ResultRows& rows, Index vectors = kernels::column_radius) {
    return rows.end * vectors * kernels::cache_line;
  }

  Results(const ResultRows& layout, void* room, Index vectors = kernels::column_radius)
      : rows(layout), scratch{static_cast<Real*>(room), vectors * in_a_line} {}

  [[nodiscard]] Line<Real> line(Index slot, Rows<const Real> averages, int field) {
    const auto from = [&](int first, int end) {
      return Rows<Real>{first < end ? scratch[first] + slot : nullptr, scratch.pitch};
    };
    return {averages,
            from(0, rows.values).data,
            from(1, rows.values).data,
            from(rows.theta, rows.shares).data,
            from(rows.coefficients, rows.theta),
            from(rows.values, rows.coefficients),
            from(rows.shares, rows.end),
            marks + slot,
            field};
  }

  void limit(const kernels::KernelSet<Real>& stages, kernels::Limiter<Real> limiter,
             const Line<Real>& line, Index count, int neighbour_below = -1) const {
    limiter.value_rows = rows.coefficients - rows.values;
    limiter.neighbour_below = neighbour_below;
    std::fill_n(line.marks, count, 0);
    stages.limit({&line, 1}, limiter, count, count);
  }
};

// Cells `first` to `end` - 1 take no part in the fits. An absent cell gets NaN. A thin one is
// constant, so no polynomial has a share in it.
template <class T>
void fill_constants(const ResultRows& rows, const Sheaf& sheaf, int column, int field, Index first,
                    Index end, bool are_present) {
  const Call& call = *sheaf.call;
  rows.for_each_output(call, [&](Role role, Index offset, int row) {
    Along<T> out = sheaf.along<T>(role, column, field);
    out.data += offset;
    const T number = are_present ? 0 : std::numeric_limits<T>::quiet_NaN();
    if (are_present && (row < rows.coefficients || (role == coefficients && offset == 0))) {
      const Along<const T> u = sheaf.along<const T>(input, column, field);
      for (Index i = first; i < end; ++i) out[i - call.shift] = u[i];
    } else if (out.stride == 1) {
      std::fill_n(&out[first - call.shift], end - first, number);
    } else {
      for (Index i = first; i < end; ++i) out[i - call.shift] = number;
    }
  });
  const auto marked = sheaf.along<std::uint8_t>(marks, column, field);
  for (Index i = first; i < end && marked.data != nullptr; ++i) marked[i - call.shift] = 0;
}

}  // namespace cweno::detail
