// A C++11 host: pencils through the C API, linked with cweno::c.
#include <cweno/cweno.h>

#include <cmath>
#include <cstdio>
#include <vector>

static_assert(__cplusplus == 201103L, "linking the library has raised the standard");

int main() {
  const std::ptrdiff_t n = 16;
  cweno_plan* plan = nullptr;
  cweno_pencil* pencil = nullptr;
  const cweno_pencil_shape rows_along_y = {n, 2, n, 7 * n, n, 0, 0, 0};
  const bool failed = cweno_plan_create(&plan, "lean7", CWENO_DOUBLE, nullptr) != CWENO_OK ||
                      cweno_pencil_create(&pencil, plan, &rows_along_y) != CWENO_OK;
  cweno_plan_destroy(plan);
  if (failed) return std::puts(cweno_last_error());

  std::vector<double> q;  // two fields of seven rows, which rise by 1 a row
  for (int row = 0; row < 14; ++row) q.insert(q.end(), n, row);
  std::vector<double> lower(2 * n), upper(2 * n);
  cweno_pencil_faces(pencil, &q[3 * n], lower.data(), upper.data(), -1, -1);
  cweno_pencil_destroy(pencil);
  std::printf("the faces of row 10 are %g and %g\n", lower[n], upper[n]);
  return std::abs(lower[0] - 2.5) + std::abs(upper[2 * n - 1] - 10.5) < 1e-12 ? 0 : 1;
}
