// What a user gets for the time: each scheme's error against its CPU time.
#pragma once

#include <vector>

namespace cweno::bench {

struct StudyRun {
  const char* problem;
  const char* scheme;
  int cells;
  double seconds;    // the least of three interleaved runs
  double error;      // the mean over the cells, of the first variable
  double overshoot;  // beyond the true solution's range within three cells
};

// All runs have scale-free weights, characteristic variables, and steps of order 7 at CFL 0.45.
std::vector<StudyRun> error_against_time();

}  // namespace cweno::bench
