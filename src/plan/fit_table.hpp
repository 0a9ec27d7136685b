// Owns the memory of a kernels::FitTable. tabulator.hpp fills one for a plan, and the drivers pass
// views of it to the kernels.
#pragma once

#include <vector>

#include "kernels/sweep/sweep_set.hpp"

namespace cweno::detail {

template <class T>
class StoredFitTable {
  using Index = kernels::Index;

 public:
  // A vector may be loaded from any column. The columns are shifted so that a group of lanes starts
  // at `first_used`, since a vector that is a whole group is read without a copy.
  void allocate(Index rows, Index columns, Index first_used, int lanes) {
    lanes_ = lanes;
    const Index shift = (lanes - first_used % lanes) % lanes;
    storage_.resize(rows * (shift + columns + Index{2} * lanes) + kernels::cache_line / sizeof(T));
    start_ = kernels::elements_to_cache_line(storage_.data());
    table_ = {&storage_[start_], rows, shift};
  }

  void set_column(Index column, std::span<const double> entries) {
    T* place = &storage_[start_ + table_.place(table_.column + column, lanes_)];
    for (Index row = 0; row < table_.rows; ++row)
      place[row * lanes_] = static_cast<T>(entries[row]);
  }

  // Returns a view whose cell 0 has that column.
  [[nodiscard]] kernels::FitTable<T> from(Index column) const {
    return {table_.data, table_.rows, table_.column + column};
  }

 private:
  std::vector<T> storage_;
  Index start_ = 0;
  kernels::FitTable<T> table_{};
  int lanes_ = 1;
};

}  // namespace cweno::detail
