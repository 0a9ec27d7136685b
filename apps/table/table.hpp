// Reads columns of numbers from a file as people save it. There is one rule: the data are one block
// of rows with as many fields as their header. Anything else is named in a note, or is an error
// that gives its line and the flag that decides.
#pragma once

#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace cweno::cli {

inline constexpr long max_rows = 200'000'000;

struct TableRequest {
  std::vector<std::string> columns{};  // by name, or by number from 1; empty for the only one
  char decimal = 0;                    // 0 if it is to be found, like the separator
  std::string column_flag = "--column";
  char separator = 0;
  long skip = 0;
  std::optional<long> until{};  // the line of the last row
  std::optional<bool> header{};
  std::optional<std::string> missing{};  // its rows are NaN
  std::string optional_column{};         // read last, if a header names it
  bool takes_flags = true;               // whether --skip, --until and --header are about this file

  // Whether the field is `missing`, in any case of letters, and that is not a number.
  [[nodiscard]] bool is_missing_word(std::string_view field) const;
};

std::vector<std::vector<double>> read_table(const std::string& path, const TableRequest& request,
                                            std::ostream& notes);

}  // namespace cweno::cli
