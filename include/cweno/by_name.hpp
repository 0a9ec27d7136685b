/// \file
/// Options and arrays by name, for bindings, commands and hosts that read an input file.
#pragma once

#include "cweno/detail/standard.hpp"

#include <span>
#include <string_view>

#include "cweno/detail/named.hpp"
#include "cweno/reconstructor.hpp"

namespace cweno {

/// One row of the table of options.
struct OptionInfo {
  /// What an option takes. A flag is 0 or 1, and an index counts from 0.
  enum class Type { text, number, whole, flag, index, numbers, wholes, indices };
  /// What an option is about: a program that has one field, say, can leave out `fields`.
  enum class Topic { weights, grid, results, fields, axes };

  std::string_view name;  ///< as C, Fortran and Python spell it
  Type type;              ///< what it takes
  Topic topic;            ///< what it is about
  std::string_view help;  ///< one line
};

/// Every option.
CWENO_API std::span<const OptionInfo> all_options();

/// Gathers Options by name. Each `set` throws std::invalid_argument for an unknown name, a value of
/// the wrong type, or a conflict with an option that is set already, and then changes nothing.
class CWENO_API NamedOptions {
 public:
  /// Sets an option that takes text.
  void set(std::string_view name, std::string_view text);
  /// Sets an option that takes one number.
  void set(std::string_view name, double number);
  /// Sets an option that takes a list.
  void set(std::string_view name, std::span<const double> numbers);

  /// What has been set, over the defaults.
  [[nodiscard]] const Options& options() const { return options_; }

 private:
  Options options_;
  std::uint64_t given_ = 0;  // bit k says that row k of the table has been set
};

/// Gathers the arrays of a call by name.
template <class T>
class NamedBlocks {
 public:
  /// Calls visit(name, block) for each array that a call can take. Those of const elements are
  /// read.
  template <class Visit>
  void for_each(const Visit& visit) {
    visit("averages", averages_);
    visit("left", vectors_.left);
    visit("right", vectors_.right);
#define CWENO_INPUT(name, ...) visit(#name, inputs_.name);
#define CWENO_OUTPUT(name, ...) visit(#name, outputs_.name);
    CWENO_INPUTS(CWENO_INPUT)
    CWENO_OUTPUTS(CWENO_OUTPUT, CWENO_OUTPUT)
#undef CWENO_INPUT
#undef CWENO_OUTPUT
  }

  /// Calls fill(block) for the array of that name. Throws if there is none, or if it is set
  /// already.
  template <class Fill>
  void set(std::string_view name, const Fill& fill) {
    bool found = false;
    for_each([&](std::string_view array_name, auto& block) {
      if (array_name != name) return;
      if (block.rank() > 0) detail::misuse(name, " is given twice, but a call takes one");
      fill(block);
      found = true;
    });
    if (found) return;
    std::vector<std::string_view> names;
    for_each([&](std::string_view array_name, auto& /*block*/) { names.push_back(array_name); });
    detail::index_named("the name of an array", name, names);
  }

  /// Runs the plan on these arrays, as Reconstructor::run does.
  std::size_t run(const Reconstructor<T>& plan, int axis, ThreadPool* pool,
                  std::optional<IdealGas> gas = std::nullopt) {
    inputs_.gas = gas;
    if (vectors_.left.rank() > 0 || vectors_.right.rank() > 0) inputs_.vectors = vectors_;
    return plan.run(averages_, axis, inputs_, outputs_, pool);
  }

 private:
  Block<const T> averages_;
  Eigenvectors<T> vectors_;
  Inputs<T> inputs_;
  Outputs<T> outputs_;
};

}  // namespace cweno
