#include "apps/table/format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>

namespace cweno::cli {
namespace {

using Lines = std::vector<const Line*>;

Fields fields_of(const Line& line, char separator) {
  Fields fields;
  split(line.text, separator, fields);
  return fields;
}

// The line, less what is in quotes.
std::string unquoted(const Line& line) {
  std::string text;
  bool quoted = false;
  for (const char c : trimmed(line.text)) {
    if (c == '"') quoted = !quoted;
    if (!quoted) text += c;
  }
  return text;
}

bool holds(const Line& line, char c) {
  return unquoted(line).find(c) != std::string::npos;
}

template <class Test>
bool most(const Lines& lines, const Test& test) {
  return 2 * std::ranges::count_if(lines, [&](const Line* line) { return test(*line); }) >
         std::ssize(lines);
}

std::size_t column_number(std::string_view text) {
  std::size_t number = 0;
  return std::from_chars(text.data(), text.data() + text.size(), number).ptr ==
                 text.data() + text.size()
             ? number
             : 0;
}

bool has_separating_tab(const Line& line) {
  const std::string text = unquoted(line);
  const std::size_t tab = text.find('\t');
  return tab != std::string::npos && text[tab - 1] != ',';
}

// As in OpenFOAM's tables, which have tabs between vectors and spaces within them.
bool has_numbers_between_spaces(const Line& line) {
  return std::ranges::any_of(fields_of(line, '\t'), [](std::string_view field) {
    Fields words;
    split(field, ' ', words);
    const auto is_thousands = [](std::string_view word) {
      return word.substr(0, word.find_first_of(".,")).size() == 3 && word.find('-') != 0;
    };
    return words.size() > 1 &&
           std::ranges::all_of(words, [](auto word) { return parse_number(word).has_value(); }) &&
           !(words[0].find('.') == std::string_view::npos &&
             std::all_of(words.begin() + 1, words.end(), is_thousands));
  });
}

bool has_separating_comma(const Line* line) {
  const std::string text = unquoted(*line);
  Fields words;
  split(text, ' ', words);
  return std::ranges::any_of(words, [](std::string_view word) {
    return word.find(',') != std::string_view::npos && !parse_number(word);
  });
}

// `rows` are surely data; `content` is every line that is not empty or a comment.
char find_separator(const Lines& rows, const Lines& content, const TableRequest& request,
                    const LineReader& file) {
  if (request.separator != 0) return request.separator;
  if (most(rows, [](const Line& line) { return holds(line, ';'); })) return ';';
  if (most(rows, has_separating_tab)) return most(rows, has_numbers_between_spaces) ? ' ' : '\t';
  if (!most(rows, [](const Line& line) { return holds(line, ','); })) return ' ';
  const auto first = std::ranges::find_if(
      content, [](const Line* line) { return stands_for_number(trimmed(line->text)); });
  if (std::ranges::any_of(rows, has_separating_comma)) return ',';
  if (request.decimal != Decimal::unknown) return request.decimal == Decimal::comma ? ' ' : ',';
  if (first != content.begin() && first != content.end()) {
    const Line& header = **(first - 1);
    if (holds(header, ',')) return ',';
    if (fields_of(header, ' ').size() == 1) return ' ';
  }
  if (fields_of(*rows.back(), ' ').size() > 1) return ' ';
  if (std::ranges::any_of(request.columns,
                          [](const std::string& column) { return column_number(column) != 1; }))
    return ',';
  const Line& example = **std::ranges::find_if(
      content, [](const Line* line) { return holds(*line, ',') && !has_separating_comma(line); });
  file.fail(example.number, fmt::format("the comma in {} could be a decimal mark or a separator. "
                                        "Give --decimal comma, or --decimal point and {}",
                                        shown(example.text), request.column_flag));
}

// What the rows have in each column.
struct Column {
  bool numeric = false;
  bool empty = true;
};

std::vector<Column> survey_columns(const Lines& rows, char separator) {
  std::map<std::size_t, int> widths;
  for (const Line* row : rows) ++widths[fields_of(*row, separator).size()];
  const auto usual =
      std::ranges::max_element(widths, {}, [](const auto& entry) { return entry.second; });
  std::vector<Column> columns(usual->first);
  for (const Line* row : rows) {
    const Fields fields = fields_of(*row, separator);
    for (std::size_t c = 0; c < std::min(fields.size(), columns.size()); ++c) {
      columns[c].empty = columns[c].empty && fields[c].empty();
      columns[c].numeric = columns[c].numeric || parse_number(fields[c]);
    }
  }
  if (std::ranges::none_of(columns, &Column::numeric)) columns.front().numeric = true;
  return columns;
}

enum class Kind { text, mixed, missing, numbers };

// What a line has where the rows have numbers.
Kind kind_of(const Line& line, const TableFormat& format, const std::vector<Column>& columns) {
  const Fields fields = fields_of(line, format.separator);
  const bool is_row = format.fits(fields);
  // "2024 results" and "t = 0.5" are titles, but "1.5 kg" and "about 1.5" are damaged rows.
  const auto is_value = [&](std::string_view field) {
    return parse_number(field) &&
           (format.separator != ' ' || field.find_first_of(".,") != std::string_view::npos);
  };
  const bool damaged = is_value(fields.front()) ||
                       (format.width == 1 && fields.size() == 2 && is_value(fields.back()));
  int numbers = 0;
  int words = 0;
  for (std::size_t c = 0; c < fields.size(); ++c) {
    if (fields[c].empty() || (is_row && !columns[c].numeric)) continue;
    ++(stands_for_number(fields[c]) ? numbers : words);
  }
  if (words == 0) return numbers > 0 ? Kind::numbers : Kind::missing;
  return numbers > 0 && (is_row || damaged) ? Kind::mixed : Kind::text;
}

bool is_whole(std::string_view field) {
  return !field.empty() && field.find_first_not_of("0123456789") == std::string_view::npos;
}

// Whether a line that has numbers is a header all the same: it holds a name that was asked for, or
// starts with a word or a gap and has whole numbers alone, as "x,2020,2021" and pandas' ",0" do.
bool is_header_with_numbers(const Line& line, const TableFormat& format,
                            const TableRequest& request, const std::vector<Column>& columns) {
  const Fields fields = fields_of(line, format.separator);
  for (const std::string& wanted : request.columns) {
    const std::size_t number = column_number(wanted);
    if ((number == 0 || number > format.width) && std::ranges::count(fields, wanted) > 0)
      return true;
  }
  if (fields.size() == 1) return format.width > 1 && is_whole(fields[0]);  // a count of the rows
  return format.fits(fields) && columns[0].numeric && !stands_for_number(fields[0]) &&
         std::ranges::all_of(
             fields, [](auto field) { return is_whole(field) || !stands_for_number(field); });
}

// Labels 0, 1, ... above rows that all have decimals may be pandas' header, or may be data.
bool could_be_labels(const Lines& from_first, char separator) {
  const Fields fields = fields_of(*from_first[0], separator);
  for (std::size_t c = 0; c < fields.size(); ++c) {
    if (fields[c] != std::to_string(c)) return false;
  }
  return from_first.size() > 1 &&
         std::all_of(from_first.begin() + 1, from_first.end(), [&](const Line* row) {
           return std::ranges::none_of(fields_of(*row, separator), is_whole);
         });
}

// Titles may hold numbers or nothing, so such a line is a row only if no header follows it.
const Line* find_first_row(const Lines& content, const TableFormat& format,
                           const TableRequest& request, const std::vector<Column>& columns,
                           const LineReader& file) {
  if (request.header) {
    if (*request.header && content.size() == 1)
      file.fail(content[0]->number, "no row follows the header");
    return content[*request.header ? 1 : 0];
  }
  const Line* mixed = nullptr;
  bool has_header = false;
  for (const Line* line : content) {
    Kind kind = kind_of(*line, format, columns);
    if (kind != Kind::text && !has_header &&
        is_header_with_numbers(*line, format, request, columns))
      kind = Kind::text;
    has_header =
        has_header || (kind == Kind::text && format.fits(fields_of(*line, format.separator)));
    if (kind == Kind::numbers && mixed == nullptr) return line;
    if (kind == Kind::numbers) break;
    mixed = kind == Kind::text ? nullptr : mixed != nullptr ? mixed : line;
  }
  if (mixed == nullptr)
    file.fail(content.back()->number,
              fmt::format("{} is not a row of numbers, and none comes before it",
                          shown(content.back()->text)));
  if (kind_of(*mixed, format, columns) == Kind::missing) return mixed;
  file.fail(mixed->number, fmt::format("{} has both text and numbers. {}", shown(mixed->text),
                                       way_past_titles(request)));
}

// A header may be split otherwise than the rows, and may have no name over the index column.
Fields names_in(const Line& line, const TableFormat& format, bool nearest) {
  for (const std::size_t unnamed : {0, 1}) {
    for (const char separator : {format.separator, ' ', ',', ';', '\t'}) {
      Fields fields = fields_of(line, separator);
      fields.insert(fields.begin(), unnamed, "");
      const bool fits = separator == format.separator && separator != ' ' && unnamed == 0
                            ? fields.size() >= format.width
                            : fields.size() == format.width;
      if (fits && (nearest || unnamed == 0)) return fields;
    }
  }
  return {};
}

std::size_t find_column(const std::string& wanted, std::span<const Line> above,
                        const TableFormat& format, long row, const LineReader& file) {
  if (const std::size_t number = column_number(wanted); number >= 1 && number <= format.width)
    return number - 1;
  std::string names;
  std::string quoted;  // as a quoted field spells it
  for (const char c : wanted) quoted.append(c == '"' ? 2 : 1, c);
  // A header may be a comment, and may have a row of units below it.
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    if (format.width == 1 && trimmed(line->text) == wanted) return 0;
    const Fields fields = names_in(*line, format, line == above.rbegin());
    if (is_empty_row(*line) || fields.empty()) continue;
    const bool exact = std::ranges::count(fields, wanted) > 0;
    const auto is_wanted = [&](std::string_view name) {
      return exact ? name == wanted : lower_case(name) == lower_case(quoted);
    };
    const auto matches = std::ranges::count_if(fields, is_wanted);
    if (matches > 1)
      file.fail(line->number, fmt::format("{} columns are named {}. Choose one by its number",
                                          matches, shown(wanted)));
    const auto index =
        static_cast<std::size_t>(std::ranges::find_if(fields, is_wanted) - fields.begin());
    if (matches == 1 && index < format.width) return index;
    if (matches == 1) file.fail(row, fmt::format("the column {} is empty", shown(wanted)));
    if (names.empty()) names = ", named " + shown(line->text);
  }
  file.fail(row, fmt::format("there is no column {}. The columns are 1 to {}{}. If they are split "
                             "wrongly, give --separator",
                             shown(wanted), format.width, names));
}

}  // namespace

