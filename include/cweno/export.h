/* Marks what a shared library exports. */
#pragma once

#ifdef __GNUC__
#define CWENO_API __attribute__((visibility("default")))
#else
#define CWENO_API
#endif
