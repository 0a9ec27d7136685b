"""remap, transform and refine for xarray, with dimensions by name. Dask arrays stay lazy.

Labels, units and CF metadata decide. Where they conflict or leave the answer open, a call stops and
names the argument that would settle it. Without any, values are means and pair by position.

The old layers come from `edges` or `widths`, or else from the dimension's bounds. A Dataset gives
the new dimension CF bounds. A DataArray cannot hold those, so it gets the coordinates DIM_lower and
DIM_upper, which serve as bounds here too. A grid, a coordinate or a `mask` may be given as the name
of a variable. Further keywords are those of `cweno.Options`.
"""

from cweno.xarray._refine import refine
from cweno.xarray._remap import remap
from cweno.xarray._transform import transform

__all__ = ["refine", "remap", "transform"]
