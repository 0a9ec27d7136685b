/* Stands in for the header of macOS 14 and FreeBSD, where iconv_t points at a struct. .ci/run
 * compiles the table reader against it. */
#pragma once

#include <stddef.h>

typedef struct opaque_converter* iconv_t;

iconv_t iconv_open(const char* to, const char* from);
size_t iconv(iconv_t converter, char** from, size_t* left, char** to, size_t* room);
int iconv_close(iconv_t converter);