std::string way_past_titles(const TableRequest& request) {
  return request.takes_flags
             ? "If it is a header, give --header; if it is above the table, --skip LINES"
             : "If it is a title or a header, start it with #";
}

bool TableFormat::fits(const Fields& fields) const {
  return fields.size() >= width &&
         std::all_of(fields.begin() + static_cast<long>(std::min(full_width, fields.size())),
                     fields.end(), [](auto field) { return field.empty(); });
}

bool is_empty_row(const Line& line) {
  return line.text.find_first_not_of(" \t,;") == std::string::npos;
}

bool is_missing_row(const Line& line, const TableFormat& format) {
  return !line.is_comment && is_empty_row(line) && format.separator != ' ' && format.width > 1 &&
         format.fits(fields_of(line, format.separator));
}

TableFormat find_format(std::span<const Line> lines, const TableRequest& request,
                        const LineReader& file) {
  Lines content;
  for (const Line& line : lines) {
    if (!line.is_comment && !is_empty_row(line)) content.push_back(&line);
  }
  if (content.empty()) throw std::runtime_error(file.name() + " holds no numbers");
  // Titles come first, so the later half of the lines with digits show what a row is like.
  Lines rows;
  std::ranges::copy_if(content, std::back_inserter(rows), [](const Line* line) {
    return line->text.find_first_of("0123456789") != std::string::npos;
  });
  if (rows.empty()) rows = content;
  rows.erase(rows.begin(), rows.begin() + std::ssize(rows) / 2);

  TableFormat format;
  format.separator = find_separator(rows, content, request, file);
  format.decimal = request.decimal;
  const std::vector<Column> columns = survey_columns(rows, format.separator);
  format.full_width = format.width = columns.size();
  while (format.width > 1 && columns[format.width - 1].empty) --format.width;
  const Line* first = find_first_row(content, format, request, columns, file);
  format.first_row = first - lines.data();
  format.has_header = first != content.front();
  format.first_column_is_numeric = columns[0].numeric;
  if (!request.header && !format.has_header && request.takes_flags &&
      could_be_labels(content, format.separator)) {
    const std::string doubt =
        fmt::format("{} could be a row, or the labels of a header. Give --no-header or --header",
                    shown(first->text));
    if (format.width > 1) file.fail(first->number, doubt);
    format.note = fmt::format("line {} is taken for a row, but {}", first->number, doubt);
  }
  // Separators alone, between the header and the first numbers, are a row that is missing.
  while (format.has_header && format.first_row > 0 &&
         is_missing_row(lines[format.first_row - 1], format))
    --format.first_row;

  for (const std::string& wanted : request.columns)
    format.columns.push_back(
        find_column(wanted, lines.first(format.first_row), format, first->number, file));
  if (request.columns.empty()) {
    if (std::ranges::count(columns, false, &Column::empty) > 1) {
      file.fail(first->number, fmt::format("there are {} columns. Choose one with {} NAME or {} N",
                                           format.width, request.column_flag, request.column_flag));
    }
    format.columns.push_back(format.width - 1);
  }
  format.required_columns = format.columns.size();
  if (format.first_row > 0 && !request.optional_column.empty()) {
    const Fields names = names_in(lines[format.first_row - 1], format, true);
    const auto index =
        static_cast<std::size_t>(std::ranges::find(names, request.optional_column) - names.begin());
    if (index < std::min(names.size(), format.width) && format.width > 1)
      format.columns.push_back(index);
  }
  return format;
}

}  // namespace cweno::cli
