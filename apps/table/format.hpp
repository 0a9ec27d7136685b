// Works out from a file's first lines how it is laid out.
#pragma once

#include <span>

#include "apps/table/fields.hpp"
#include "apps/table/lines.hpp"

namespace cweno::cli {

enum class Decimal { unknown, point, comma };

struct TableRequest {
  std::vector<std::string> columns{};  // by name, or by number from 1; empty for the only one
  Decimal decimal = Decimal::unknown;
  std::string column_flag = "--column";
  char separator = 0;  // 0 if it is to be found
  long skip = 0;
  std::optional<bool> header{};
  std::optional<std::string> missing{};  // its rows are NaN
  std::string optional_column{};         // read last, if a header names it
  bool takes_flags = true;               // whether --skip and --header are about this file
};

struct TableFormat {
  char separator = ' ';
  Decimal decimal = Decimal::unknown;
  std::size_t width = 0;       // every row has at least this many fields
  std::size_t full_width = 0;  // and any fields after this many are empty
  std::size_t first_row = 0;   // among the lines; those before it are titles and headers
  std::vector<std::size_t> columns;
  std::size_t required_columns = 0;
  std::string note;
  bool has_header = false;
  bool first_column_is_numeric = false;
  [[nodiscard]] bool fits(const Fields& fields) const;
};

// Spreadsheets save an empty row as separators alone.
bool is_empty_row(const Line& line);

// One that has a field for each column.
bool is_missing_row(const Line& line, const TableFormat& format);

// What to do about a line that is not a row.
std::string way_past_titles(const TableRequest& request);

TableFormat find_format(std::span<const Line> lines, const TableRequest& request,
                        const LineReader& file);

}  // namespace cweno::cli
