#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

namespace cweno::cli {

// If one is closed, the next file to be opened would take its place.
void reserve_standard_streams();

// Standard output, or a file that appears whole or not at all.
class Output {
 public:
  // An empty path or "-" is standard output. The file must not be one of `inputs`.
  explicit Output(const std::string& path = "", const std::vector<std::string>& inputs = {});
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  template <class... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    fmt::format_to(fmt::appender(buffer_), format, std::forward<Args>(args)...);
    if (buffer_.size() >= 1 << 16) flush();
  }

  // Until this returns, an older file of the name is as it was.
  void finish();

 private:
  void flush();
  [[noreturn]] void fail() const;

  std::string name_ = "standard output";
  std::string target_;  // empty unless a temporary file stands in for it
  int descriptor_ = 1;
  fmt::memory_buffer buffer_;
};

}  // namespace cweno::cli
