// Interleaved timing. A machine's speed drifts, so only times from the same rounds are compared.
#pragma once

#include <algorithm>
#include <chrono>
#include <map>

#include "bench/workloads.hpp"

namespace cweno::bench {

inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

using Works = std::map<std::string, Work>;

// Runs each in turn, round after round, and returns each one's least seconds per cell.
inline std::map<std::string, double> least_times(const Works& works, double seconds) {
  std::map<std::string, double> least;
  const double end = now() + seconds;
  for (int round = 0; round < 3 || now() < end; ++round) {
    for (const auto& [name, work] : works) {
      const int calls = static_cast<int>(std::max(1.0, 8192 / work.cells));
      if (calls > 1) work.run();  // brings its data back into the cache
      const double start = now();
      for (int call = 0; call < calls; ++call) work.run();
      const double time = (now() - start) / calls / work.cells;
      least[name] = round == 0 ? time : std::min(least[name], time);
    }
  }
  return least;
}

}  // namespace cweno::bench
