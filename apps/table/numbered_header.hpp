// Tells whether a table's first row of numbers could as well be a header, such as site,2020,2021.
// Layout then asks for a flag.
#pragma once

#include <span>

#include "apps/table/fields.hpp"

namespace cweno::cli {

// `rows` are that row and those below it. Each has a field for each entry of `is_numeric`.
bool could_be_numbered_header(std::span<const Fields> rows, const std::vector<bool>& is_numeric);

}  // namespace cweno::cli
