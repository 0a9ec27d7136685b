// What the C API's handles are, and the one place where exceptions become status codes.
#pragma once

#include <cstdio>
#include <new>
#include <variant>

#include "cweno/by_name.hpp"
#include "cweno/cweno.h"
#include "cweno/cweno.hpp"

struct cweno_options : cweno::NamedOptions {};

struct cweno_plan {
  std::variant<cweno::Reconstructor<double>, cweno::Reconstructor<float>> reconstructor;
};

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

inline ThreadPool* threads(cweno_pool* pool) {
  return reinterpret_cast<ThreadPool*>(pool);
}

template <class T>
constexpr int type_code = sizeof(T) == 1               ? CWENO_BYTE
                          : sizeof(T) == sizeof(float) ? CWENO_FLOAT
                                                       : CWENO_DOUBLE;

template <class T>
Block<T> view(const char* name, const cweno_block* given) {
  const cweno_block& block = *required(name, given);
  if (block.rank < 0 || block.rank > Shape::max_rank)
    detail::misuse(name, " has rank ", block.rank, ", but must have 0 to 5 dimensions");
  if (block.rank > 0 && block.type != type_code<T>) {
    detail::misuse(name, " has type ", block.type, ", but must have type ", type_code<T>,
                   " (0 is double, 1 float and 2 byte)");
  }
  Block<T> result(static_cast<T*>(block.data), {}, {});
  for (int d = 0; d < block.rank; ++d) {
    result.extents.push_back(block.extents[d]);
    result.strides.push_back(block.strides[d]);
  }
  return result;
}

template <class T>
void assign(const char* name, const cweno_block& given, Block<T>& block) {
  block = view<T>(name, &given);
}

inline void assign(const char* name, const cweno_block& given, GridBlock& grid) {
  grid = given.type == CWENO_FLOAT ? GridBlock(view<const float>(name, &given))
                                   : GridBlock(view<const double>(name, &given));
}

}  // namespace cweno::c
