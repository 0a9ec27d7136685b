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

// The descriptor that a path such as /dev/stderr stands for, or -1. Opening it anew would lose its
// place in the file, and that the shell appends to it.
int descriptor_named(fs::path path) {
  for (int hops = 0; hops < 40; ++hops, path = path.parent_path() / fs::read_symlink(path)) {
    const std::string name = path.filename();
    if (!name.empty() && name.size() < 9 &&
        name.find_first_not_of("0123456789") == std::string::npos &&
        same_file(path.parent_path(), "/dev/fd"))
      return std::stoi(name);
    if (std::error_code ignored; !fs::is_symlink(path, ignored)) break;
  }
  return -1;
}

}  // namespace

void reserve_standard_streams() {
  // Input and output are opened the wrong way, so that using them still fails. Notes are dropped.
  for (int stream = 0; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0)
      open("/dev/null", stream == STDOUT_FILENO ? O_RDONLY : O_WRONLY);
  }
}

Output::Output(const std::string& path, const std::vector<std::string>& inputs) {
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is an error like a full disk
  if (path.empty() || path == "-") return;
  name_ = path;
  if (const int given = descriptor_named(path); given >= 0) {
    descriptor_ = dup(given);
    if (descriptor_ < 0) fail();
    return;
  }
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
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGQUIT, SIGXCPU, SIGUSR1, SIGUSR2,
                           SIGALRM, SIGVTALRM, SIGABRT, SIGBUS, SIGSEGV}) {
    if (std::signal(signal, remove_temporary_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  if (exists && fchown(descriptor_, old.st_uid, old.st_gid) != 0)
    fmt::print(stderr, "{}: its replacement cannot keep its owner and group\n", path);
  if (exists && old.st_nlink > 1)
    fmt::print(stderr, "{}: it is replaced, and its other hard links keep the old contents\n",
               path);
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
