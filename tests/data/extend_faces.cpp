// Prints the rows that faces.csv lacks, from tests/reference.
#include <cstdio>

#include "tests/support.hpp"

int main() {
  std::vector<double> u;
  for (const auto& row : test::data_file("field.csv")) u.push_back(std::stod(row[0]));
  const test::Csv stored = test::data_file("faces.csv");
  for (const cweno::SchemeInfo& scheme : cweno::all_schemes()) {
    if (!scheme.has_weights ||
        std::ranges::any_of(stored, [&](const auto& row) { return row[0] == scheme.name; }))
      continue;
    for (const bool paper : {true, false}) {
      for (int cell = 4; cell < 68; ++cell) {
        std::vector<reference::Real> stencil;
        for (int j = cell - scheme.radius; j <= cell + scheme.radius; ++j)
          stencil.push_back(u[std::clamp(j, 0, 71)]);
        const auto faces = reference::reconstruct(
            scheme.name, stencil,
            test::setting_of(paper ? cweno::Weights::paper(test::paper_dx) : cweno::Weights{}));
        std::printf("%s,%s,%d,%.17Lg,%.17Lg\n", scheme.name.data(), paper ? "paper" : "scale-free",
                    cell, faces.lower, faces.upper);
      }
    }
  }
}
