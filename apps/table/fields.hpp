// The fields of a line, and the numbers in them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cweno::cli {

using Fields = std::vector<std::string_view>;

std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

// A separator of ' ' stands for any run of spaces and tabs. Quotes are taken off.
void split(std::string_view line, char separator, Fields& fields);

// A finite number, with either decimal mark, or with Fortran's exponents.
std::optional<double> parse_number(std::string_view field);

// A number, a damaged one, or a mark for a missing one: in any case not a column's name.
bool stands_for_number(std::string_view field);

// As in 1,234, where the comma may be a decimal mark or not.
bool could_be_thousands(std::string_view field);

// Short, in quotes and without control characters, for a message.
std::string shown(std::string_view text);

}  // namespace cweno::cli
