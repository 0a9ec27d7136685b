#include "src/c/options.hpp"

#include <cmath>

#include "src/c/status.hpp"
#include "src/named.hpp"

namespace {

using cweno::Options;
using cweno::Samples;
using cweno::c::guarded;
using cweno::c::required;

int whole(const char* name, double value) {
  if (!(std::abs(value) < 1e9) || value != std::floor(value))
    cweno::detail::misuse(name, " is ", value, ", but must be a whole number");
  return static_cast<int>(value);
}

template <class Value>
struct Setter {
  std::string_view name;
  void (*set)(Options&, Value);

  operator std::string_view() const { return name; }
};

constexpr Setter<std::string_view> texts[] = {
    {"weights",
     [](Options& o, auto v) { o.weights.is_paper = cweno::detail::weights_named(v).is_paper; }},
    {"boundary", [](Options& o, auto v) { o.boundary = cweno::boundary_named(v); }},
    {"isa", [](Options& o, auto v) { o.isa = cweno::isa_named(v); }},
};

constexpr Setter<double> numbers[] = {
    {"dx", [](Options& o, double v) { o.weights.dx = v; }},
    {"length_scale", [](Options& o, double v) { o.weights.length_scale = v; }},
    {"value_scale", [](Options& o, double v) { o.weights.value_scale = v; }},
    {"m", [](Options& o, double v) { o.weights.m = v; }},
    {"l", [](Options& o, double v) { o.weights.l = whole("l", v); }},
    {"r", [](Options& o, double v) { o.weights.r = v; }},
    {"epsilon", [](Options& o, double v) { o.weights.epsilon = v; }},
    {"floor", [](Options& o, double v) { o.floor = v; }},
    {"ceiling", [](Options& o, double v) { o.ceiling = v; }},
    {"gauss", [](Options& o, double v) { o.samples = Samples::gauss(whole("gauss", v)); }},
    {"parts", [](Options& o, double v) { o.samples = Samples::parts(whole("parts", v)); }},
};

constexpr Setter<std::span<const double>> arrays[] = {
    {"edges", [](Options& o, auto v) { o.edges.assign(v.begin(), v.end()); }},
    {"at",
     [](Options& o, auto v) {
       o.samples = Samples::at({v.begin(), v.end()});
     }},
    {"linear", [](Options& o, auto v) { o.weights.linear.assign(v.begin(), v.end()); }},
};

template <class Setters, class Value>
void set(const Setters& setters, cweno_options* options, const char* name, Value value) {
  setters[cweno::detail::index_named("name", required("name", name), setters)].set(
      *required("options", options), value);
}

}  // namespace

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
  return guarded([&] { set(texts, options, name, required("value", value)); });
}

int cweno_options_set_number(cweno_options* options, const char* name, double value) {
  return guarded([&] { set(numbers, options, name, value); });
}

int cweno_options_set_array(cweno_options* options, const char* name, const double* values,
                            size_t count) {
  return guarded([&] {
    if (count == 0 || count > PTRDIFF_MAX / sizeof(double))
      cweno::detail::misuse("count is ", count, ", but must be at least 1 and fit in memory");
    set(arrays, options, name, std::span(required("values", values), count));
  });
}
