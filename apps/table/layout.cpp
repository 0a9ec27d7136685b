#include "apps/table/layout.hpp"

#include <fmt/format.h>

#include <map>

#include "apps/table/numbered_header.hpp"

namespace cweno::cli {
namespace {

using Lines = std::vector<const Line*>;
using std::ranges::all_of;
using std::ranges::any_of;

bool is_number(std::string_view field) {
  return parse_number(field).has_value();
}

// 0 for a name.
std::size_t column_number(const std::string& column) {
  return is_whole(column) && column.size() < 9 ? std::stoul(column) : 0;
}

class Survey {
 public:
  Survey(std::span<const Line> lines, const TableRequest& request, const LineReader& file,
         Layout& layout)
      : lines_(lines), request_(request), file_(file), layout_(layout) {
    for (const Line& line : lines) {
      if (line.is_comment || is_empty_row(line)) continue;
      content_.push_back(&line);
      if (any_of(line.text, is_digit)) rows_.push_back(&line);
    }
    if (content_.empty()) throw std::runtime_error(file.name + " holds no numbers");
    if (rows_.empty()) rows_ = content_;
    // Titles come first, so the later half of the lines with digits show what a row is like.
    rows_.erase(rows_.begin(), rows_.begin() + std::ssize(rows_) / 2);
  }

  [[nodiscard]] char separator() const {
    const auto most_rows = [&](const auto& test) {
      return 2 * std::ranges::count_if(rows_, test) >= std::ssize(rows_);
    };
    const auto split_by = [](char c) {
      return [c](const Line* line) { return split(trimmed(line->text), c).size() > 1; };
    };
    const auto has_field = [](char c, auto test) {
      return [=](const Line* line) { return any_of(split(line->text, c), test); };
    };
    const auto holds_numbers = [](std::string_view field) {  // but not a number such as 1 250
      const Fields words = split(field, ' ');
      return words.size() > 1 && all_of(words, is_number) &&
             !could_group_thousands(
                 fmt::format("{},{}", words[0], words[1].substr(0, words[1].find_first_of(".,"))));
    };
    if (request_.separator != 0) return request_.separator;
    if (most_rows(split_by(';'))) return ';';
    if (most_rows(split_by('\t')) &&
        !most_rows(has_field('\t', [](auto field) { return field.ends_with(','); })))
      return most_rows(has_field('\t', holds_numbers)) ? ' ' : '\t';
    if (!most_rows(split_by(','))) return ' ';
    if (any_of(rows_,
               has_field(' ', [](auto word) { return is_among(',', word) && !is_number(word); })))
      return ',';

    // Every comma could be a decimal mark.
    if (request_.decimal != 0) return request_.decimal == ',' ? ' ' : ',';
    const auto first = std::ranges::find_if(
        content_, [](const Line* line) { return stands_for_number(trimmed(line->text)); });
    if (first != content_.begin() && first != content_.end() && split_by(',')(first[-1]))
      return ',';
    if (first != content_.begin() || split_by(' ')(rows_.back())) return ' ';
    if (any_of(request_.columns, [](const auto& column) { return column_number(column) != 1; }))
      return ',';
    file_.fail(rows_[0]->number,
               fmt::format("the comma in {} could be a decimal mark or a separator. Give --decimal "
                           "comma, or --decimal point and {}",
                           shown(rows_[0]->text), request_.column_flag));
  }

