#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "apps/table/layout.hpp"
#include "apps/table/totals.hpp"

namespace cweno::cli {
namespace {

// The layout is found from this much of the file.
constexpr std::size_t probe_lines = 20'000;
constexpr std::size_t probe_bytes = 16 << 20;
constexpr long most_notes = 20;

// What a column has shown of its decimal mark.
struct Marks {
  char mark = 0;
  long doubtful_line = 0;  // the first with a mark, while every such number could group thousands
  bool has_whole = false;
};

class RowReader {
 public:
  RowReader(const LineReader& file, const Layout& layout, const TableRequest& request,
            std::ostream& notes)
      : file_(file),
        layout_(layout),
        request_(request),
        notes_(notes),
        missing_(parse_number(request.missing.value_or(""))),
        columns_(layout.columns.size()),
        marks_(layout.columns.size(), {request.decimal}),
        totals_(layout.width, layout.columns[0], request.missing) {}

  void note(const Line& line, const char* what) {
    if (++noted_ <= most_notes)
      notes_ << fmt::format("{}: took line {} for {}: {}\n", file_.name, line.number, what,
                            shown(line.text));
  }

  void read(const Line& line) {
    if (line.number > max_rows)
      file_.fail(line.number,
                 fmt::format("the file is longer than the limit of {} lines", max_rows));
    if (line.is_lone_rule && layout_.width == 1)
      file_.fail(line.number,
                 "a row of # may be a number that was too wide. If it is a rule, delete it");
    if (line.is_comment) return note(line, "a comment");
    fields_ = split(line.text, layout_.separator, std::move(fields_));
    const bool fits = layout_.fits(fields_);
    if (is_empty_row(line) && !(request_.missing && fits && fields_.size() > 1)) {
      if (!trimmed(line.text).empty()) return note(line, "an empty row");
      if (blank_line_ == 0) blank_line_ = line.number;
      return;
    }
    // A line of words alone may close the table.
    if (!columns_[0].empty() && std::ranges::none_of(line.text, is_digit) &&
        (!fits || !is_value(fields_[layout_.columns[0]]))) {
      if (!closing_) closing_ = line;
      return note(line, "a closing line");
    }
    if (closing_)
      file_.fail(closing_->number, shown(closing_->text) +
                                       " is not a row of numbers, but more rows follow it" +
                                       way_to_end());
    if (!fits)
      file_.fail(line.number,
                 fmt::format("{} has {} fields, but the other rows have {}. If they are split "
                             "wrongly, give --separator{}",
                             shown(line.text), fields_.size(), layout_.width, way_to_end()));
    if (const long blank = std::exchange(blank_line_, 0); blank != 0) {
      if (request_.missing && layout_.width == 1)
        file_.fail(blank,
                   "an empty line could be an absent cell, or only a space. Write nan in it, or "
                   "delete it");
      note({blank, ""}, "the start of a gap");
    }
    if (!is_empty_row(line)) totals_.read(line.number, fields_);
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const std::string_view field =
          layout_.columns[c] < fields_.size() ? fields_[layout_.columns[c]] : "";
      const bool required = c < std::max<std::size_t>(request_.columns.size(), 1);
      columns_[c].push_back(required ? number(line, field, c) : parse_number(field).value_or(NAN));
    }
  }

  std::vector<std::vector<double>> finish() {
    if (!request_.until) check_for_totals();
    if (const auto& u = columns_[0];
        layout_.width == 1 && !layout_.has_header && !request_.header && request_.takes_flags &&
        whole_numbers_ == 1 && is_whole(trimmed(layout_.first_row->text)) && u.size() > 2 &&
        u[0] == static_cast<double>(u.size() - 1))
      file_.fail(
          layout_.first_row->number,
          "this could be a row, or the number of rows that follow. Give --no-header or --header");
    for (const auto& [mark, line, has_whole] : marks_) {
      const bool is_usual =
          mark == ',' ? layout_.separator == ';' : layout_.separator != ';' || !has_whole;
      if (line != 0 && !is_among(mark, layout_.marks) && !(is_usual && layout_.marks.empty()))
        file_.fail(line, fmt::format("the {0} could be a decimal mark or group thousands. Give "
                                     "--decimal {0}, or take the {0}s out",
                                     name_of(mark)));
    }
    if (noted_ > most_notes)
      notes_ << fmt::format("{}: passed over {} more such lines\n", file_.name,
                            noted_ - most_notes);
    return std::move(columns_);
  }

