// Finds the table of kernels that cweno_add_kernels has built for an instruction set. Plans and the
// solver call this once, and then call through the table.
#pragma once

#include "built_isas.hpp"
#include "cweno/isa.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses)
#define CWENO_DECLARE_TABLE(isa, Type, name) extern "C" const Type cweno_##isa##_##name;
#define CWENO_RETURN_TABLE(isa, Type, name) \
  if (wanted == Isa::isa) return &cweno_##isa##_##name;

// Defines name_for(isa), which is null for an instruction set that was not built.
#define CWENO_DISPATCH(Type, name)                   \
  CWENO_BUILT_ISAS(CWENO_DECLARE_TABLE, Type, name)  \
  static const Type* name##_for(Isa wanted) {        \
    CWENO_BUILT_ISAS(CWENO_RETURN_TABLE, Type, name) \
    return nullptr;                                  \
  }

// Defines name_for<T>(isa) likewise, for a template with a table for each precision.
#define CWENO_DISPATCH_BOTH(Template, name)          \
  CWENO_DISPATCH(Template<double>, double_##name)    \
  CWENO_DISPATCH(Template<float>, float_##name)      \
  template <class T>                                 \
  static const Template<T>* name##_for(Isa wanted) { \
    if constexpr (sizeof(T) == sizeof(double))       \
      return double_##name##_for(wanted);            \
    else                                             \
      return float_##name##_for(wanted);             \
  }
// NOLINTEND(bugprone-macro-parentheses)