  void measure_rows() {
    std::map<std::size_t, int> widths;
    for (const Line* row : rows_) ++widths[fields_of(*row).size()];
    layout_.is_numeric.resize(std::ranges::max_element(widths, {}, [](const auto& entry) {
                                return entry.second;
                              })->first);
    for (const Line* row : rows_) {
      const Fields fields = fields_of(*row);
      for (std::size_t c = 0; c < std::min(fields.size(), layout_.is_numeric.size()); ++c) {
        if (!fields[c].empty())
          layout_.width = std::max(layout_.width, c + 1), first_used_ = std::min(first_used_, c);
        if (!is_number(fields[c])) continue;
        layout_.is_numeric[c] = true;
        for (const char mark : {'.', ','}) {
          if (is_among(mark, fields[c]) && !could_group_thousands(fields[c]) &&
              !is_among(mark, layout_.marks))
            layout_.marks += mark;
        }
      }
    }
    if (std::ranges::count(layout_.is_numeric, true) > 0) return;
    // These rows may all be absent cells, and the last mark is then the likeliest not to be a
    // label.
    const Fields last = fields_of(*rows_.back());
    std::size_t column = std::min(last.size(), layout_.width) - 1;
    while (column > 0 && !request_.is_missing_word(last[column])) --column;
    layout_.is_numeric[column] = true;
  }

  // Titles may hold numbers, so a line with words too is in doubt only if no header follows it.
  [[nodiscard]] const Line* first_row() const {
    if (request_.header == false) return content_[0];
    const Line* in_doubt = nullptr;
    bool has_names = false, is_gap = false;
    for (const Line* line : content_) {
      const Fields fields = fields_of(*line);
      const bool fits = layout_.fits(fields);
      Fields values;
      for (std::size_t c = 0; c < fields.size(); ++c) {
        if (!fits || (c < layout_.width && layout_.is_numeric[c])) values.push_back(fields[c]);
      }
      const bool names =
          (request_.header && line == content_[0]) ||
          (fits && (has_names ? is_dimensionless(fields) : names_with_numbers(fields)));
      const bool is_blank = all_of(values, &std::string_view::empty);
      const bool is_row = !names && !is_blank &&
                          all_of(values, [&](auto field) { return stands_for_value(field); });
      if (in_doubt == nullptr) is_gap = is_blank;
      if (is_row && (in_doubt == nullptr || is_gap)) return in_doubt != nullptr ? in_doubt : line;
      if (is_row) break;
      // "2024 results" and "t = 0.5" are titles, but "1.5 kg" and "about 1.5" are damaged rows.
      const auto is_value = [&](std::string_view field) {
        if (fits && has_names && request_.is_missing_word(field)) return true;
        return fits ? any_of(split(field, ' '), is_number) && (has_names || is_number(field))
                    : is_number(field) && (layout_.separator != ' ' || !is_whole(field));
      };
      if (!names && (is_blank ||
                     (fits || fields.size() == 2 ? any_of(values, is_value) : is_value(values[0]))))
        in_doubt = in_doubt != nullptr ? in_doubt : line;
      else
        in_doubt = nullptr, has_names = has_names || fits;
    }
    if (in_doubt != nullptr) refuse(*in_doubt, "is neither a header nor a row of numbers");
    file_.fail(content_.back()->number,
               shown(content_.back()->text) + " is not a row of numbers, and none comes before it");
  }

  void check_header() const {
    const Fields first = fields_of(*layout_.first_row);
    if (!layout_.fits(first))
      refuse(*layout_.first_row,
             fmt::format("has {} fields, but the other rows have {}", first.size(), layout_.width));
    const auto above = std::span(content_.begin(), std::ranges::find(content_, layout_.first_row));
    layout_.has_header = !above.empty();
    // A line with other fields is a title, unless the rows could have been cut within their
    // numbers.
    const auto could_join = [&](std::string_view a, std::string_view b) {
      return layout_.separator == ','
                 ? is_whole(b) && is_number(a) && !is_among('.', a)
                 : layout_.separator == ' ' && could_group_thousands(fmt::format(
                                                   "{},{}", a, b.substr(0, b.find_first_of(".,"))));
    };
    if (!above.empty() &&
        std::ranges::none_of(above,
                             [&](const Line* line) { return layout_.fits(fields_of(*line)); }) &&
        fields_of(*above.back()).size() < layout_.width &&
        std::ranges::adjacent_find(first, could_join) != first.end())
      refuse_header(*above.back());
  }

