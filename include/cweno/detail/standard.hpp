// Every public C++ header includes this first, so that a compiler in an older mode stops with one
// line. It includes a file that does not exist, because after #error a compiler would go on to
// report every template.
#pragma once

#if __cplusplus < 202002L
#include "cweno's C++ headers need C++20. From older C++, include <cweno/cweno.h> and link cweno::c"
#endif
