// The commands, as main.cpp calls them once it has parsed their arguments.
#pragma once

#include "src/cli/layout.hpp"
#include "src/solver/request.hpp"

namespace cweno::cli {

struct SchemeArguments {
  std::string scheme = "cwz753";
  std::optional<std::string> weights;
  Weights parameters;
};

struct ReconstructArguments : SchemeArguments {
  std::string file;
  std::string output;
  std::string precision = "double";
  std::string boundary = "extend";
  std::string edges;
  std::optional<std::string> column, edges_column;
  Decimal decimal = Decimal::unknown;
  std::vector<double> at;
  std::optional<double> floor, ceiling;
  int threads = 1;
};

struct AccuracyArguments : SchemeArguments {
  std::string format = "table";
  std::string output;
};

struct RunArguments : solver::Request {
  std::string initial;
  TableRequest table;
  bool exact = false;
  std::string output;

  int threads = 1;
};

void reconstruct(const ReconstructArguments& arguments);
void accuracy(const AccuracyArguments& arguments);
void run(RunArguments arguments);

}  // namespace cweno::cli
