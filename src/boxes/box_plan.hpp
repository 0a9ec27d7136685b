// What a plan over two or three axes works out in advance, for box.cpp.
#pragma once

#include "kernels/boxes/box_set.hpp"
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
      if (const double factor = factor_of(k); factor != 0)
        terms_.push_back({k, static_cast<T>(factor)});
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
  explicit BoxPlan(const Plan& plan);
  BoxPlan(const BoxPlan&) = delete;  // it points into itself
  BoxPlan& operator=(const BoxPlan&) = delete;

  std::array<std::vector<int>, 3> odd;
  Degrees parts{1, 1, 1};
  const kernels::BoxKernels<T>* kernels;
  kernels::Sweep<T> sweep;
  Parameters<T> parameters;  // with a linear weight for each corner
  kernels::BoxForms<T> forms{};
  StoredSums<T> low_form, high_form;
  StoredSums<T> legendre;
  StoredSums<T> values;   // or the parts
  StoredSums<T> outline;  // where limits hold if there are no values: the middles of faces and
                          // edges, and the corners
};

}  // namespace cweno::detail
