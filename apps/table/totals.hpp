// Notices rows that may be totals, by the labels in a table's other columns. read_table shows it
// each row, and asks for a flag if it has found one.
#pragma once

#include "apps/table/fields.hpp"

namespace cweno::cli {

class TotalsWatch {
 public:
  TotalsWatch(std::size_t width, std::size_t value_column, std::optional<std::string> missing);

  void read(long line, const Fields& fields);

  // The first line of the closing rows whose labels say that they are totals, or break a run of
  // numbers or dates. It is 0 if there are none.
  [[nodiscard]] long closing_line() const;
  // The first line anywhere with a label that is only a word such as "Subtotal", or else 0.
  [[nodiscard]] long named_line() const;

 private:
  struct Column {
    bool all_count = true;  // whether the labels above closing_line are all numbers or dates
    long rows_that_count = 0;
    long closing_line = 0;
    long named_line = 0;
    long rows_that_say_so = 0;
  };

  void read(long line, std::string_view label, bool is_first_column, Column& column) const;
  [[nodiscard]] long earliest(long Column::*line) const;

  std::vector<Column> columns_;
  std::size_t value_column_;
  std::optional<std::string> missing_;
  long rows_ = 0;
};

}  // namespace cweno::cli
