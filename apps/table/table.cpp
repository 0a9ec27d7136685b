#include "apps/table/table.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <cmath>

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
  RowReader(const LineReader& file, const TableFormat& format, const TableRequest& request)
      : request_(request),
        missing_(parse_number(request.missing.value_or(""))),
        file_(file),
        format_(format),
        decimal_(format.decimal),
        columns_(format.columns.size()) {}

  void read(const Line& line) {
    if (line.number > max_rows)
      file_.fail(line.number,
                 fmt::format("the file is longer than the limit of {} lines", max_rows));
    const bool is_missing = is_missing_row(line, format_) || (line.is_hashes && !after_comment_);
    after_comment_ = line.is_comment;
    if (line.is_comment && !is_missing && open_end_is_hashes_) open_end_ = 0;  // it began a banner
    // Empty rows between others are skipped with a note, but one at either end would go unseen.
    if (is_missing && open_end_ == 0)
      std::tie(open_end_, open_end_is_hashes_) = std::pair{line.number, line.is_hashes};
    const bool masked = is_missing && request_.missing && !line.is_comment;
    if (!masked && (line.is_comment || is_empty_row(line))) return skips_.add(line.number);
    if (columns_[0].empty() && !masked) refuse_open_end();
    open_end_ = 0;
    skips_.row_follows();
    split(line.text, format_.separator, fields_);
    if (!format_.fits(fields_)) {
      file_.fail(line.number,
                 fmt::format("{} has {} field{}, but the other rows have {}. {}", shown(line.text),
                             fields_.size(), fields_.size() == 1 ? "" : "s", format_.width,
                             columns_[0].empty() ? way_past_titles(request_)
                                                 : "If they are split wrongly, give --separator"));
    }
    const std::string label = fields_[0].size() < 9 ? lower_case(fields_[0]) : "";
    const bool is_label = format_.width > 1 && !masked &&
                          (label == "total" || label == "sum" ||
                           (format_.first_column_is_numeric && !parse_number(fields_[0])));
    totals_line_ = is_label && !had_label_ && !columns_[0].empty() ? line.number : 0;
    had_label_ = had_label_ || is_label;
    const bool whole =
        fields_[format_.columns[0]].find_first_not_of("0123456789") == std::string_view::npos;
    count_line_ = columns_[0].empty() && whole ? line.number : whole ? 0 : count_line_;
    try {
      for (std::size_t c = 0; c < columns_.size(); ++c) {
        const std::size_t column = format_.columns[c];
        columns_[c].push_back(c < format_.required_columns
                                  ? number(line, column)
                                  : parse_number(fields_[column]).value_or(NAN));
      }
    } catch (const std::bad_alloc&) {
      const std::size_t rows = columns_[0].size();
      const std::size_t megabytes = rows * columns_.size() * sizeof(double) / 1'000'000;
      columns_.clear();
      file_.fail(line.number, fmt::format("out of memory after {} rows, which take {} MB{}", rows,
                                          megabytes, memory_limit_note()));
    }
  }

  std::vector<std::vector<double>> finish(std::ostream& notes) {
    refuse_open_end();
    if (totals_line_ != 0)
      file_.fail(totals_line_,
                 "the last row is labelled unlike the others, as a row of totals is. Delete it, or "
                 "start it with #");
    if (count_line_ != 0 && format_.width == 1 && !format_.has_header && !request_.header &&
        request_.takes_flags && columns_[0].size() > 2 &&
        columns_[0][0] == static_cast<double>(columns_[0].size() - 1))
      file_.fail(
          count_line_,
          "this could be a row, or the number of rows that follow. Give --no-header or --header");
    if (!format_.note.empty()) notes << file_.name() << ": " << format_.note << '\n';
    if (doubtful_line_ != 0 && !commas_are_decimal_) {
      file_.fail(doubtful_line_,
                 "the comma could be a decimal mark or group thousands. Give --decimal comma, or "
                 "take the commas out");
    }
    skips_.report(file_.name(), notes);
    return std::move(columns_);
  }

 private:
  void refuse_open_end() const {
    if (open_end_ != 0)
      file_.fail(open_end_, open_end_is_hashes_
                                ? "a row of # may be a number that was too wide. If it is a rule, "
                                  "delete it or give --skip LINES"
                                : "this row has no values. Delete it, or give --missing nan");
  }

  double number(const Line& line, std::size_t column) {
    const std::string_view field = fields_[column];
    const std::optional<double> value = parse_number(field);
    if (request_.missing && (field.empty() || field == *request_.missing ||
                             (value ? value == missing_ : lower_case(field) == "nan")))
      return NAN;
    const char* hint = request_.takes_flags && request_.optional_column.empty()
                           ? ". If the cell is absent, give --missing"
                           : "";
    if (field.empty())
      file_.fail(line.number, fmt::format("the value in column {} is missing{}", column + 1, hint));
    if (!value)
      file_.fail(line.number, fmt::format("{} is not a finite number{}", shown(field), hint));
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

  const TableRequest& request_;
  std::optional<double> missing_;
  const LineReader& file_;
  const TableFormat& format_;
  Decimal decimal_;
  bool commas_are_decimal_ = false;
  long doubtful_line_ = 0;
  long open_end_ = 0;  // a missing row that no row has followed
  bool open_end_is_hashes_ = false;
  bool after_comment_ = false;
  long totals_line_ = 0;
  bool had_label_ = false;
  long count_line_ = 0;  // the first row, while it is the only whole number
  Fields fields_;
  Skips skips_;
  std::vector<std::vector<double>> columns_;
};

}  // namespace

std::string memory_limit_note() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return "";
  return fmt::format(", with the address space limited to {} MB (ulimit -v)",
                     limit.rlim_cur / 1'000'000);
}

std::vector<std::vector<double>> read_table(const std::string& path, const TableRequest& request,
                                            std::ostream& notes) {
  LineReader file(path);
  file.skip(request.skip);
  std::vector<Line> probe;
  Line line;
  for (std::size_t bytes = 0, content = 0;
       content < probe_lines && bytes < probe_bytes && file.next(line);
       bytes += sizeof line + line.text.size()) {
    probe.push_back(line);
    content += line.is_comment || is_empty_row(line) ? 0 : 1;
  }
  const TableFormat format = find_format(probe, request, file);
  RowReader rows(file, format, request);
  for (std::size_t k = 0; k < probe.size(); ++k) {
    const bool is_lone_rule =
        k + 1 == format.first_row && probe[k].is_hashes && (k == 0 || !probe[k - 1].is_comment);
    if (k >= format.first_row || is_lone_rule) {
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
