// The fields of a line, and the numbers in them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cweno::cli {

using Fields = std::vector<std::string_view>;

inline bool is_among(char c, std::string_view set) {
  return set.find(c) != std::string_view::npos;
}
inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
inline bool is_letter(char c) {
  return std::isalpha(static_cast<unsigned char>(c)) != 0;
}
inline bool is_whole(std::string_view field) {
  return !field.empty() && field.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

// A separator of ' ' stands for any run of spaces and tabs. Quotes are taken off.
Fields split(std::string_view line, char separator, Fields fields = {});

// A finite number, with either decimal mark, or with Fortran's exponents.
std::optional<double> parse_number(std::string_view field);

// A number, a damaged one, or a mark for a missing one: in any case not a column's name.
bool stands_for_number(std::string_view field);

// Whether the text starts with one, such as #N/A, in any language.
bool is_spreadsheet_error(std::string_view text);

// As 1,234 and 1.234 could.
bool could_group_thousands(std::string_view field);

// Short, in quotes and without control characters, for a message.
std::string shown(std::string_view text);

}  // namespace cweno::cli