  // No line above names the columns, so the first row with numbers may be the one that does.
  void check_for_numbered_header() const {
    const auto first = std::ranges::find(content_, layout_.first_row);
    const auto fits = [&](const Line* line) { return layout_.fits(fields_of(*line)); };
    // --header is about the first line, so it settles nothing if that is a title.
    if (request_.header == false || std::any_of(content_.begin(), first, [&](const Line* line) {
          return names_every_column(*line);
        }))
      return;
    const auto doubtful = std::find_if(first, content_.end(), [&](const Line* line) {
      return any_of(fields_of(*line), is_number);
    });
    std::vector<Fields> rows;
    for (const Line* line : std::span(doubtful, content_.end())) {
      if (fits(line) && any_of(line->text, is_digit)) rows.push_back(fields_of(*line));
    }
    std::vector<bool> is_numeric = layout_.is_numeric;
    is_numeric.resize(layout_.width);
    // A file that no flag is about, such as a grid, is taken at its word if it holds only numbers.
    if (!could_be_numbered_header(rows, is_numeric) ||
        (!request_.takes_flags && std::ranges::count(is_numeric, false) == 0))
      return;
    const Line& line = **doubtful;
    const std::string skip =
        doubtful == content_.begin() ? "" : fmt::format(", with --skip {}", line.number - 1);
    file_.fail(line.number,
               fmt::format("{} could be a row, or the labels of a header. {}", shown(line.text),
                           request_.takes_flags
                               ? "Give --no-header or --header" + skip
                               : "Start it with # if it is a header, or else write one above it"));
  }

  // Words under a header are taken for units. If their labels are like the next row's, they could
  // as well be a row whose cell is absent, and every cell would then shift.
  void check_units() const {
    const auto first = std::ranges::find(content_, layout_.first_row);
    if (first - content_.begin() < 2 || !names_every_column(*first[-1])) return;
    const Fields units = fields_of(*first[-1]), row = fields_of(**first);
    bool has_label = false, has_numbered_label = false;
    for (std::size_t c = 0; c < layout_.width; ++c) {
      if (layout_.is_numeric[c]) continue;
      const bool is_numbered = any_of(units[c], is_digit);
      if (units[c].empty() || is_among(units[c][0], "-([") ||
          is_numbered != any_of(row[c], is_digit))
        return;
      has_label = true;
      has_numbered_label = has_numbered_label || is_numbered;
    }
    // The line above may be a title, and this one the header, unless something speaks against that.
    const auto is_header = [&](const Line* line) {
      return names_every_column(*line) &&
             (has_numbered_label || request_.missing || has_wanted_name(fields_of(*line)));
    };
    if (!has_label || has_wanted_name(units) ||
        std::none_of(content_.begin(), first - 1, is_header))
      return;
    file_.fail(
        first[-1]->number,
        fmt::format(
            "{} could be a row of units, or a row with a word for its value. If it is units, start "
            "it with #{}",
            shown(first[-1]->text),
            request_.takes_flags ? "; if the cell is absent, give --missing and that word" : ""));
  }

  // A header may be a comment, and may have a row of units below it.
  [[nodiscard]] std::optional<std::size_t> column(const std::string& wanted, bool required) const {
    if (const std::size_t number = column_number(wanted); number >= 1 && number <= layout_.width)
      return number - 1;
    std::string quoted;  // as a quoted field spells it
    for (const char c : lower_case(wanted)) quoted.append(c == '"' ? 2 : 1, c);
    for (const Line* line = layout_.first_row; line != lines_.data();) {
      Fields names = fields_of(*--line);
      if (line->is_comment && !layout_.fits(names)) names = split(line->text, ' ');
      if (layout_.width == 1 && trimmed(line->text) == wanted) return 0;
      const auto is_wanted = [&, exact =
                                     std::ranges::count(names, wanted) > 0](std::string_view name) {
        return exact ? name == wanted : lower_case(name) == quoted;
      };
      const auto matches = std::ranges::count_if(names, is_wanted);
      if (matches == 0 || (!layout_.fits(names) && (line->is_comment || !required))) continue;
      if (!layout_.fits(names)) refuse_header(*line);
      if (matches > 1)
        file_.fail(line->number, fmt::format("{} columns are named {}. Choose one by its number",
                                             matches, shown(wanted)));
      return std::ranges::find_if(names, is_wanted) - names.begin();
    }
    if (!required) return std::nullopt;
    file_.fail(layout_.first_row->number,
               fmt::format("there is no column {}. The columns are 1 to {}. If they are split "
                           "wrongly, give --separator",
                           shown(wanted), layout_.width));
  }

