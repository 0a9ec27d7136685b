#include <cweno/cweno.h>
#include <stdio.h>

/* A program that was compiled with these sizes hands them to a newer shared library. */
_Static_assert(sizeof(cweno_block) == 96 && sizeof(cweno_outputs) == 8 * 96, "the layout changed");

int main(void) {
  double u[7] = {1, 2, 3, 4, 5, 6, 7}, lower[7], upper[7], gas[3] = {1, 0.5, 3}, state[3];
  const double edges[8] = {0, 1, 2, 3, 4, 5, 6, 7};
  const cweno_block averages = {u, CWENO_DOUBLE, 1, {7}, {1}};
  const cweno_outputs faces = {.upper = {upper, CWENO_DOUBLE, 1, {7}, {1}}};
  const cweno_block one_cell = {gas, CWENO_DOUBLE, 2, {3, 1}, {1, 1}};
  const cweno_outputs states = {.lower = {state, CWENO_DOUBLE, 2, {3, 1}, {1, 1}}};
  cweno_options* options = NULL;
  cweno_plan* plan = NULL;
  cweno_plan* open = NULL;
  cweno_pool* pool = NULL;
  size_t limited = 0;
  const int failed = cweno_options_create(&options) || cweno_pool_create(&pool, 2) ||
                     cweno_options_set_text(options, "boundary", "extend") ||
                     cweno_plan_create(&open, "wao53", CWENO_DOUBLE, options) ||
                     cweno_options_set_text(options, "boundary", "one-sided") ||
                     cweno_options_set_number(options, "ceiling", 7.25) ||
                     cweno_options_set_array(options, "edges", edges, 8) ||
                     cweno_plan_create(&plan, "cwz753", CWENO_DOUBLE, options) ||
                     cweno_faces(plan, pool, u, 7, lower, upper) ||
                     cweno_run(plan, NULL, &averages, 0, &faces, &limited) ||
                     cweno_ideal_gas(open, NULL, &one_cell, 1, 1.4, 0, &states) ||
                     cweno_fill_ghosts(&averages, 0, 1, "periodic");
  if (failed) puts(cweno_last_error());
  cweno_options_destroy(options);
  cweno_plan_destroy(plan);
  cweno_plan_destroy(open);
  cweno_pool_destroy(pool);
  return failed || limited != 1 || lower[0] > 0.5001 || upper[6] != 7.25 || state[2] != 3 ||
         u[0] != 6;
}
