#include "apps/table/table.hpp"

#include <fmt/format.h>

namespace cweno::cli {
namespace {

// The format is found from this much of the file.
constexpr std::size_t probe_lines = 20'000;
constexpr std::size_t probe_bytes = 16 << 20;

// Names the skipped lines, as ranges.
class Skips {
 public:
  // Those after the last row are of no interest.
  void add(long line) {
    if (first_ == 0) first_ = line;
    last_ = line;
  }

  void row_follows() {
    if (first_ == 0) return;
    count_ += last_ - first_ + 1;
    if (++ranges_ <= named)
      list_ += first_ == last_ ? fmt::format(" {}", first_) : fmt::format(" {}-{}", first_, last_);
    first_ = 0;
  }

  void report(const std::string& file, std::ostream& notes) const {
    if (count_ == 0) return;
    notes << fmt::format("{}: skipped {} empty or comment line{} between rows:{}{}\n", file, count_,
                         count_ == 1 ? "" : "s", list_, ranges_ > named ? " ..." : "");
  }

 private:
  static constexpr long named = 50;
  long first_ = 0;
  long last_ = 0;
  long count_ = 0;
  long ranges_ = 0;
  std::string list_;
};

class RowReader {
 public:
  RowReader(const LineReader& file, const TableFormat& format)
      : file_(file), format_(format), decimal_(format.decimal), columns_(format.columns.size()) {}

  void read(const Line& line) {
    if (line.number > max_rows)
      file_.fail(line.number,
                 fmt::format("the file is longer than the limit of {} lines", max_rows));
    if (line.is_comment || is_empty_row(line)) return skips_.add(line.number);
    skips_.row_follows();
    split(line.text, format_.separator, fields_);
    if (!format_.fits(fields_)) {
      file_.fail(line.number,
                 fmt::format("{} has {} field{}, but the other rows have {}", shown(line.text),
                             fields_.size(), fields_.size() == 1 ? "" : "s", format_.width));
    }
    for (std::size_t c = 0; c < columns_.size(); ++c)
      columns_[c].push_back(number(line, format_.columns[c]));
  }

  std::vector<std::vector<double>> finish(std::ostream& notes) {
    if (doubtful_line_ != 0 && !commas_are_decimal_) {
      file_.fail(doubtful_line_,
                 "the comma could be a decimal mark or group thousands. Give --decimal comma, or "
                 "take the commas out");
    }
    skips_.report(file_.name(), notes);
    return std::move(columns_);
  }

 private:
  double number(const Line& line, std::size_t column) {
    const std::string_view field = fields_[column];
    if (field.empty())
      file_.fail(line.number, fmt::format("the value in column {} is missing", column + 1));
    const std::optional<double> value = parse_number(field);
    if (!value) file_.fail(line.number, fmt::format("{} is not a finite number", shown(field)));
    const std::size_t mark = field.find_first_of(".,");
    if (mark == std::string_view::npos) return *value;

    const Decimal used = field[mark] == ',' ? Decimal::comma : Decimal::point;
    if (decimal_ != Decimal::unknown && used != decimal_) {
      file_.fail(line.number,
                 fmt::format("{} has a {}, but the decimal mark of this file is the {}",
                             shown(field), used == Decimal::comma ? "comma" : "point",
                             used == Decimal::comma ? "point" : "comma"));
    }
    decimal_ = used;
    if (used == Decimal::comma && !commas_are_decimal_) {
      commas_are_decimal_ = format_.decimal == Decimal::comma || format_.separator == ';' ||
                            !could_be_thousands(field);
      if (doubtful_line_ == 0) doubtful_line_ = line.number;
    }
    return *value;
  }

  const LineReader& file_;
  const TableFormat& format_;
  Decimal decimal_;
  bool commas_are_decimal_ = false;
  long doubtful_line_ = 0;
  Fields fields_;
  Skips skips_;
  std::vector<std::vector<double>> columns_;
};

}  // namespace

std::vector<std::vector<double>> read_table(const std::string& path, const TableRequest& request,
                                            std::ostream& notes) {
  LineReader file(path);
  std::vector<Line> probe;
  Line line;
  for (std::size_t bytes = 0, content = 0;
       content < probe_lines && bytes < probe_bytes && file.next(line);
       bytes += sizeof line + line.text.size()) {
    probe.push_back(line);
    content += line.is_comment || is_empty_row(line) ? 0 : 1;
  }
  const TableFormat format = find_format(probe, request, file);
  RowReader rows(file, format);
  for (std::size_t k = 0; k < probe.size(); ++k) {
    if (k >= format.first_row) {
      rows.read(probe[k]);
    } else if (!probe[k].is_comment && !is_empty_row(probe[k])) {
      notes << fmt::format("{}: took line {} for a title or header: {}\n", file.name(),
                           probe[k].number, shown(probe[k].text));
    }
  }
  while (file.next(line)) rows.read(line);
  return rows.finish(notes);
}

}  // namespace cweno::cli
