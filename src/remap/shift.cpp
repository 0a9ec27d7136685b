// A remap onto the same uniform grid, moved. Each cell is cut in two, and the parts land in two
// cells.
#include "src/plan/sample_pairs.hpp"
#include "src/remap/columns.hpp"

namespace cweno::detail {
namespace {

template <class T>
class Shift {
  static constexpr Index capacity = 256;

 public:
  // A shift toward lower indices is one toward higher indices of the reversed line.
  Shift(const Plan<T>& plan, Index n, double distance)
      : plan_(plan),
        n_(n),
        reversed_(distance < 0),
        ends_(reversed_ ? Ends(plan.ends.upper, plan.ends.lower) : plan.ends),
        fraction_(std::abs(distance) - std::floor(std::abs(distance))) {
    const auto length = static_cast<double>(n);
    const double whole = std::floor(std::abs(distance));
    whole_ = static_cast<Index>(whole < length ? whole
                                : ends_.either(Boundary::extend)
                                    ? std::min(whole, 2 * length + kernels::max_degree)
                                    : std::fmod(whole, 2 * length));
    for (int k = 1; k < plan.scheme.order; ++k) {
      const double leaving = basis_average(basis_monomials<double>[k], k, 0.5 - fraction_, 0.5);
      const double staying =
          fraction_ == 0 ? 0 : basis_average(basis_monomials<double>[k], k, -0.5, 0.5 - fraction_);
      parts_[0].basis[k - 1] = static_cast<T>(staying);
      parts_[1].basis[k - 1] = static_cast<T>(leaving);
    }
  }

  Index run(Along<const T> u, Along<T> out, int field) const {
    if (reversed_) {
      u = {&u[n_ - 1], -u.stride};
      out = {&out[n_ - 1], -out.stride};
    }
    Index limited = 0;
    for (Index first = 0; first < n_; first += capacity)
      limited += move(u, out, field, first, std::min(capacity, n_ - first));
    return limited;
  }

 private:
  // Place 0 is the cell before the first one's source.
  [[nodiscard]] Index move(Along<const T> u, Along<T> out, int field, Index first,
                           Index count) const {
    const int radius = plan_.scheme.radius;
    const Index padded = std::max<Index>(count + 1, plan_.kernels->lanes);
    T cells[capacity + 1 + kernels::max_degree];
    const Index source = first - whole_ - 1 - radius;
    for (Index j = 0; j < padded + 2 * radius;) {
      const auto [cell, reflected] = ends_.source(source + j, n_);
      const bool rises = !reflected && (ends_.lower == Boundary::periodic || cell == source + j);
      const Index stretch = rises ? std::min(n_ - cell, padded + 2 * radius - j) : 1;
      for (Index k = 0; k < stretch; ++k) cells[j++] = u[cell + k];
    }
    const T* own = cells + radius;
    if (fraction_ == 0) {
      for (Index i = 0; i < count; ++i) out[first + i] = own[i + 1];
      return 0;
    }
    T parts[2][capacity + 1];
    std::uint8_t marks[capacity + 1];
    marks[0] = 0;
    const kernels::Line<T> line{{own, 1}, nullptr, nullptr, nullptr, {}, {parts[0], capacity + 1},
                                {},       marks,   field};
    plan_.sweeps.uniform({{&line, 1}, padded, parts_}, plan_.parameters);
    kernels::Limiter<T> limiter = plan_.limiter;
    limiter.value_rows = 2;
    const Index limited =
        plan_.has_bounds ? plan_.kernels->limit({&line, 1}, limiter, padded, count + 1) - marks[0]
                         : 0;
    const auto fraction = static_cast<T>(fraction_);
    for (Index i = 0; i < count; ++i) {
      const T stays = parts[0][i + 1];
      const T arrives = parts[1][i];
      const T mean = stays + fraction * (arrives - stays);
      out[first + i] = std::min(std::max(mean, std::min(stays, arrives)), std::max(stays, arrives));
    }
    return limited;
  }

  const Plan<T>& plan_;
  Index n_;
  bool reversed_;
  Ends ends_;
  double fraction_;
  Index whole_;
  kernels::SamplePair<T> parts_[2] = {{{}, -1, 0}, {{}, -1, 1}};
};

}  // namespace

template <class T>
Index shift_columns(const Plan<T>& plan, const Call& call, ThreadPool* pool) {
  const Sheaves sheaves(call, Sheaf::most_columns, plan.listed_fields > 0);
  return sheaves.sum(pool, [&](const Sheaf& sheaf) {
    Index limited = 0;
    for (int c = 0; c < sheaf.columns; ++c) {
      const Shift<T> shift(plan, call.input_cells, sheaf.along<const T>(distance, c)[0]);
      for (int f = 0; f < sheaf.fields; ++f) {
        limited += shift.run(sheaf.along<const T>(input, c, f), sheaf.along<T>(remapped, c, f),
                             sheaf.field_number(f));
      }
    }
    return limited;
  });
}

template Index shift_columns(const Plan<double>&, const Call&, ThreadPool*);
template Index shift_columns(const Plan<float>&, const Call&, ThreadPool*);

}  // namespace cweno::detail
