// The reference for a whole call: what the manual says that `run` returns, worked out a cell at a
// time in long double. It shares no code with the library, and takes only calls that are valid.
#pragma once

#include <cweno/reconstructor.hpp>
#include <map>
#include <set>
#include <string>

#include "tests/reference/polynomial.hpp"

namespace reference {

using Extents = std::vector<Index>;

Index size_of(const Extents& extents);

// The last index is the fastest.
struct Array {
  Extents extents;
  Numbers numbers = Numbers(size_of(extents));

  // The array may lack leading dimensions, or have an extent of 1, where it does not vary.
  [[nodiscard]] Index place(std::initializer_list<Index> index) const;
  Real operator()(std::initializer_list<Index> index) const { return numbers[place(index)]; }
  Real& operator()(std::initializer_list<Index> index) { return numbers[place(index)]; }
};

using Arrays = std::map<std::string, Array>;

// The averages have the extents (field, line, cell), and the axis is the last. In a box they are
// (field, cells of each axis...). The other arrays have the extents that the manual gives them.
struct Call {
  cweno::Scheme scheme = cweno::Scheme::cwz753;
  cweno::Options options{};
  bool single = false;  // whether the library computes in float
  Real floor_of_weights =
      1e-40L;  // which stands for a vanishing epsilon, as a share of the indicators
  Arrays inputs{};
  std::set<std::string> outputs{};
  bool overlooks_rounding = false;   // whether a limit lets pass what is out by a few ulp
  std::set<std::string> in_float{};  // those of the grids, whose type is their own

  [[nodiscard]] bool has(const std::string& array) const {
    return inputs.contains(array) || outputs.contains(array);
  }
};

// In the output `limited`, this stands where rounding decides whether a limit acts.
inline constexpr Real either_mark = 0.5;
// In `theta` and `shares`, this stands where rounding alone decides the weights.
inline constexpr Real any_weight = 1e300;

Arrays run(const Call& call);

// Whether the options set a limit. The default bound on new averages is not one of those.
bool asks_for_limits(const cweno::Options& options);

}  // namespace reference