 private:
  static const char* name_of(char mark) { return mark == ',' ? "comma" : "point"; }

  [[nodiscard]] bool is_value(std::string_view field) const {
    return field.empty() ? request_.missing.has_value()
                         : stands_for_number(field) || request_.is_missing_word(field);
  }

  void check_for_totals() const {
    const long closing = totals_.closing_line();
    if (const long named = totals_.named_line(); named != 0 && (closing == 0 || named < closing))
      file_.fail(named,
                 fmt::format("this row is labelled as a total. If it is one, start it with #{}",
                             request_.takes_flags
                                 ? "; if it is data, give --until and the line of the last row"
                                 : ""));
    if (closing != 0)
      file_.fail(closing,
                 "this row is labelled unlike those above, as a row of totals is" + way_to_end());
  }

  [[nodiscard]] std::string way_to_end() const {
    return request_.takes_flags ? ". To say where the table ends, give --until LINE"
                                : ". If it is not a row, start it with #";
  }

  double number(const Line& line, std::string_view field, std::size_t c) {
    const std::optional<double> value = parse_number(field);
    if (request_.missing && (field.empty() || field == *request_.missing ||
                             (value ? value == missing_ : lower_case(field) == "nan")))
      return NAN;
    if (!value)
      file_.fail(line.number,
                 fmt::format("{}{}",
                             field.empty() ? fmt::format("the value in column {} is missing",
                                                         layout_.columns[c] + 1)
                                           : shown(field) + " is not a finite number",
                             request_.takes_flags && request_.optional_column.empty()
                                 ? ". If the cell is absent, give --missing"
                                 : ""));
    Marks& marks = marks_[c];
    const std::size_t place = field.find_first_of(".,");
    if (place == std::string_view::npos) {
      marks.has_whole = true;
      ++whole_numbers_;
      return *value;
    }
    if (marks.mark == 0) marks = {field[place], line.number, marks.has_whole};
    if (field[place] != marks.mark)
      file_.fail(line.number,
                 fmt::format("{} has a {}, but the decimal mark is the {}", shown(field),
                             name_of(field[place]), name_of(marks.mark)));
    if (!could_group_thousands(field)) marks.doubtful_line = 0;
    return *value;
  }

  const LineReader& file_;
  const Layout& layout_;
  const TableRequest& request_;
  std::ostream& notes_;
  std::optional<double> missing_;
  std::vector<std::vector<double>> columns_;
  std::vector<Marks> marks_;
  TotalsWatch totals_;
  Fields fields_;
  long blank_line_ = 0;  // the first since the last row
  std::optional<Line> closing_;
  long noted_ = 0, whole_numbers_ = 0;
};

}  // namespace

bool TableRequest::is_missing_word(std::string_view field) const {
  return missing && !field.empty() && lower_case(field) == lower_case(*missing) &&
         !parse_number(field);
}

std::vector<std::vector<double>> read_table(const std::string& path, const TableRequest& request,
                                            std::ostream& notes) {
  LineReader file(path, request.skip);
  Line line;
  const auto next = [&] {
    if (!file.next(line)) return false;
    // A mark such as "no data" is one field, even in a table that spaces would split.
    if (!line.is_comment && is_among(' ', trimmed(line.text)) &&
        trimmed(line.text) == request.missing)
      line.text = "nan";
    return line.number <= request.until.value_or(line.number);
  };
  std::vector<Line> probe;
  bool more = true;
  for (std::size_t bytes = 0, content = 0;
       content < probe_lines && bytes < probe_bytes && (more = next());
       bytes += sizeof line + line.text.size()) {
    probe.push_back(line);
    content += line.is_comment || is_empty_row(line) ? 0 : 1;
  }
  const Layout layout(probe, request, file);
  RowReader rows(file, layout, request, notes);
  // Empty rows under the header, and a rule on top of the rows, may stand for numbers.
  const Line* start = layout.first_row;
  while (start != probe.data() &&
         (start[-1].is_lone_rule ||
          (layout.has_header && !start[-1].is_comment && is_empty_row(start[-1]))))
    --start;
  for (const Line& early : probe) {
    if (&early >= start)
      rows.read(early);
    else if (!early.is_comment && !is_empty_row(early))
      rows.note(early, "a title or header");
  }
  while (more && next()) rows.read(line);
  return rows.finish();
}

}  // namespace cweno::cli
