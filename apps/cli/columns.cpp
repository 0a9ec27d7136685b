#include "apps/cli/columns.hpp"

#include <iostream>

#include "apps/table/fields.hpp"

namespace cweno::cli {

using detail::misuse;

std::vector<double> read_grid(const std::string& path, const std::optional<std::string>& column,
                              const char* flag, const TableRequest& like) {
  TableRequest request{.decimal = like.decimal,
                       .column_flag = flag,
                       .separator = like.separator,
                       .takes_flags = false};
  if (column) request.columns.push_back(*column);
  return std::move(read_table(path, request, std::cerr).front());
}

template <class T>
std::vector<T> in_precision(std::vector<double> values, const std::string& file) {
  std::size_t lost = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    constexpr double most = std::numeric_limits<T>::max() / 1024;
    if (std::abs(values[row]) > most)
      misuse("value ", row + 1, " of ", file, " is ", values[row],
             ", but this precision takes at most ", most);
    lost += values[row] != 0 && std::abs(values[row]) < std::numeric_limits<T>::min();
  }
  if (lost > 0)
    fmt::print(stderr, "{}: {} of its values are below {:g}, and count as zero in this precision\n",
               file, lost, std::numeric_limits<T>::min());
  if constexpr (std::is_same_v<T, double>)
    return values;
  else
    return {values.begin(), values.end()};
}

template <class T>
Averages<T>::Averages(const ColumnArguments& a) {
  TableRequest request = a.table;
  if (a.coordinate && request.columns.empty())
    misuse("--coordinate is given, so --column must be too");
  if (a.coordinate) request.columns.push_back(*a.coordinate);
  std::vector<std::vector<double>> columns = read_table(a.file, request, std::cerr);
  values = in_precision<T>(std::move(columns[0]), a.file);
  if (a.coordinate) coordinate = std::move(columns[1]);
  for (std::size_t row = 0; row < values.size() && a.table.missing; ++row)
    mask.push_back(!std::isnan(values[row]) && !(a.coordinate && std::isnan(coordinate[row])));
}

template <class T>
void print_rows(Output& output, const std::vector<T>& results, std::ptrdiff_t rows,
                const TableRequest& table) {
  const std::string missing =
      fmt::format("{}", parse_number(table.missing.value_or("")).value_or(NAN));
  for (std::ptrdiff_t row = 0; row < rows; ++row) {
    output.print("\n{}", row);
    for (auto value = results.begin() + row; value < results.end();
         value += std::min(rows, results.end() - value)) {
      if (std::isnan(*value))
        output.print(",{}", missing);
      else
        output.print(",{}", *value);
    }
  }
  output.print("\n");
  output.finish();
}

template struct Averages<double>;
template struct Averages<float>;
template std::vector<double> in_precision(std::vector<double>, const std::string&);
template std::vector<float> in_precision(std::vector<double>, const std::string&);
template void print_rows(Output&, const std::vector<double>&, std::ptrdiff_t, const TableRequest&);
template void print_rows(Output&, const std::vector<float>&, std::ptrdiff_t, const TableRequest&);

}  // namespace cweno::cli
