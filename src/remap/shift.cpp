// A remap onto the same uniform grid, moved. Each cell is cut in two, and the parts land in two
// cells.
#include "src/plan/basis_values.hpp"
#include "src/remap/next_sheaf.hpp"

namespace cweno::detail {
namespace {

template <class T>
class Shift {
  static constexpr Index capacity = 256;

 public:
  Shift(const Plan<T>& plan, Index n, double distance)
      : plan_(plan),
        n_(n),
        falls_(distance < 0),
        fraction_(std::abs(distance) - std::floor(std::abs(distance))) {
    const auto length = static_cast<double>(n);
    const double whole = std::floor(std::abs(distance));
    whole_ = static_cast<Index>(whole < length ? whole
                                : plan.ends.either(Boundary::extend)
                                    ? std::min(whole, 2 * length + kernels::max_degree)
                                    : std::fmod(whole, 2 * length));
    // A shift toward lower indices has the mirror images of the parts.
    for (const int row : {0, 1}) (falls_ ? parts_[row].lower_row : parts_[row].upper_row) = row;
    if (fraction_ == 0) return;
    // The mean of x^n from a to b is (a^n + a^(n-1) b + ... + b^n) / (n + 1). Each basis function
    // has no mean, so the smaller part gives the larger.
    const int smaller = fraction_ < 0.5 ? 1 : 0;
    const double share = std::min(fraction_, 1 - fraction_);
    const double ratio = share / (share - 1);
    Monomials<double> means{1};
    double sum = 1;
    double power = 1;
    unrolled<1, kernels::max_degree + 1>([&]<int K>() {
      if (K >= plan.scheme.order) return;
      power *= smaller - 0.5;
      sum = sum * (0.5 - fraction_) + power;
      means[K] = sum * (1.0 / (K + 1));
      double mean = empty_term<double>();
      for (int n = K % 2; n <= K; n += 2) mean += basis_monomials<double>[K][n] * means[n];
      parts_[smaller].basis[K - 1] = static_cast<T>(mean);
      parts_[1 - smaller].basis[K - 1] = static_cast<T>(ratio * mean);
    });
  }

  Index run(Along<const T> u, Along<T> out, int field) const {
    Index limited = 0;
    for (Index first = 0; first < n_; first += capacity)
      limited += move(u, out, field, first, std::min(capacity, n_ - first));
    return limited;
  }

 private:
  [[nodiscard]] Index move(Along<const T> u, Along<T> out, int field, Index first,
                           Index count) const {
    const int radius = plan_.scheme.radius;
    const Index padded = std::max<Index>(count + 1, plan_.kernels->lanes);
    // One more cell is cut than is filled: the first, or in a falling shift the last.
    const Index staying = falls_ ? 0 : 1;
    const Index spare = falls_ ? count : 0;
    T cells[capacity + 1 + kernels::max_degree];
    const Index source = first + (falls_ ? whole_ : -whole_) - staying - radius;
    for (Index j = 0; j < padded + 2 * radius;) {
      const auto [cell, reflected] = plan_.ends.source(source + j, n_);
      const bool rises =
          !reflected && (plan_.ends.lower == Boundary::periodic || cell == source + j);
      const Index stretch = rises ? std::min(n_ - cell, padded + 2 * radius - j) : 1;
      if (u.stride == 1) std::copy_n(&u[cell], stretch, cells + j);
      for (Index k = 0; k < stretch && u.stride != 1; ++k) cells[j + k] = u[cell + k];
      j += stretch;
    }
    const T* own = cells + radius;
    if (fraction_ == 0) {
      for (Index i = 0; i < count; ++i) out[first + i] = own[i + staying];
      return 0;
    }
    constexpr Index pitch = capacity + kernels::cache_line / sizeof(T);
    alignas(kernels::cache_line) T parts[2][pitch];
    std::uint8_t marks[capacity + 1];
    marks[spare] = 0;
    const kernels::Line<T> line{{own, 1},          nullptr, nullptr, nullptr, {},
                                {parts[0], pitch}, {},      marks,   field};
    plan_.sweeps.uniform({{&line, 1}, padded, parts_}, plan_.parameters);
    Index limited = 0;
    if (plan_.has_bounds) {
      kernels::Limiter<T> limiter = plan_.limiter;
      limiter.value_rows = 2;
      limited = plan_.kernels->limit({&line, 1}, limiter, padded, count + 1);
      limited -= marks[spare];
    }
    const auto fraction = static_cast<T>(fraction_);
    // With a fraction below 1 this rounds to within the two parts, and so keeps their limits.
    const T* stays = parts[0] + staying;
    const T* arrives = parts[1] + 1 - staying;
    const auto mean = [&](Index i) { return stays[i] + fraction * (arrives[i] - stays[i]); };
    for (Index i = 0; i < count && out.stride == 1; ++i) out.data[first + i] = mean(i);
    for (Index i = 0; i < count && out.stride != 1; ++i) out[first + i] = mean(i);
    return limited;
  }

  const Plan<T>& plan_;
  Index n_;
  bool falls_;
  double fraction_;
  Index whole_;
  kernels::SamplePair<T> parts_[2] = {{{}, -1, -1}, {{}, -1, -1}};  // what stays, and what leaves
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
        prefetch_next<T>(sheaf, {input, remapped}, c, f);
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
