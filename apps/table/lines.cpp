#include "apps/table/lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "apps/table/fields.hpp"

namespace cweno::cli {
namespace {

// Cuts off a comment that follows a space. Returns false if a quoted field is still open.
bool close_line(std::string& text, std::size_t from) {
  bool quoted = from > 0;
  for (std::size_t i = from; i < text.size(); ++i) {
    const char before = i == 0 ? ',' : text[i - 1];
    if (text[i] == '"' && (quoted || is_among(before, ",; \t\""))) quoted = !quoted;
    if (quoted || !is_among(text[i], "#!") || !is_among(before, " \t")) continue;
    const bool is_label = !is_among(text[i + 1], " \t") &&  // as in "probe #2" and "run #a"
                          (is_digit(text[i + 1]) || (i > 1 && is_letter(text[i - 2])));
    if (!is_label && !is_spreadsheet_error(&text[i])) text.resize(i - 1);
  }
  return !quoted;
}

}  // namespace

LineReader::LineReader(const std::string& path, long skip)
    : name(path == "-" ? "standard input" : path),
      file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb"), std::fclose) {
  if (!file_) throw fmt::system_error(errno, "cannot read {}", name);
  fill();
  if (text_.starts_with("\xFF\xFE") || text_.starts_with("\xFE\xFF")) {
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
      throw fmt::system_error(errno, "cannot convert {} from UTF-16, so save it as UTF-8", name);
    utf16_.reset(converter);
    std::swap(bytes_, text_);
    fill();
  }
  if (text_.starts_with("\xEF\xBB\xBF")) place_ = 3;
  for (std::string text; number_ < skip && append_line(text);) text.clear();
}

void LineReader::fail(long line, const std::string& cause) const {
  throw std::runtime_error(fmt::format("{}, line {}: {}", name, line, cause));
}

void LineReader::fill() {
  std::string block(max_line_bytes, 0);
  block.resize(std::fread(block.data(), 1, block.size(), file_.get()));
  if (std::ferror(file_.get()) != 0) throw fmt::system_error(errno, "cannot read {}", name);
  if (utf16_) {
    block.resize(2 * bytes_.append(block).size());
    char *from = bytes_.data(), *to = block.data();
    std::size_t left = bytes_.size(), room = block.size();
    iconv(utf16_.get(), &from, &left, &to, &room);
    if (left > (std::feof(file_.get()) != 0 ? 0U : 3U))
      throw std::runtime_error(name + " holds damaged UTF-16");
    bytes_.erase(0, bytes_.size() - left);
    block.resize(block.size() - room);
  }
  text_.erase(0, std::exchange(place_, 0)).append(block);
}

bool LineReader::append_line(std::string& text) {
  while (text_.size() - place_ < max_line_bytes + 4 && std::feof(file_.get()) == 0) fill();
  if (place_ == text_.size()) return false;
  const std::size_t end = std::find_if(&text_[place_], &text_[text_.size()],
                                       [](char c) { return c == '\n' || c == '\r' || c == 0; }) -
                          text_.data();
  text.append(text_, place_, end - place_);
  if (end < text_.size() && text_[end] == 0)
    fail(number_ + 1, "it holds a zero byte, so this is not a text file");
  if (end - place_ > max_line_bytes)
    fail(number_ + 1, fmt::format("it is longer than the limit of {} bytes", max_line_bytes));
  place_ = std::min(end + (text_.compare(end, 2, "\r\n") == 0 ? 2 : 1), text_.size());
  ++number_;
  return true;
}

bool LineReader::next(Line& line) {
  std::string& text = line.text;
  text.clear();
  line.number = number_ + 1;
  if (!append_line(text)) return false;
  const std::string_view rest = trimmed(text);
  line.is_comment = rest.starts_with("//") ||
                    (!rest.empty() && is_among(rest[0], "#%!") && !is_spreadsheet_error(rest));
  line.is_lone_rule = rest.size() > 2 && rest.find_first_not_of('#') == std::string_view::npos &&
                      !after_comment_ && text_[place_] != '#';
  after_comment_ = line.is_comment;
  if (line.is_comment) text.erase(0, text.find_first_not_of("#%!/ \t"));
  for (std::size_t from = 0; !line.is_comment && !close_line(text, from);) {
    from = (text += ' ').size();
    if (from > max_line_bytes || !append_line(text))
      fail(line.number, "a quote opens here and never closes");
  }
  return true;
}

}  // namespace cweno::cli
