// What a plan over two or three axes works out in advance.
#pragma once

#include "kernels/box_set.hpp"
#include "src/plan/plan.hpp"

namespace cweno::detail {

using Degrees = std::array<int, 3>;

// Owns a kernels::SparseSums.
template <class T>
class StoredSums {
  using Sums = kernels::SparseSums<T>;

 public:
  // The highest terms, which are the smallest, come first.
  void add(int row, int terms, const auto& factor_of) {
    const int first = static_cast<int>(terms_.size());
    for (int k = terms - 1; k >= 1; --k) {
      const long double factor = factor_of(k);
      if (std::abs(factor) > 1e-17L)
        terms_.push_back({k, static_cast<T>(static_cast<double>(factor))});
    }
    sums_.push_back({row, first, static_cast<int>(terms_.size())});
  }
  void drop_empty() {
    std::erase_if(sums_, [](const auto& sum) { return sum.first == sum.end; });
  }

  [[nodiscard]] int size() const { return static_cast<int>(sums_.size()); }
  [[nodiscard]] Sums part(int first, int count) const {
    return {std::span(sums_).subspan(first, count), terms_.data()};
  }
  [[nodiscard]] Sums all() const { return part(0, size()); }

 private:
  std::vector<typename Sums::Sum> sums_;
  std::vector<typename Sums::Term> terms_;
};

// Arrays here have three entries, and in two dimensions the first is not used.
template <class T>
struct BoxPlan {
  BoxPlan(const Plan<T>& plan, const Options& options);

  int dimensions;
  std::vector<Ends> ends;
  std::array<std::vector<int>, 3> odd;
  Degrees parts{1, 1, 1};
  bool refines = false;

  const kernels::BoxKernels<T>* kernels;
  void (*reconstruct)(const kernels::BoxArguments<T>&);
  std::vector<Degrees> terms;
  std::int16_t place[kernels::max_degree + 1][kernels::max_degree + 1][kernels::max_degree + 1]{};
  StoredSums<T> low_form, high_form;
  StoredSums<T> legendre;
  StoredSums<T> values;   // or the parts
  StoredSums<T> outline;  // where limits hold if there are no values: the middles of faces and
                          // edges, and the corners
};

// Returns how many cells were limited.
template <class T>
Index run_box(const Plan<T>& plan, const Block<const T>& averages, int axis,
              const Inputs<T>& inputs, const Outputs<T>& outputs, ThreadPool* pool);

}  // namespace cweno::detail
