/** \file
 * Every array of a call, once. The structs of C++, the names and slots of C, the arguments of
 * Fortran, Python's outputs and the manual's table all follow from these rows. */
#pragma once

// clang-format off
/** RESULT(name, NAME, element, rows, kind, help) is what the kernels give for each cell. `rows` is
 * its leading dimension: one, terms, samples or polynomials. `kind` says what projections and limits
 * do with it: it is a state, an expansion about the mean, a weight or a flag.
 * OTHER(name, element, rows, extent, help) is put together from those. Its extent along the axis is
 * that of the cells, the faces, faces_below, faces_above or layers. */
#define CWENO_OUTPUTS(RESULT, OTHER) \
  RESULT(lower, LOWER, real, one, state, "The value at each cell's lower face") \
  RESULT(upper, UPPER, real, one, state, "The value at each cell's upper face") \
  OTHER(below, real, one, faces_below, "The state below each of the n + 1 faces, which needs one more ghost cell") \
  OTHER(above, real, one, faces_above, "The state above each of them") \
  RESULT(coefficients, COEFFICIENTS, real, terms, expansion, "Those of the Legendre polynomials P_k(2x), along an extra first dimension") \
  RESULT(values, VALUES, real, samples, state, "The samples, up to 128, along an extra first dimension") \
  RESULT(theta, THETA, real, one, weight, "The share kept by the widest polynomial: exactly 1 where a lean scheme finds the cell resolved, and near 0 at a jump") \
  RESULT(limited, LIMITED, byte, one, flag, "A byte that is 1 where a limit changed the cell") \
  RESULT(shares, SHARES, real, polynomials, weight, "Every polynomial's share, the widest first, along an extra first dimension. Beside below or above it has one more cell at each end.") \
  OTHER(remapped, real, one, layers, "The averages on new layers, after a shift, or refined over several axes") \
  OTHER(covered, real, one, layers, "How much of each new layer holds data, or the thickness in each bin of a transform") \
  OTHER(fluxes, real, one, faces, "The numerical flux at each of the n + 1 faces, from point values, which needs one more ghost point")

/** INPUT(name, element, rows, extent, help) is read beside the averages. A `grid` may be of either
 * precision. The extents from `column_cells` on are for columns: such an array is one line for all of
 * them, or has the averages' extents, of which it may lack the first or have any as 1. */
#define CWENO_INPUTS(INPUT) \
  INPUT(guide, real, one, guide_cells, "One or more fields on the averages' cells, which set weights that all the averages share") \
  INPUT(weights_from, real, polynomials, swept_cells, "The shares of another call, which this one blends with in place of its own") \
  INPUT(flux, real, one, input_cells, "The physical flux at each point, for the output fluxes") \
  INPUT(speed, real, one, column_cells, "Its wave speed: one for all the fields, or one for each field or wave") \
  INPUT(mask, byte, one, column_cells, "0 where a cell is absent") \
  INPUT(edges, grid, one, column_edges, "The columns' grids, rising or falling: one more along the axis") \
  INPUT(widths, grid, one, column_cells, "In place of edges. They start at 0, so the first of a remap's new edges must be 0.") \
  INPUT(new_edges, grid, one, layer_edges, "The grids of the output remapped, or the edges of a transform's bins") \
  INPUT(new_widths, grid, one, layer_widths, "In place of new_edges. They start at the first old edge.") \
  INPUT(coordinate, grid, one, column_cells, "The averages of what a transform sorts by, such as density. With one more along the axis, its values on the edges.") \
  INPUT(shift, grid, one, column_number, "In cells, toward higher indices, with an extent of 1 along the axis")
// clang-format on

/** For the rows that an expansion leaves out. */
#define CWENO_SKIP(...)
