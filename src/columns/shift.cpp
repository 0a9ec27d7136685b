// A shift, for the driver. It is a remap onto the same uniform grid, moved. Each cell is cut in
// two, and the parts land in two cells.
#include "src/columns/columns.hpp"
#include "src/loops/groups.hpp"
#include "src/plan/basis_values.hpp"

namespace cweno::detail {
namespace {

template <class T>
class Shift {
 public:
  Shift(const Plan& plan, const Job<T>& job, const ColumnGroup& group, Scratch& scratch)
      : plan_(plan),
        job_(job),
        group_(group),
        scratch_(scratch),
        n_(group.call->input_cells()),
        capacity_(std::max<Index>(256 / job.lines(), 32)),
        lines_(scratch.take<Line<T>>(job.lines()), job.lines()) {
    job_.request.samples = parts_;
    const Index pitch = capacity_ + kernels::cache_line / sizeof(T);
    for (Line<T>& line : lines_) {
      line.averages = {scratch.take<T>(pitch + kernels::max_degree) + plan.scheme.radius, 1};
      job.lay_out(line, scratch, pitch);
    }
  }

  Index run() {
    Index limited = 0;
    for (int c = 0; c < group_.columns; ++c) {
      aim(group_.along(shift, c)[0]);
      for (int f = group_.first_field; f < group_.first_field + group_.fields;
           f += job_.system.together()) {
        for (const Role role : {input, remapped}) group_.prefetch_next(role, c, f);
        for (Index first = 0; first < n_; first += capacity_)
          limited += move(c, f, first, std::min(capacity_, n_ - first));
      }
    }
    return limited;
  }

 private:
  void aim(double distance) {
    falls_ = distance < 0;
    fraction_ = std::abs(distance) - std::floor(std::abs(distance));
    const auto length = static_cast<double>(n_);
    const double whole = std::floor(std::abs(distance));
    whole_ = static_cast<Index>(whole < length ? whole
                                : plan_.ends.either(Boundary::extend) ||
                                        plan_.ends.either(Boundary::zero)
                                    ? std::min(whole, 2 * length + kernels::max_degree)
                                    : std::fmod(whole, 2 * length));
    // A shift toward lower indices has the mirror images of the parts.
    for (const int row : {0, 1}) {
      parts_[row].lower_row = falls_ ? row : -1;
      parts_[row].upper_row = falls_ ? -1 : row;
    }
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
      if (K >= plan_.scheme.order) return;
      power *= smaller - 0.5;
      sum = sum * (0.5 - fraction_) + power;
      means[K] = sum * (1.0 / (K + 1));
      double mean = empty_term<double>();
      for (int n = K % 2; n <= K; n += 2) mean += basis_monomials<double>[K][n] * means[n];
      parts_[smaller].basis[K - 1] = static_cast<T>(mean);
      parts_[1 - smaller].basis[K - 1] = static_cast<T>(ratio * mean);
    });
  }

  void gather(const Along& column, bool odd, Index from, Index count, T* to) const {
    gather_row(Strided<const T>{static_cast<const T*>(column.data), column.stride}, n_, plan_.ends,
               odd, from, count, to);
  }

  Index move(int column, int field, Index first, Index count) {
    const int radius = plan_.scheme.radius;
    const Index padded = std::max<Index>(count + 1, job_.lanes());
    // One more cell is cut than is filled: the first, or in a falling shift the last.
    const Index staying = falls_ ? 0 : 1;
    const Index spare = falls_ ? count : 0;
    for (int k = 0; k < job_.lines(); ++k) {
      const auto [role, its_field] = group_.source_of(field, k);
      lines_[k].field = its_field;
      gather(group_.along(role, column, its_field), role == input && job_.system.is_odd(its_field),
             first + (falls_ ? whole_ : -whole_) - staying - radius, padded + 2 * radius,
             const_cast<T*>(lines_[k].averages[-radius]));
    }
    static constexpr kernels::Grid<T> equal_cells{};
    Batch<T> cells =
        job_.batch(lines_, padded, {-radius, radius}, equal_cells, plan_.method<T>().uniform);
    cells.end_of_cells = count + 1;
    Index limited = fraction_ == 0 ? 0 : job_.run(cells, &scratch_);
    if (limited > 0) limited -= Job<T>::count_marks(cells.lines, spare, spare + 1);

    const auto fraction = static_cast<T>(fraction_);
    for (const Line<T>& line : cells.lines) {
      const Along out = group_.along(remapped, column, line.field);
      T* to = static_cast<T*>(out.data) + first * out.stride;
      const T* stays = (fraction_ == 0 ? line.averages[0] : line.out[values][0]) + staying;
      const T* arrives = line.out[values][1] + 1 - staying;
      // With a fraction below 1 this rounds to within the two parts, and so keeps their limits.
      const auto mean = [&](Index i) { return stays[i] + fraction * (arrives[i] - stays[i]); };
      if (fraction_ == 0)
        for (Index i = 0; i < count; ++i) to[i * out.stride] = stays[i];
      else if (out.stride == 1)
        for (Index i = 0; i < count; ++i) to[i] = mean(i);
      else
        for (Index i = 0; i < count; ++i) to[i * out.stride] = mean(i);
    }
    return limited;
  }

  const Plan& plan_;
  Job<T> job_;
  const ColumnGroup& group_;
  Scratch& scratch_;
  Index n_;
  Index capacity_;
  std::span<Line<T>> lines_;
  bool falls_ = false;
  double fraction_ = 0;
  Index whole_ = 0;
  kernels::SamplePair<T> parts_[2]{};  // what stays, and what leaves
};

}  // namespace

template <class T>
Index shift_columns(const Plan& plan, const Call& call, ThreadPool* pool) {
  const Job<T> job(plan, plan.method<T>(), call);
  return ColumnGroups(call, ColumnGroup::most_columns)
      .sum(pool, [&](const ColumnGroup& group, Scratch scratch) {
        return Shift<T>(plan, job, group, scratch).run();
      });
}

template Index shift_columns<double>(const Plan&, const Call&, ThreadPool*);
template Index shift_columns<float>(const Plan&, const Call&, ThreadPool*);

}  // namespace cweno::detail
