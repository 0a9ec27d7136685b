// How many CPUs a container may use, for the default size of a pool.
#pragma once

#include <optional>
#include <string>

namespace cweno::detail {

// The whole CPUs that this process's control groups allow it, at least 1, if they set a limit.
// `root` goes before /proc and /sys.
std::optional<int> cpu_quota(const std::string& root = "");

}  // namespace cweno::detail
