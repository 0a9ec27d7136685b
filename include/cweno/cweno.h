/* The C API. No function throws, aborts or prints: each returns a status, and leaves a message for
 * cweno_last_error. Arguments mean what they do in cweno.hpp. */
#pragma once

#include <stddef.h>

#include "cweno/export.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CWENO_OK = 0, CWENO_INVALID_ARGUMENT = 1, CWENO_OUT_OF_MEMORY = 2, CWENO_SYSTEM_ERROR = 3 };
enum { CWENO_DOUBLE = 0, CWENO_FLOAT = 1, CWENO_BYTE = 2 };

typedef struct cweno_options cweno_options;
typedef struct cweno_plan cweno_plan;
typedef struct cweno_pool cweno_pool;

/* A view of the caller's array. Strides count elements. Rank 0 means that it is not given. */
typedef struct cweno_block {
  void* data;
  int type;
  int rank;
  ptrdiff_t extents[5];
  ptrdiff_t strides[5];
} cweno_block;

/* Zero it, then fill in those that you want. `limited` has the type CWENO_BYTE. */
typedef struct cweno_outputs {
  cweno_block lower, upper, below, above, coefficients, values, theta, limited;
} cweno_outputs;

/* An array of a call, for cweno_run_named. */
typedef struct cweno_named_block {
  const char* name;
  cweno_block block;
} cweno_named_block;

CWENO_API const char* cweno_version(void);
/* The message of this thread's last failed call. */
CWENO_API const char* cweno_last_error(void);

CWENO_API int cweno_options_create(cweno_options** options);
CWENO_API void cweno_options_destroy(cweno_options* options);
/* The manual lists the options. Use the function for the type that each takes. */
CWENO_API int cweno_options_set_text(cweno_options* options, const char* name, const char* value);
CWENO_API int cweno_options_set_number(cweno_options* options, const char* name, double value);
CWENO_API int cweno_options_set_array(cweno_options* options, const char* name,
                                      const double* values, size_t count);

/* `type` is CWENO_DOUBLE or CWENO_FLOAT. `options` may be NULL, and may be destroyed afterwards. */
CWENO_API int cweno_plan_create(cweno_plan** plan, const char* scheme, int type,
                                const cweno_options* options);
CWENO_API void cweno_plan_destroy(cweno_plan* plan);
/* Both return -1 for NULL. */
CWENO_API int cweno_plan_radius(const cweno_plan* plan);
CWENO_API int cweno_plan_ghosts(const cweno_plan* plan);

/* 0 threads means one for each usable core. */
CWENO_API int cweno_pool_create(cweno_pool** pool, int threads);
CWENO_API void cweno_pool_destroy(cweno_pool* pool);

/* Below, `pool` and `limited` may be NULL. A line of `count` averages gives count - 2 ghosts faces
 * of each kind. */
CWENO_API int cweno_faces(const cweno_plan* plan, cweno_pool* pool, const double* averages,
                          size_t count, double* lower, double* upper);
CWENO_API int cweno_faces_float(const cweno_plan* plan, cweno_pool* pool, const float* averages,
                                size_t count, float* lower, float* upper);
CWENO_API int cweno_run(const cweno_plan* plan, cweno_pool* pool, const cweno_block* averages,
                        int axis, const cweno_outputs* outputs, size_t* limited);
/* The general call: `blocks` holds "averages", and any other inputs and outputs by their names. */
CWENO_API int cweno_run_named(const cweno_plan* plan, cweno_pool* pool, int axis,
                              const cweno_named_block* blocks, size_t count, size_t* limited);
CWENO_API int cweno_run_named_gas(const cweno_plan* plan, cweno_pool* pool, int axis, double gamma,
                                  int normal, const cweno_named_block* blocks, size_t count,
                                  size_t* limited);
CWENO_API int cweno_characteristic(const cweno_plan* plan, cweno_pool* pool,
                                   const cweno_block* averages, int axis, const cweno_block* left,
                                   const cweno_block* right, const cweno_outputs* outputs);
CWENO_API int cweno_ideal_gas(const cweno_plan* plan, cweno_pool* pool, const cweno_block* averages,
                              int axis, double gamma, int normal, const cweno_outputs* outputs);
CWENO_API int cweno_fill_ghosts(const cweno_block* block, int axis, int ghosts, const char* rule);

#ifdef __cplusplus
}
#endif
