// The commands, as main.cpp calls them once it has parsed their arguments.
#pragma once

#include "apps/solver/request.hpp"
#include "apps/table/format.hpp"

#include "cweno/by_name.hpp"

namespace cweno::cli {

struct SchemeArguments {
  std::string scheme = "cwz753";
  NamedOptions options;
};

struct ReconstructArguments : SchemeArguments {
  std::string file;
  std::string output;
  std::string precision = "double";
  std::string edges;
  std::optional<std::string> column, edges_column;
  Decimal decimal = Decimal::unknown;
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
