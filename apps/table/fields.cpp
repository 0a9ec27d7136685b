#include "apps/table/fields.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace cweno::cli {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

void split(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  if (separator == ' ') line = trimmed(line);
  const auto ends_field = [&](char c) { return separator == ' ' ? is_blank(c) : c == separator; };
  for (std::size_t i = 0; i <= line.size(); ++i) {
    while (i < line.size() && is_blank(line[i]) && (separator != '\t' || line[i] == ' ')) ++i;
    const std::size_t start = i;
    const bool has_quotes = i < line.size() && line[i] == '"';
    for (bool quoted = false; i < line.size() && (quoted || !ends_field(line[i])); ++i) {
      if (has_quotes && line[i] == '"') quoted = !quoted;
    }
    std::string_view field = trimmed(line.substr(start, i - start));
    if (field.size() >= 2 && field.front() == field.back() &&
        (field.front() == '"' || field.front() == '\'')) {
      field = trimmed(field.substr(1, field.size() - 2));
    }
    fields.push_back(field);
  }
}

std::optional<double> parse_number(std::string_view field) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  // Some libraries lack from_chars for this. The command never leaves the C locale.
  const auto parse = [](std::string_view text) -> std::optional<double> {
    if (text.empty() || text.find_first_not_of("0123456789+-.eE") != std::string_view::npos)
      return std::nullopt;
    const std::string whole(text);
    char* end = nullptr;
    const double value = std::strtod(whole.c_str(), &end);  // underflow rounds to zero
    return *end == '\0' && std::isfinite(value) ? std::optional(value) : std::nullopt;
  };
  if (const auto plain = parse(field)) return plain;
  if (field.ends_with(',')) return std::nullopt;
  std::string text(field);
  for (char& c : text) c = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  // Fortran leaves out the letter before an exponent of three digits: 1.0-100.
  const std::size_t sign = text.find_last_of("+-");
  if (sign != std::string::npos && sign > 0 && sign + 4 == text.size() &&
      is_digit(text[sign - 1]) && text.find('.') < sign)
    text.insert(text.begin() + static_cast<long>(sign), 'e');
  return parse(text);
}

bool stands_for_number(std::string_view field) {
  const std::string word =
      lower_case(field.substr(std::min(field.find_first_not_of("+-"), field.size())));
  if (field.find("\xEF\xBC\x8E") != std::string_view::npos)
    return true;  // a full-width decimal point
  constexpr std::string_view missing[] = {"nan", "inf", "infinity", "n/a", "null", "none", "?"};
  if (field == "NA" || field == "-" || field.starts_with('#') || field.starts_with("****") ||
      word.starts_with("nan(") || std::ranges::find(missing, word) != std::end(missing))
    return true;
  if (std::ranges::none_of(field, is_digit)) return false;
  const auto strays = std::ranges::count_if(word, [](char c) {
    return !is_digit(c) && std::string_view(".,+-ed").find(c) == std::string_view::npos &&
           (c & 0xC0) != 0x80;
  });
  const bool starts_well = is_digit(word.front()) || word.front() == '.' ||
                           field.starts_with("\xE2\x88\x92");  // a Unicode minus
  // O.5 and l.5 are mistyped, and $1.5 has a unit, but u.1, x=0.5 and PM2.5 are names.
  const bool has_name = std::isalpha(static_cast<unsigned char>(word.front())) != 0 &&
                        std::string_view("OIl").find(field.front()) == std::string_view::npos;
  return (strays <= 2 && !has_name && (starts_well || word.find('.') != std::string::npos)) ||
         word.find(".#") != std::string::npos;
}

bool could_be_thousands(std::string_view field) {
  if (field.starts_with('-') || field.starts_with('+')) field.remove_prefix(1);
  const std::size_t comma = field.find(',');
  return comma >= 1 && comma <= 3 && field.front() != '0' && field.size() == comma + 4 &&
         std::ranges::all_of(field.substr(comma + 1), is_digit);
}

std::string shown(std::string_view text) {
  constexpr std::size_t most = 60;
  std::string result = "\"";
  for (const char c : text.substr(0, most))
    result += c == '\t' ? ' ' : static_cast<unsigned char>(c) < ' ' || c == '\x7F' ? '?' : c;
  return result + (text.size() > most ? "...\"" : "\"");
}

}  // namespace cweno::cli
