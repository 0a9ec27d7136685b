// The rules by which a label marks a row of totals. See totals.hpp.
#include "apps/table/totals.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace cweno::cli {
namespace {

bool names_a_total(std::string_view text) {
  static constexpr auto words = std::to_array<std::string_view>(
      {"total", "totals", "subtotal", "grand total", "sum", "mean", "average"});
  if (text.ends_with(':')) text.remove_suffix(1);
  return std::ranges::count(words, lower_case(text)) > 0;
}

}  // namespace

TotalsWatch::TotalsWatch(std::size_t width, std::size_t value_column,
                         std::optional<std::string> missing)
    : columns_(width), value_column_(value_column), missing_(std::move(missing)) {}

void TotalsWatch::read(long line, const Fields& fields) {
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    if (c != value_column_) read(line, fields[c], c == 0, columns_[c]);
  }
  ++rows_;
}

void TotalsWatch::read(long line, std::string_view label, bool is_first_column,
                       Column& column) const {
  const bool counts = !label.empty() && (is_among(label[0], "0123456789+-.") ||
                                         stands_for_number(label) || label == missing_);
  const bool says_so = !counts && std::ranges::any_of(split(label, ' '), names_a_total);
  // A later column may just end before the others do, or be text of which a few start with a digit.
  const bool could_close =
      is_first_column || (!label.empty() && rows_ < 2 * column.rows_that_count);
  const bool breaks_run = !counts && column.all_count && could_close;
  const bool unlike = rows_ > 0 && (says_so || breaks_run);

  if (counts) ++column.rows_that_count;
  if (says_so) ++column.rows_that_say_so;
  if (says_so && column.named_line == 0 && names_a_total(label)) column.named_line = line;
  if (counts ? column.closing_line != 0 : !unlike) column.all_count = false;
  if (!unlike)
    column.closing_line = 0;
  else if (column.closing_line == 0)
    column.closing_line = line;
}

long TotalsWatch::closing_line() const {
  return earliest(&Column::closing_line);
}

long TotalsWatch::named_line() const {
  return earliest(&Column::named_line);
}

long TotalsWatch::earliest(long Column::*line) const {
  long found = 0;
  for (const Column& column : columns_) {
    // A column that says "mean" in every row sets no row apart.
    if (column.*line != 0 && column.rows_that_say_so < rows_)
      found = found == 0 ? column.*line : std::min(found, column.*line);
  }
  return found;
}

}  // namespace cweno::cli
