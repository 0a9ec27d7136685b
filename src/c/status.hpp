// The one place where exceptions become status codes.
#pragma once

#include <cstdio>
#include <new>

#include "cweno/cweno.h"
#include "cweno/detail/misuse.hpp"

namespace cweno::c {

inline thread_local char last_error[512] = "";

template <class Call>
int guarded(const Call& call) noexcept {
  const auto fail = [](int status, const char* message) {
    std::snprintf(last_error, sizeof last_error, "%s", message);
    return status;
  };
  try {
    call();
    return CWENO_OK;
  } catch (const std::invalid_argument& error) {
    return fail(CWENO_INVALID_ARGUMENT, error.what());
  } catch (const std::bad_alloc&) {
    return fail(CWENO_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return fail(CWENO_SYSTEM_ERROR, error.what());
  }
}

template <class T>
T* required(const char* name, T* pointer) {
  if (pointer == nullptr) detail::misuse(name, " is a null pointer, but must be given");
  return pointer;
}

}  // namespace cweno::c
