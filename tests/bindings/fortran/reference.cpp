// Lets the Fortran tests call the whole-call reference, through the module in reference.f90. It
// takes plain contiguous arrays, so that it shares nothing with how the module cweno reads them.
#include <algorithm>
#include <cweno/by_name.hpp>
#include <span>

#include "tests/reference/call.hpp"

namespace {

reference::Call call;
cweno::NamedOptions options;

}  // namespace

extern "C" {

void reference_begin(const char* scheme, bool single) {
  call = {.scheme = cweno::scheme_named(scheme), .single = single};
  options = {};
}

void reference_set_text(const char* name, const char* text) {
  options.set(name, text);
}

void reference_set_number(const char* name, double number) {
  options.set(name, number);
}

void reference_set_list(const char* name, const double* numbers, int count) {
  options.set(name, std::span(numbers, count));
}

// Fortran's first index is the fastest, so its shape is the reference's extents in reverse.
void reference_give(const char* name, const double* numbers, const int* shape, int rank) {
  reference::Array array{{std::reverse_iterator(shape + rank), std::reverse_iterator(shape)}};
  std::copy_n(numbers, array.numbers.size(), array.numbers.begin());
  call.inputs[name] = array;
}

// Returns whether the output has `count` numbers.
bool reference_take(const char* name, double* numbers, int count) {
  call.options = options.options();
  call.outputs = {name};
  const reference::Numbers found = reference::run(call).at(name).numbers;
  if (std::ssize(found) != count) return false;
  std::ranges::copy(found, numbers);
  return true;
}
}
