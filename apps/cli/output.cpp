#include "apps/cli/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>

namespace cweno::cli {
namespace {

namespace fs = std::filesystem;

char temporary[8192];

extern "C" void remove_temporary_and_die(int signal) {
  unlink(temporary);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

bool same_file(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored);
}

// Writing through a link keeps the link.
fs::path followed(fs::path path) {
  for (int hops = 0; hops < 40 && fs::is_symlink(path); ++hops)
    path = path.parent_path() / fs::read_symlink(path);
  return path;
}

}  // namespace

Output::Output(const std::string& path, const std::vector<std::string>& inputs) {
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is an error like a full disk
  if (path.empty() || path == "-" || path == "/dev/stdout") return;
  name_ = path;
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (!exists && errno != ENOENT) fail();
  if (exists && !S_ISREG(old.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY);
    if (descriptor_ < 0) fail();
    return;
  }
  for (const std::string& input : inputs) {
    if (same_file(path, input == "-" ? "/dev/stdin" : input))
      throw std::runtime_error(
          fmt::format("{} is an input, and --output would overwrite it", path));
  }
  if (exists && access(path.c_str(), W_OK) != 0) fail();

  const fs::path target = followed(path);
  *fmt::format_to_n(temporary, sizeof temporary - 1, "{}",
                    (target.parent_path() / ".cweno-XXXXXX").string())
       .out = '\0';
  descriptor_ = mkstemp(temporary);
  if (descriptor_ < 0) fail();
  target_ = target;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    if (std::signal(signal, remove_temporary_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  const mode_t mask = umask(0);
  umask(mask);
  fchmod(descriptor_, exists ? old.st_mode & 0777 : 0666 & ~mask);
}

Output::~Output() {
  if (descriptor_ != STDOUT_FILENO) close(descriptor_);
  if (!target_.empty()) unlink(temporary);
}

void Output::fail() const {
  throw std::runtime_error(fmt::format("cannot write {}: {}", name_, std::strerror(errno)));
}

void Output::flush() {
  for (std::size_t done = 0; done < buffer_.size();) {
    const ssize_t written = write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) done += written;
  }
  buffer_.clear();
}

void Output::finish() {
  flush();
  if (target_.empty()) return;
  // Some file systems report a full disk only now.
  if (fsync(descriptor_) != 0 || rename(temporary, target_.c_str()) != 0) fail();
  target_.clear();
}

}  // namespace cweno::cli
