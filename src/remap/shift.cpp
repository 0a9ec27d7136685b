// A remap onto the same uniform grid, moved. Each cell is cut in two, and the parts land in two
// cells.
#include "src/plan/basis_values.hpp"
#include "src/remap/columns.hpp"

namespace cweno::detail {
namespace {

// The compiler vectorises a loop whose stride it knows.
void with_stride(Index stride, const auto& loop) {
  if (stride == 1) return loop(std::integral_constant<Index, 1>{});
  if (stride == -1) return loop(std::integral_constant<Index, -1>{});
  loop(stride);
}

// The hardware does not fetch a short column in time.
template <class T>
void prefetch(Along<T> column, Index count) {
  if (column.stride != 1) return;
  for (Index i = 0; i < std::min<Index>(count, 256); i += kernels::cache_line / sizeof(T))
    __builtin_prefetch(&column[i]);
}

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
    if (fraction_ == 0) return;
    // The mean of x^n from a to b is (a^n + a^(n-1) b + ... + b^n) / (n + 1).
    const double cut = 0.5 - fraction_;
    for (const int leaves : {0, 1}) {
      Monomials<double> means{1};
      double sum = 1;
      double power = 1;
      unrolled<1, kernels::max_degree + 1>([&]<int K>() {
        power *= leaves - 0.5;
        sum = sum * cut + power;
        means[K] = sum * (1.0 / (K + 1));
        double mean = 0;
        for (int n = K % 2; n <= K; n += 2) mean += basis_monomials<double>[K][n] * means[n];
        parts_[leaves].basis[K - 1] = static_cast<T>(mean);
      });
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
      with_stride(u.stride, [&, from = &u[cell], to = cells + j](auto stride) {
        for (Index k = 0; k < stretch; ++k) to[k] = from[k * stride];
      });
      j += stretch;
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
    // With a fraction below 1 this rounds to within the two parts, and so keeps their limits.
    with_stride(out.stride, [&, to = &out[first]](auto stride) {
      for (Index i = 0; i < count; ++i)
        to[i * stride] = parts[0][i + 1] + fraction * (parts[1][i] - parts[0][i + 1]);
    });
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
        if (c + 1 < sheaf.columns) {
          prefetch(sheaf.along<const T>(input, c + 1, f), call.input_cells);
          prefetch(sheaf.along<T>(remapped, c + 1, f), call.input_cells);
        }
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
