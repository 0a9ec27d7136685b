// The problems that main.cpp runs. Each says how it starts, and judges its own result.
#pragma once

#include <string_view>

#include "mesh.hpp"

struct Problem {
  int dimensions;
  State (*initial)(double x, double y, double z);
  double cfl;  // on each axis
  double end;  // the time
  bool smooth;
  // Prints what the problem measures, and returns whether that is as it should be. It is null where
  // the gas has only to stay positive.
  bool (*judge)(const Mesh& mesh);
};

// Null for an unknown name.
const Problem* problem_named(std::string_view name);
