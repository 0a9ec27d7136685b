// Includes the API of the compiled library. The header-only form of the schemes is in cell.hpp.
#pragma once

#include "cweno/detail/standard.hpp"

#include "cweno/ghosts.hpp"
#include "cweno/pencil.hpp"
#include "cweno/reconstructor.hpp"
#include "cweno/thread_pool.hpp"

namespace cweno {

/// The library's version, as "major.minor.patch".
CWENO_API std::string_view version();

}  // namespace cweno
