// The C API's rows of fluxes, with their counts as arguments. A compiler may leave out a call of a
// pure Fortran function whose result is not used, so the module calls these as subroutines.
#include "cweno/cweno.h"

// The arrays are those of cweno::FluxArrays, in order.
extern "C" void cweno_fortran_run_fluxes(const cweno_pencil* pencil, void* const* arrays,
                                         ptrdiff_t count, size_t* limited) {
  *limited = cweno_pencil_fluxes(pencil, arrays[0], arrays[1], arrays[2], arrays[3], arrays[4],
                                 arrays[5], count);
}

extern "C" void cweno_fortran_mark_unresolved(const cweno_pencil* pencil, void* const* arrays,
                                              unsigned char* unresolved, ptrdiff_t count,
                                              size_t* found) {
  *found = cweno_pencil_unresolved(pencil, arrays[0], unresolved, arrays[2], arrays[3], count);
}
