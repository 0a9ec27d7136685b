// Finds the separator, the first row and the wanted columns from a file's first lines.
#pragma once

#include <algorithm>
#include <functional>
#include <span>

#include "apps/table/fields.hpp"
#include "apps/table/lines.hpp"
#include "apps/table/table.hpp"

namespace cweno::cli {

struct Layout {
  Layout(std::span<const Line> lines, const TableRequest& request, const LineReader& file);

  // Spreadsheets pad their rows, so fields that are always empty may be left off, or added.
  [[nodiscard]] bool fits(const Fields& fields) const {
    return fields.size() >= width &&
           (fields.size() <= is_numeric.size() ||
            std::all_of(&fields[is_numeric.size() - 1] + 1, &fields.back() + 1,
                        std::mem_fn(&std::string_view::empty)));
  }

  char separator;
  std::size_t width = 1;
  std::vector<bool> is_numeric;
  std::string marks;                // the decimal marks that the rows surely use
  const Line* first_row = nullptr;  // titles and headers are above it
  bool has_header = false;
  std::vector<std::size_t> columns;  // those that were asked for, and then any optional one
};

// Spreadsheets save an empty row as separators alone.
inline bool is_empty_row(const Line& line) {
  return line.text.find_first_not_of(" \t,;") == std::string::npos;
}

}  // namespace cweno::cli
