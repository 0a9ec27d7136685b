// Checks a choice that a user made by name or by enumerator, for the library and the apps.
#pragma once

#include <iterator>
#include <string>
#include <string_view>

#include "cweno/detail/misuse.hpp"

namespace cweno::detail {

// Returns the index of `name` among `names`, or throws an error that lists them.
template <class Names>
int index_named(const char* what, std::string_view name, const Names& names) {
  std::string choices;
  for (int k = 0; k < std::ssize(names); ++k) {
    if (name == names[k]) return k;
    choices.append(k == 0 ? "" : ", ").append(names[k]);
  }
  misuse(what, " is \"", name, "\", but must be one of: ", choices);
}

// Returns the value of an enumerator, or throws if a cast has put it outside 0 to count - 1.
template <class Enum>
int checked_index(const char* what, Enum value, int count) {
  const int index = static_cast<int>(value);
  if (index < 0 || index >= count)
    misuse(what, " is ", index, ", but must be from 0 to ", count - 1);
  return index;
}

}  // namespace cweno::detail
