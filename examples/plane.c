/* The states on both sides of every y face of a plane, from C. */
#include <cweno/cweno.h>
#include <math.h>
#include <stdio.h>

enum { NX = 20, NY = 10, GHOSTS = 4 };

int main(void) {
  double u[NY + 2 * GHOSTS][NX];
  double below[NY + 1][NX];
  double above[NY + 1][NX];
  for (int j = -GHOSTS; j < NY + GHOSTS; ++j) {
    for (int i = 0; i < NX; ++i)
      u[j + GHOSTS][i] = i + j * j + j + 1.0 / 3; /* averages of i + y^2 */
  }

  const cweno_block averages = {u, CWENO_DOUBLE, 2, {NY + 2 * GHOSTS, NX}, {NX, 1}};
  const cweno_outputs outputs = {.below = {below, CWENO_DOUBLE, 2, {NY + 1, NX}, {NX, 1}},
                                 .above = {above, CWENO_DOUBLE, 2, {NY + 1, NX}, {NX, 1}}};
  cweno_plan* plan = NULL;
  int status = cweno_plan_create(&plan, "cwz753", CWENO_DOUBLE, NULL);
  if (status == CWENO_OK) status = cweno_run(plan, NULL, &averages, 0, &outputs, NULL);
  cweno_plan_destroy(plan);
  if (status != CWENO_OK) {
    puts(cweno_last_error());
    return 1;
  }
  printf("at i = 2, y = 3: %g below the face and %g above it\n", below[3][2], above[3][2]);
  return fabs(below[3][2] - 11) + fabs(above[3][2] - 11) < 1e-12 ? 0 : 1;
}
