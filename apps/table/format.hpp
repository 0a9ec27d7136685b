// Works out from a file's first lines how it is laid out.
#pragma once

#include <span>

#include "apps/table/fields.hpp"
#include "apps/table/lines.hpp"

namespace cweno::cli {

enum class Decimal { unknown, point, comma };

struct TableRequest {
  std::vector<std::string> columns;  // by name, or by number from 1; empty for the only one
  Decimal decimal = Decimal::unknown;
  std::string column_flag = "--column";
};

struct TableFormat {
  char separator = ' ';
  Decimal decimal = Decimal::unknown;
  std::size_t width = 0;       // every row has at least this many fields
  std::size_t full_width = 0;  // and any fields after this many are empty
  std::size_t first_row = 0;   // among the lines; those before it are titles and headers
  std::vector<std::size_t> columns;
  [[nodiscard]] bool fits(const Fields& fields) const;
};

// Spreadsheets save an empty row as separators alone.
bool is_empty_row(const Line& line);

TableFormat find_format(std::span<const Line> lines, const TableRequest& request,
                        const LineReader& file);

}  // namespace cweno::cli
