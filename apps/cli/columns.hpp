// The columns of numbers that `reconstruct` and `remap` read and write.
#pragma once

#include <cmath>

#include "apps/cli/commands.hpp"
#include "apps/cli/output.hpp"

namespace cweno::cli {

// A file of edges or widths, which has the table's separator and decimal mark but none of its other
// flags.
std::vector<double> read_grid(const std::string& path, const std::optional<std::string>& column,
                              const char* flag, const TableRequest& like);

// The averages, with a mask if --missing is set.
template <class T>
struct Averages {
  explicit Averages(const ColumnArguments& arguments);

  std::vector<T> values;
  std::vector<double> coordinate;
  std::vector<std::uint8_t> mask;
};

// Refuses numbers that are too large for T, and notes those that are too small.
template <class T>
std::vector<T> in_precision(std::vector<double> values, const std::string& file);

// One row for each of `rows`, from results that are stored by column. A NaN is written as the
// number that --missing gives, or else as nan.
template <class T>
void print_rows(Output& output, const std::vector<T>& results, std::ptrdiff_t rows,
                const TableRequest& table);

}  // namespace cweno::cli
