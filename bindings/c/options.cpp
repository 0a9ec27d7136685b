#include "bindings/c/common.hpp"

using cweno::c::guarded;
using cweno::c::required;

int cweno_options_create(cweno_options** options) {
  return guarded([&] {
    *required("options", options) = nullptr;
    *options = new cweno_options;
  });
}

void cweno_options_destroy(cweno_options* options) {
  delete options;
}

int cweno_options_set_text(cweno_options* options, const char* name, const char* value) {
  return guarded(
      [&] { required("options", options)->set(required("name", name), required("value", value)); });
}

int cweno_options_set_number(cweno_options* options, const char* name, double value) {
  return guarded([&] { required("options", options)->set(required("name", name), value); });
}

int cweno_options_set_array(cweno_options* options, const char* name, const double* values,
                            size_t count) {
  return guarded([&] {
    if (count == 0 || count > PTRDIFF_MAX / sizeof(double))
      cweno::detail::misuse("count is ", count, ", but must be at least 1 and fit in memory");
    required("options", options)
        ->set(required("name", name), std::span(required("values", values), count));
  });
}
