// Reads columns of numbers from a file as people save it.
#pragma once

#include <ostream>

#include "apps/table/format.hpp"

namespace cweno::cli {

inline constexpr long max_rows = 200'000'000;

// Names the limit on the address space, if there is one, as the end of a sentence.
std::string memory_limit_note();

// Every line that is skipped, but for comments above the data, is named in `notes`.
std::vector<std::vector<double>> read_table(const std::string& path, const TableRequest& request,
                                            std::ostream& notes);

}  // namespace cweno::cli
