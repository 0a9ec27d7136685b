// The commands, as main.cpp calls them once it has parsed their arguments.
#pragma once

#include "apps/solver/request.hpp"
#include "apps/table/table.hpp"
#include "cweno/by_name.hpp"

namespace cweno::cli {

struct SchemeArguments {
  std::string scheme = "cwz753";
  NamedOptions options;
};

// Of `reconstruct` and `remap`.
struct ColumnArguments : SchemeArguments {
  std::string file;
  std::string output;
  std::string precision = "double";
  std::string edges, widths, to, to_widths;  // files
  std::optional<std::string> coordinate;
  bool covered = false;
  std::optional<std::string> edges_column, to_column;
  TableRequest table;
  bool has_boundary = false;
  int threads = 1;
};

struct AccuracyArguments : SchemeArguments {
  std::string format = "table";
  std::string output;
  bool names_its_weights = false;  // otherwise a scheme that has weights takes the paper's
};

struct RunArguments : solver::Request {
  std::string initial;
  TableRequest table;
  bool exact = false;
  std::string output;

  int threads = 1;
};

void reconstruct(const ColumnArguments& arguments);
void remap(const ColumnArguments& arguments);
void accuracy(const AccuracyArguments& arguments);
void run(RunArguments arguments);

}  // namespace cweno::cli
