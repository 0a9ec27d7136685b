// The ways in which a header of numbers differs from the rows below it. See numbered_header.hpp.
#include "apps/table/numbered_header.hpp"

#include <algorithm>
#include <cmath>

namespace cweno::cli {
namespace {

// The fields of one row that lie in the columns of numbers.
Fields numbers_of(const Fields& row, const std::vector<bool>& is_numeric) {
  Fields numbers;
  for (std::size_t c = 0; c < is_numeric.size(); ++c) {
    if (is_numeric[c]) numbers.push_back(row[c]);
  }
  return numbers;
}

bool are_years(const Fields& numbers) {
  return std::ranges::all_of(numbers, [](std::string_view field) {
    return is_whole(field) && field.size() == 4 && field >= "1800" && field <= "2300";
  });
}

// Any two numbers are evenly spaced, so two must be 0 and 1, as pandas numbers its columns.
bool rise_evenly(const Fields& numbers) {
  if (numbers.size() < 3) return numbers == Fields{"0", "1"};
  const auto step_to = [&](std::size_t c) {
    return parse_number(numbers[c]).value_or(NAN) - parse_number(numbers[c - 1]).value_or(NAN);
  };
  for (std::size_t c = 2; c < numbers.size(); ++c) {
    if (!(std::abs(step_to(c) - step_to(1)) < 1e-9 * step_to(1))) return false;
  }
  return true;
}

bool has_digit(std::string_view field) {
  return std::ranges::any_of(field, is_digit);
}

}  // namespace

bool could_be_numbered_header(std::span<const Fields> rows, const std::vector<bool>& is_numeric) {
  if (rows.size() < 2) return false;
  const Fields names = numbers_of(rows[0], is_numeric);
  const auto all_below = [&](const auto& test) {
    return std::all_of(rows.begin() + 1, rows.end(), test);
  };
  const auto only_first = [&](const auto& test) {
    return test(names) && !test(numbers_of(rows[1], is_numeric));
  };
  const bool is_series = only_first(are_years) || only_first(rise_evenly);
  const bool is_only_whole_row =
      std::ranges::all_of(names, is_whole) && all_below([&](const Fields& row) {
        return std::ranges::none_of(numbers_of(row, is_numeric), is_whole);
      });

  bool has_label = false;
  for (std::size_t c = 0; c < is_numeric.size(); ++c) {
    if (is_numeric[c]) continue;
    const std::string_view label = rows[0][c];
    // "date" stands above dates, and pandas leaves the name of its index empty.
    if (!has_digit(label) && all_below([&](const Fields& row) {
          return label.empty() ? c == 0 && !row[c].empty() : has_digit(row[c]);
        }))
      return true;
    has_label = has_label || (!label.empty() && !stands_for_number(label));
  }
  // A word in the row is a sign already. Without one, it takes both of the others.
  return has_label ? is_series || is_only_whole_row : is_series && is_only_whole_row;
}

}  // namespace cweno::cli
