/** \file
 * The C API, which also serves C++ before C++20. No function throws, aborts or prints. Unless it
 * says otherwise, each returns a status, and leaves a message for cweno_last_error. Arguments mean
 * what they do in cweno.hpp. A `pool` or a `limited` may be NULL. */
#pragma once

#include <stddef.h>

#include "cweno/arrays.h"
#include "cweno/export.h"

#ifdef __cplusplus
extern "C" {
#endif

/** What a function returns. */
enum {
  CWENO_OK = 0,               /**< success */
  CWENO_INVALID_ARGUMENT = 1, /**< misuse; no output was written */
  CWENO_OUT_OF_MEMORY = 2,    /**< an allocation failed */
  CWENO_SYSTEM_ERROR = 3      /**< the system refused something else, such as a thread */
};

/** The type of an array's elements. */
enum {
  CWENO_DOUBLE = 0, /**< double */
  CWENO_FLOAT = 1,  /**< float */
  CWENO_BYTE = 2    /**< unsigned char, for `limited` and `mask` */
};

typedef struct cweno_options cweno_options; /**< options, gathered by name */
typedef struct cweno_plan cweno_plan;       /**< a scheme and its options, checked once */
typedef struct cweno_pool cweno_pool;       /**< worker threads */
typedef struct cweno_pencil cweno_pencil;   /**< a plan for rows of one shape */

/** A view of the caller's array. */
typedef struct cweno_block {
  void* data;           /**< element (0, 0, ...) */
  int type;             /**< CWENO_DOUBLE, CWENO_FLOAT or CWENO_BYTE */
  int rank;             /**< 0 if the array is not given */
  ptrdiff_t extents[5]; /**< of each dimension */
  ptrdiff_t strides[5]; /**< in elements */
} cweno_block;

/** The arrays that a call writes. Zero the struct, then fill in those that you want. */
typedef struct cweno_outputs {
#define CWENO_OTHER(name, element, rows, extent, help) cweno_block name; /**< help */
#define CWENO_RESULT(name, NAME, element, rows, kind, help) CWENO_OTHER(name, , , , help)
  CWENO_OUTPUTS(CWENO_RESULT, CWENO_OTHER)
#undef CWENO_RESULT
#undef CWENO_OTHER
} cweno_outputs;

/** An array of a call. */
typedef struct cweno_named_block {
  const char* name;  /**< "averages", or that of a member of cweno::Inputs or cweno::Outputs */
  cweno_block block; /**< the array */
} cweno_named_block;

/** Returns "major.minor.patch". */
CWENO_API const char* cweno_version(void);
/** Returns the message of this thread's last failed call. */
CWENO_API const char* cweno_last_error(void);

/** Makes an empty set of options. The manual lists them, with their types. */
CWENO_API int cweno_options_create(cweno_options** options);
/** Frees the options, or does nothing for NULL. */
CWENO_API void cweno_options_destroy(cweno_options* options);
/** Sets an option that takes text. */
CWENO_API int cweno_options_set_text(cweno_options* options, const char* name, const char* value);
/** Sets an option that takes a number, an index, or a flag as 0 or 1. */
CWENO_API int cweno_options_set_number(cweno_options* options, const char* name, double value);
/** Sets an option that takes a list. */
CWENO_API int cweno_options_set_array(cweno_options* options, const char* name,
                                      const double* values, size_t count);

/** Makes a plan. `type` is CWENO_DOUBLE or CWENO_FLOAT. `options` may be NULL, and may be destroyed
 * afterwards. */
CWENO_API int cweno_plan_create(cweno_plan** plan, const char* scheme, int type,
                                const cweno_options* options);
/** Frees the plan, or does nothing for NULL. */
CWENO_API void cweno_plan_destroy(cweno_plan* plan);
/** Returns how many cells on each side a result depends on, or -1 for NULL. */
CWENO_API int cweno_plan_radius(const cweno_plan* plan);
/** Returns how many ghost cells the input has at its lower end, or -1 for NULL. */
CWENO_API int cweno_plan_ghosts(const cweno_plan* plan);
/** Returns the same for the upper end. */
CWENO_API int cweno_plan_upper_ghosts(const cweno_plan* plan);
/** Returns 1 if an option makes dimension 0 count the fields, else 0, or -1 for NULL. */
CWENO_API int cweno_plan_has_fields(const cweno_plan* plan);

/** Starts a pool of threads. 0 threads means one for each usable core. */
CWENO_API int cweno_pool_create(cweno_pool** pool, int threads);
/** Stops the threads, or does nothing for NULL. */
CWENO_API void cweno_pool_destroy(cweno_pool* pool);

/** Gives both faces of a line of `count` averages, less its ghost cells. */
CWENO_API int cweno_faces(const cweno_plan* plan, cweno_pool* pool, const double* averages,
                          size_t count, double* lower, double* upper);
/** The same for a plan of CWENO_FLOAT. */
CWENO_API int cweno_faces_float(const cweno_plan* plan, cweno_pool* pool, const float* averages,
                                size_t count, float* lower, float* upper);
/** Reconstructs along one axis of a block. `limited` gets how many cells a limit changed. */
CWENO_API int cweno_run(const cweno_plan* plan, cweno_pool* pool, const cweno_block* averages,
                        int axis, const cweno_outputs* outputs, size_t* limited);
/** The general call: `blocks` holds the averages, and any other inputs and outputs. */
CWENO_API int cweno_run_named(const cweno_plan* plan, cweno_pool* pool, int axis,
                              const cweno_named_block* blocks, size_t count, size_t* limited);
/** The same for a gas in conserved variables, in place of the plan's. */
CWENO_API int cweno_run_named_gas(const cweno_plan* plan, cweno_pool* pool, int axis, double gamma,
                                  int normal, const cweno_named_block* blocks, size_t count,
                                  size_t* limited);
/** Reconstructs in characteristic variables, from the host's eigenvectors. */
CWENO_API int cweno_characteristic(const cweno_plan* plan, cweno_pool* pool,
                                   const cweno_block* averages, int axis, const cweno_block* left,
                                   const cweno_block* right, const cweno_outputs* outputs);
/** Reconstructs in the characteristic variables of a gas, given in conserved ones. */
CWENO_API int cweno_ideal_gas(const cweno_plan* plan, cweno_pool* pool, const cweno_block* averages,
                              int axis, double gamma, int normal, const cweno_outputs* outputs);
/** Fills the ghost cells by the rule "extend", "periodic", "mirror" or "zero". */
CWENO_API int cweno_fill_ghosts(const cweno_block* block, int axis, int ghosts, const char* rule);
/** The same with a rule for each end, and `count` fields that a mirror negates. */
CWENO_API int cweno_fill_ends(const cweno_block* block, int axis, int ghosts, const char* lower,
                              const char* upper, const int* odd, size_t count);

/** Where a pencil's cells lie, as in cweno::PencilShape. Set the first three, and zero the unused.
 */
typedef struct cweno_pencil_shape {
  ptrdiff_t cells;          /**< in a row, at most */
  ptrdiff_t fields;         /**< from 1 to 256 */
  ptrdiff_t stencil_stride; /**< to the next cell of the axis */
  ptrdiff_t field_stride;   /**< from one field of the input to the next */
  ptrdiff_t output_stride;  /**< from one row of an output to the next */
  ptrdiff_t axis_cells;     /**< under a boundary rule, how many cells the axis has */
  int guides;               /**< how many fields the guide has */
  int eigenvectors;         /**< whether calls give them */
  ptrdiff_t face_stride;    /**< from one cell or face of an output to the next */
  ptrdiff_t speed_stride;   /**< fluxes: from one point to the next, if all fields have one speed */
} cweno_pencil_shape;

/** The places of the arrays of cweno_pencil_run, which are those of cweno::PencilArrays. */
enum {
  CWENO_AVERAGES, /**< the row's first cell */
#define CWENO_RESULT(name, NAME, element, rows, kind, help) CWENO_##NAME, /**< help */
  CWENO_OUTPUTS(CWENO_RESULT, CWENO_SKIP)
#undef CWENO_RESULT
      CWENO_GUIDE,   /**< input */
  CWENO_LEFT,        /**< input */
  CWENO_RIGHT,       /**< input */
  CWENO_WEIGHTS_FROM /**< input */
};

/** Checks a shape once. The plan may be destroyed afterwards. */
CWENO_API int cweno_pencil_create(cweno_pencil** pencil, const cweno_plan* plan,
                                  const cweno_pencil_shape* shape);
/** Frees the pencil, or does nothing for NULL. */
CWENO_API void cweno_pencil_destroy(cweno_pencil* pencil);
/** Both faces of a row. It checks nothing, not even the precision, and returns how many cells were
 * limited. A `count` and a `position` of -1 are the defaults of cweno::Pencil. */
CWENO_API size_t cweno_pencil_faces(const cweno_pencil* pencil, const double* first_cell,
                                    double* lower, double* upper, ptrdiff_t count,
                                    ptrdiff_t position);
/** The same for a plan of CWENO_FLOAT. */
CWENO_API size_t cweno_pencil_faces_float(const cweno_pencil* pencil, const float* first_cell,
                                          float* lower, float* upper, ptrdiff_t count,
                                          ptrdiff_t position);
/** The same for fields in separate arrays: each argument has a pointer for each field. */
CWENO_API size_t cweno_pencil_fields(const cweno_pencil* pencil, const double* const* first_cells,
                                     double* const* lower, double* const* upper, ptrdiff_t count,
                                     ptrdiff_t position);
/** The same for a plan of CWENO_FLOAT. */
CWENO_API size_t cweno_pencil_fields_float(const cweno_pencil* pencil,
                                           const float* const* first_cells, float* const* lower,
                                           float* const* upper, ptrdiff_t count,
                                           ptrdiff_t position);
/** The same for any outputs. `arrays` has `slots` pointers, from CWENO_AVERAGES on; NULL is not
 * wanted. */
CWENO_API size_t cweno_pencil_run(const cweno_pencil* pencil, void* const* arrays, size_t slots,
                                  ptrdiff_t count, ptrdiff_t position);
/** The same with no result, as a pure procedure of Fortran needs. */
CWENO_API void cweno_pencil_run_counted(const cweno_pencil* pencil, void* const* arrays,
                                        size_t slots, ptrdiff_t count, ptrdiff_t position,
                                        size_t* limited);

/** Checks the shape of a row of finite-difference fluxes once, as cweno::FluxPencil does. */
CWENO_API int cweno_flux_pencil_create(cweno_pencil** pencil, const cweno_plan* plan,
                                       const cweno_pencil_shape* shape);
/** A row of fluxes, from such a pencil. The arrays are those of cweno::FluxArrays, in the plan's
 * precision. For a gas the last four are NULL. It checks nothing, and returns how many faces were
 * limited. */
CWENO_API size_t cweno_pencil_fluxes(const cweno_pencil* pencil, const void* values, void* fluxes,
                                     const void* flux, const void* speed, const void* left,
                                     const void* right, ptrdiff_t count);
/** Sets a byte for each face of such a row: 1 if cweno_pencil_fluxes would read its eigenvectors,
 * and else 0. Returns how many are 1. */
CWENO_API size_t cweno_pencil_unresolved(const cweno_pencil* pencil, const void* values,
                                         unsigned char* unresolved, const void* flux,
                                         const void* speed, ptrdiff_t count);

#ifdef __cplusplus
}
#endif
