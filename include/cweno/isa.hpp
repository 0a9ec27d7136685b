/// \file
/// The instruction sets for which the kernels are compiled, and how a plan chooses among them.
#pragma once

#include "cweno/detail/standard.hpp"

#include <optional>
#include <string_view>
#include <vector>

#include "cweno/export.h"

namespace cweno {

/// An instruction set, or path. avx2 includes FMA.
enum class Isa { portable, sse2, avx, avx2, avx512, neon };

/// Returns the name of an instruction set, as CWENO_ISA spells it.
CWENO_API std::string_view name(Isa isa);
/// Returns the instruction set of that name, or throws std::invalid_argument with the known names.
CWENO_API Isa isa_named(std::string_view name);

/// The paths that this build holds and this CPU runs, fastest first.
CWENO_API std::vector<Isa> available_isas();

/// The path that a plan takes: the one asked for, else the one that the environment variable
/// CWENO_ISA names, else the fastest. Throws if it is not available.
CWENO_API Isa choose_isa(std::optional<Isa> wanted = std::nullopt);

}  // namespace cweno
