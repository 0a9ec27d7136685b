#include "apps/table/fields.hpp"

#include <algorithm>
#include <cmath>

namespace cweno::cli {
namespace {

constexpr auto nowhere = std::string_view::npos;

std::string_view after(std::string_view text, std::string_view leading) {
  return text.substr(std::min(text.find_first_not_of(leading), text.size()));
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  return after(text.substr(0, text.find_last_not_of(" \t") + 1), " \t");
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

Fields split(std::string_view line, char separator, Fields fields) {
  fields.clear();
  if (separator == ' ') line = trimmed(line);
  for (std::size_t i = 0; i <= line.size(); ++i) {
    while (i < line.size() && (line[i] == ' ' || (line[i] == '\t' && separator != '\t'))) ++i;
    const std::size_t start = i;
    for (bool quoted = false; i < line.size(); ++i) {
      if (line[i] == '"' && line[start] == '"') quoted = !quoted;
      if (!quoted && (line[i] == separator || (separator == ' ' && line[i] == '\t'))) break;
    }
    const std::string_view field = trimmed(line.substr(start, i - start));
    const bool has_quotes =
        field.size() >= 2 && field.front() == field.back() && is_among(field.front(), "\"'");
    fields.push_back(has_quotes ? trimmed(field.substr(1, field.size() - 2)) : field);
  }
  return fields;
}

std::optional<double> parse_number(std::string_view field) {
  if (field.empty() || field.ends_with(',') || !after(field, "0123456789+-.,eEdD").empty())
    return std::nullopt;
  std::string text(field);
  for (char& c : text) c = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  // Fortran leaves out the letter before an exponent of three digits: 1.0-100.
  const std::size_t sign = text.size() - 4;
  if (text.size() > 5 && is_among(text[sign], "+-") && is_digit(text[sign - 1]) &&
      text.find('.') < sign)
    text.insert(sign, 1, 'e');
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);  // the command never leaves the C locale
  return *end == '\0' && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

bool stands_for_number(std::string_view field) {
  const std::string word = lower_case(after(field, "+-"));
  const Fields missing{"nan", "inf", "infinity", "n/a", "null", "none", "?", ""};
  if (field == "NA" || is_among(word[0], "#*") || word.starts_with("nan(") ||
      std::ranges::count(missing, word) > 0 || word.find(".#") != nowhere ||
      word.find("\xEF\xBC\x8E") != nowhere /* a full-width point */)
    return true;
  // O.5 and l.5 are mistyped, and $1.5 has a unit, but u.1, x=0.5 and PM2.5 are names.
  const auto strays = std::ranges::count_if(
      word, [](char c) { return !is_among(c, "0123456789.,+-ed") && (c & 0xC0) != 0x80; });
  return strays <= 2 && std::ranges::any_of(word, is_digit) &&
         (!is_letter(word[0]) || (is_among(field[0], "OIl") && word[1] == '.'));
}

bool is_spreadsheet_error(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(",;\t "));
  if (word.size() < 3 || word[0] != '#') return false;
  if (after(word, "#").empty()) return text.size() > word.size() && text[word.size()] != ' ';
  return word == "#NV" || (word.find_first_of("/!?", 2) != nowhere &&
                           std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; }));
}

bool could_group_thousands(std::string_view field) {
  field = after(field, "+-");
  const std::size_t mark = field.find_first_of(".,");
  return mark >= 1 && mark <= 3 && field[0] != '0' && field.size() == mark + 4 &&
         is_whole(field.substr(mark + 1));
}

std::string shown(std::string_view text) {
  constexpr std::size_t most = 60;
  std::string result = "\"";
  for (const char c : text.substr(0, most))
    result += c == '\t' ? ' ' : std::iscntrl(static_cast<unsigned char>(c)) != 0 ? '?' : c;
  return result + (text.size() > most ? "...\"" : "\"");
}

}  // namespace cweno::cli
