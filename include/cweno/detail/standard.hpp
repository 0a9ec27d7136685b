// Stops an older compiler with one line. After #error it would go on to every template.
#pragma once

#if __cplusplus < 202002L
#include "cweno's C++ headers need C++20. From older C++, include <cweno/cweno.h> and link cweno::c"
#endif
