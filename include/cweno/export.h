/* Marks what a shared library exports. */
#pragma once

#define CWENO_API __attribute__((visibility("default")))