  [[nodiscard]] std::size_t only_column() const {
    if (first_used_ + 1 < layout_.width)
      file_.fail(layout_.first_row->number,
                 fmt::format("there are {0} columns. Choose one with {1} NAME or {1} N",
                             layout_.width, request_.column_flag));
    return layout_.width - 1;
  }

 private:
  [[nodiscard]] Fields fields_of(const Line& line) const {
    return split(line.text, layout_.separator);
  }

  // A title that a spreadsheet has padded fits too. pandas gives its first column no name.
  [[nodiscard]] bool names_every_column(const Line& line) const {
    const Fields names = fields_of(line);
    for (std::size_t c = 1; c < std::min(names.size(), layout_.width); ++c) {
      if (layout_.is_numeric[c] && names[c].empty()) return false;
    }
    return layout_.fits(names);
  }

  [[nodiscard]] bool has_wanted_name(const Fields& fields) const {
    return any_of(request_.columns, [&](const std::string& wanted) {
      return column_number(wanted) - 1 >= layout_.width && std::ranges::count(fields, wanted) > 0;
    });
  }

  [[nodiscard]] bool stands_for_value(std::string_view field) const {
    return stands_for_number(field) || request_.is_missing_word(field);
  }

  [[nodiscard]] bool is_dimensionless(const Fields& fields) const {
    return fields.size() > 1 && !request_.missing &&
           any_of(fields, [](auto field) { return field == "-"; }) &&
           all_of(fields, [](auto field) { return field.empty() || field == "-"; });
  }

  // It holds a name that was asked for, or is like "x,2020,2021" or pandas' ",0".
  [[nodiscard]] bool names_with_numbers(const Fields& fields) const {
    return has_wanted_name(fields) ||
           (layout_.is_numeric[0] &&
            (fields[0].empty() ? fields.size() > 1 && fields[1] == "0"
                               : !stands_for_value(fields[0])) &&
            std::all_of(fields.begin() + 1, fields.end(),
                        [](auto field) { return is_whole(field) || !is_number(field); }));
  }

  [[noreturn]] void refuse(const Line& line, const std::string& cause) const {
    file_.fail(
        line.number,
        fmt::format("{} {}. {}", shown(line.text), cause,
                    request_.takes_flags
                        ? "If it is a header, give --header; if it is above the table, --skip LINES"
                        : "If it is a title or a header, start it with #"));
  }

  [[noreturn]] void refuse_header(const Line& header) const {
    file_.fail(header.number,
               fmt::format("the rows have {} fields than the header {}. If they are split wrongly, "
                           "give --separator; if not, give --skip {} and the column's number",
                           fields_of(header).size() < layout_.width ? "more" : "fewer",
                           shown(header.text), header.number));
  }

  std::span<const Line> lines_;
  const TableRequest& request_;
  const LineReader& file_;
  Layout& layout_;
  Lines content_, rows_;
  std::size_t first_used_ = SIZE_MAX - 1;
};

}  // namespace

Layout::Layout(std::span<const Line> lines, const TableRequest& request, const LineReader& file) {
  Survey survey(lines, request, file, *this);
  separator = survey.separator();
  survey.measure_rows();
  first_row = survey.first_row();
  survey.check_header();
  survey.check_for_numbered_header();
  survey.check_units();
  for (const std::string& wanted : request.columns)
    columns.push_back(survey.column(wanted, true).value_or(0));
  if (columns.empty()) columns.push_back(survey.only_column());
  if (request.optional_column.empty() || width == 1) return;
  if (const auto column = survey.column(request.optional_column, false)) columns.push_back(*column);
}

}  // namespace cweno::cli
