// Reads the CPU quota of the process's control groups.
#include "src/pool/quota.hpp"

#include <algorithm>
#include <fstream>

namespace cweno::detail {
namespace {

// Version 2 has "quota period" in one file, or "max period"; version 1 has two files, and -1.
std::optional<double> quota_in(const std::string& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group + "/cpu.max") >> quota >> period)) {
    std::ifstream(group + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(group + "/cpu.cfs_period_us") >> period;
  }
  if (quota > 0 && period > 0) return quota / period;
  return std::nullopt;
}

}  // namespace

std::optional<int> cpu_quota(const std::string& root) {
  std::optional<int> least;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    const std::string mount =
        root + (controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
    // Each ancestor's limit applies too. In a container, only the root may be visible.
    for (;; path.resize(path.rfind('/'))) {
      if (const auto quota = quota_in(mount + path)) {
        const int cpus = static_cast<int>(std::clamp(*quota, 1.0, 1e6));
        least = std::min(least.value_or(cpus), cpus);
      }
      if (path.find('/') == std::string::npos) break;
    }
  }
  return least;
}

}  // namespace cweno::detail
