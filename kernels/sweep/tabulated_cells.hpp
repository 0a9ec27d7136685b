// The fitters that the general sweep calls on a plan's stretched grid and at its one-sided ends.
// They read a table that src/plan/tabulator.hpp builds. A cell's column holds the root of its
// epsilon, each candidate's linear weight, and then the entries of its matrices in order of use.
#pragma once

#include "kernels/sweep/ends.hpp"
#include "kernels/sweep/equal_cells.hpp"

namespace cweno::kernels::inline CWENO_PATH {

// On unequal cells, no two fits have a coefficient in common.
template <class Set>
using UnevenFits = detail::Fits<V, detail::SlotMap<detail::Uneven<Set>, false>>;

// The fits near an end, with the roots of the terms that a line and a constant borrow for their
// indicators: see ends.hpp.
template <class Set>
struct EndFits : UnevenFits<Set> {
  Array<V, borrowed_count> borrowed;

  template <class Basis>
  [[nodiscard]] auto indicators(const V& mean, const V& epsilon, int depth) const {
    auto s = detail::bare_indicators_of<Basis>(*this, epsilon);
    unrolled<0, borrowed_count>([&]<int K>() {
      V& indicator = s.values[Set::count - 3 + borrowed_terms[K].candidate];
      indicator = fused(borrowed[K], borrowed[K], indicator);
    });
    if (centred_candidate[depth] == 0)
      s.complete(mean, Set::count - 3);
    else
      s.complete(mean, Set::count - 1);
    return s;
  }
};

// Reads the columns of a vector's cells, one row after another. It reads in place where the vector
// is one of the table's groups. It makes a copy where the vector straddles two groups, or where all
// its lanes take one column.
template <class Set, int Entries>
class TableReader {
 public:
  explicit TableReader(const SweptCells<Real>& cells)
      : table_(cells.grid->table), by_lane_(cells.grid->by_lane) {
    const Real* entry = table_.data + table_.place(table_.column, width);
    for (int row = 0; row < rows && !by_lane_; ++row)
      store(copy_ + row * width, V(entry[row * width]));
  }

  void start(Slot& slot, const Place& at) {
    place_ = by_lane_ ? table_.data + table_.place(table_.column + at.i, width) : copy_;
    if (const Index lane = (table_.column + at.i) & (width - 1); by_lane_ && lane != 0)
        [[unlikely]] {
      const Mask in_first_group = lane_numbers() < V(static_cast<Real>(width - lane));
      for (int row = 0; row < rows; ++row, place_ += width)
        store(copy_ + row * width,
              select(in_first_group, load(place_), load(place_ + (rows - 1) * width)));
      place_ = copy_;
    }
    slot.root_epsilon = next();
    unrolled<0, Set::candidates>([&]<int K>() { slot.linear<Set>()[K] = next(); });
  }

  V next() { return load(std::exchange(place_, place_ + width)); }

 protected:
  const Real* place_ = nullptr;

 private:
  static constexpr int rows = 1 + Set::candidates + Entries;

  FitTable<Real> table_;
  bool by_lane_;
  alignas(V) Real copy_[rows * width];
};

// A stencil of degree n has a matrix of n by n entries.
template <class Set>
inline constexpr int stretch_entries = [] {
  int entries = 0;
  for (const auto [first, last] : Set::cells) entries += (last - first) * (last - first);
  return entries;
}();

// Returns the coefficients of p times the matrix at `entries`, and moves `entries` past it. Each
// row is stored from its highest column down.
template <int Degree>
Array<V, Degree> times_matrix(const detail::Polynomial<V, Degree>& p, const Real*& entries) {
  const auto next = [&] { return load(std::exchange(entries, entries + width)); };
  return array_of<0, Degree>([&](int /*row*/) {
    V sum = next() * p(Degree);
    unrolled<1, Degree>([&]<int J>() { sum = fused(next(), p(Degree - J), sum); });
    return sum;
  });
}

// The fitter on a stretched grid. A fit is linear in the averages, so the true fit on a stencil is
// a matrix times the fit that takes its cells to be equal.
template <class Set>
struct StretchedCells : TableReader<Set, stretch_entries<Set>> {
  using TableReader<Set, stretch_entries<Set>>::TableReader;
  using Fits = UnevenFits<Set>;
  using Basis = detail::Differences<>;

  Fits fit(Index i, const auto& u) {
    auto equal = EqualCells<Set>::fit(i, u);
    Fits fits;
    unrolled<0, Set::fitted>([&]<int S>() {
      put_rows(times_matrix(equal.template polynomial<S>(), this->place_),
               &fits.template at<S, 1>());
    });
    return fits;
  }

  static auto measure(const Fits& fits, const auto& /*u*/, const V& mean, const V& epsilon) {
    return detail::indicators_of<Basis>(fits, mean, epsilon);
  }
};

template <class Set>
using EndReader = TableReader<Set, (UnevenFits<Set>::Map::size + borrowed_count) * Set::degree>;

// The fitter near a one-sided end. Every coefficient is a row of the table times the differences
// u_(j+1) - u_j between the top's cells.
template <class Set>
class EndCells : public EndReader<Set> {
 public:
  using Fits = EndFits<Set>;
  using Basis = detail::Differences<Set::points>;

  explicit EndCells(const SweptCells<Real>& cells)
      : EndReader<Set>(cells), depth_(-cells.reach.first) {}

  Fits fit(Index /*i*/, const auto& u) {
    Array<V, Set::degree> differences;
    for (int j = 0; j < Set::degree; ++j) differences[j] = u[j + 1] - u[j];
    const auto next_row = [&] {
      V sum(0);
      for (const V& difference : differences.items) sum = fused(this->next(), difference, sum);
      return sum;
    };
    Fits fits;
    for (V& coefficient : fits.slots.items) coefficient = next_row();
    for (V& root : fits.borrowed.items) root = next_row();
    return fits;
  }

  [[nodiscard]] int centred() const { return centred_candidate[depth_]; }

  [[nodiscard]] auto measure(const Fits& fits, const auto& /*u*/, const V& mean,
                             const V& epsilon) const {
    return fits.template indicators<Basis>(mean, epsilon, depth_);
  }

 private:
  int depth_;
};

}  // namespace cweno::kernels::inline CWENO_PATH
