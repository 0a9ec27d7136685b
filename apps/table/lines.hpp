// The lines of a text file, in any of the encodings and line endings that editors save.
#pragma once

#include <cstdio>
#include <memory>

#include <string>

namespace cweno::cli {

inline constexpr std::size_t max_line_bytes = 1 << 20;

struct Line {
  long number = 0;
  std::string text;         // without its comment
  bool is_comment = false;  // then `text` is the comment, without its mark
  bool is_hashes = false;   // a rule, or a spreadsheet's number that was too wide
};

class LineReader {
 public:
  // "-" is standard input.
  explicit LineReader(const std::string& path);

  void skip(long lines);

  // A quoted field may hold line breaks; the line then has the number of its start.
  bool next(Line& line);

  [[noreturn]] void fail(long line, const std::string& cause) const;
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  enum class Encoding { bytes, utf16_little, utf16_big };

  int raw_byte();
  int byte();
  bool append_physical_line(std::string& text, long start);

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  Encoding encoding_ = Encoding::bytes;
  std::string pending_;  // bytes to return first, last one first
  long number_ = 0;
  bool after_return_ = false;
};

}  // namespace cweno::cli
