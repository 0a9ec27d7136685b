#include "apps/table/lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace cweno::cli {
namespace {

// A spreadsheet's error value, such as #N/A, is a bad row and not a comment.
bool is_spreadsheet_error(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(",;\t "));
  // Their names differ by language, and a number too wide for its cell is shown as ########.
  const bool is_name = word.size() > 3 && (word.back() == '!' || word.back() == '?') &&
                       std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; });
  const bool is_wide = word.size() > 2 && word.find_first_not_of('#') == std::string_view::npos &&
                       text.size() > word.size() && text[word.size()] != ' ';
  return is_name || is_wide || word.starts_with("#N/A") || word == "#NV" ||
         word.starts_with("#DIV/0");
}

// Cuts off a comment that follows a space. Returns false if a quoted field is still open.
bool close_line(std::string& text, std::size_t from, bool quoted) {
  for (std::size_t i = from; i < text.size(); ++i) {
    const char before = i == 0 ? ' ' : text[i - 1];
    if (text[i] == '"' &&
        (quoted || std::string_view(",; \t\"").find(before) != std::string_view::npos))
      quoted = !quoted;
    const bool mark = text[i] == '#' || text[i] == '!';
    // "probe #2" and "run #a" are labels. A comment follows a number, or starts with a space.
    const bool label = i > 1 && i + 1 < text.size() && text[i + 1] != ' ' &&
                       (std::isdigit(static_cast<unsigned char>(text[i + 1])) != 0 ||
                        std::isalpha(static_cast<unsigned char>(text[i - 2])) != 0);
    if (!quoted && mark && !label && i > 0 && (before == ' ' || before == '\t') &&
        !is_spreadsheet_error(&text[i]))
      text.resize(i - 1);
  }
  return !quoted;
}

}  // namespace

LineReader::LineReader(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb"), std::fclose) {
  if (!file_)
    throw std::runtime_error(fmt::format("cannot read {}: {}", name_, std::strerror(errno)));
  std::string start;
  const auto take = [&] {
    if (const int c = raw_byte(); c != EOF) start += static_cast<char>(c);
  };
  take();
  take();
  if (start == "\xEF\xBB") take();
  if (start == "\xFF\xFE")
    encoding_ = Encoding::utf16_little;
  else if (start == "\xFE\xFF")
    encoding_ = Encoding::utf16_big;
  else if (start != "\xEF\xBB\xBF")
    pending_.assign(start.rbegin(), start.rend());
}

void LineReader::fail(long line, const std::string& cause) const {
  throw std::runtime_error(fmt::format("{}, line {}: {}", name_, line, cause));
}

int LineReader::raw_byte() {
  const int c = getc_unlocked(file_.get());
  if (c == EOF && std::ferror(file_.get()) != 0)
    throw std::runtime_error(fmt::format("cannot read {}: {}", name_, std::strerror(errno)));
  return c;
}

// The next byte, as UTF-8.
int LineReader::byte() {
  if (!pending_.empty()) {
    const auto c = static_cast<unsigned char>(pending_.back());
    pending_.pop_back();
    return c;
  }
  const int first = raw_byte();
  if (encoding_ == Encoding::bytes || first == EOF) return first;
  const int second = raw_byte();
  if (second == EOF) fail(number_ + 1, "the file ends in the middle of a UTF-16 character");
  const int unit = encoding_ == Encoding::utf16_little ? second << 8 | first : first << 8 | second;
  if (unit < 0x80) return unit;
  pending_ += static_cast<char>(0x80 | (unit & 0x3F));
  if (unit < 0x800) return 0xC0 | unit >> 6;
  pending_ += static_cast<char>(0x80 | (unit >> 6 & 0x3F));
  return 0xE0 | unit >> 12;
}

bool LineReader::append_physical_line(std::string& text, long start) {
  int c = byte();
  if (std::exchange(after_return_, false) && c == '\n') c = byte();
  if (c == EOF) return false;
  for (; c != EOF && c != '\n' && c != '\r'; c = byte()) {
    if (c == 0) fail(number_ + 1, "it holds a zero byte, so this is not a text file");
    if (text.size() >= max_line_bytes)
      fail(start, fmt::format("{} longer than the limit of {} bytes",
                              start > number_ ? "it is" : "a quote opens a field", max_line_bytes));
    text += static_cast<char>(c);
  }
  after_return_ = c == '\r';
  ++number_;
  return true;
}

void LineReader::skip(long lines) {
  for (std::string text; number_ < lines && append_physical_line(text, number_ + 1);) text.clear();
}

bool LineReader::next(Line& line) {
  std::string& text = line.text;
  text.clear();
  line.number = number_ + 1;
  if (!append_physical_line(text, line.number)) return false;
  const std::string_view rest =
      std::string_view(text).substr(std::min(text.find_first_not_of(" \t"), text.size()));

  line.is_comment = (rest.starts_with('#') && !is_spreadsheet_error(rest)) ||
                    rest.starts_with('%') || rest.starts_with('!') || rest.starts_with("//");
  line.is_hashes = rest.size() > 2 && rest.find_first_not_of('#') == std::string_view::npos;
  if (line.is_comment) {
    text.erase(0, text.find_first_not_of("#%!/ \t"));
    return true;
  }
  for (std::size_t from = 0; !close_line(text, from, from > 0);) {
    text += ' ';
    from = text.size();
    if (text.size() > max_line_bytes || !append_physical_line(text, line.number))
      fail(line.number, "a quote opens here and never closes");
  }
  return true;
}

}  // namespace cweno::cli
