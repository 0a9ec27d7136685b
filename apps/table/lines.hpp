// The lines of a text file, whatever their endings.
#pragma once

#include <iconv.h>

#include <cstdio>
#include <memory>
#include <string>
#include <type_traits>

namespace cweno::cli {

inline constexpr std::size_t max_line_bytes = 1 << 20;

struct Line {
  long number = 0;
  std::string text;           // without its comment
  bool is_comment = false;    // then `text` is the comment, without its mark
  bool is_lone_rule = false;  // hashes alone, as a spreadsheet also shows a number that is too wide
};

class LineReader {
 public:
  // "-" is standard input.
  LineReader(const std::string& path, long skip);

  // A quoted field may hold line breaks; the line then has the number of its start.
  bool next(Line& line);

  [[noreturn]] void fail(long line, const std::string& cause) const;

  const std::string name;

 private:
  void fill();
  bool append_line(std::string& text);

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  // iconv_t is void* with glibc, and a pointer to a struct on macOS and FreeBSD.
  std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> utf16_{nullptr, iconv_close};
  std::string bytes_, text_;  // read but not decoded, and decoded
  std::size_t place_ = 0;     // in the text
  long number_ = 0;
  bool after_comment_ = false;
};

}  // namespace cweno::cli
