// The stages around the schemes, as the rest of the library sees them.
#pragma once

#include "kernels/sweep/sweep_set.hpp"

namespace cweno::kernels {

template <class T>
struct Bounds {
  T floor;
  T ceiling;
};

// Bounds that follow the data.
enum class Local {
  none,
  monotone,
  bounded,
  short_run,  // within twice the range of a run of under five cells
  given,      // in Line::range
};

// The lines of a gas come in this order: density, the normal momentum, the others and energy; or
// density, the normal velocity, pressure and the other velocities. Any scalars follow.
template <class T>
struct Gas {
  int fields = 0;  // without the scalars
  bool primitive = false;
  T gamma = 0;
  T positive = 0;
};

// Bernstein's coefficients from a polynomial's own, less its mean. It lies within their range.
template <class T>
struct Bernstein {
  int degree;
  T matrix[max_radius + 1][max_degree];  // from the middle one up; the rest are their mirror images
  T most[max_degree];                    // the largest entry of each column
};

template <class T>
struct Limiter {
  std::span<const Bounds<T>> bounds{};  // none, one for all the fields, or one for each
  Local local = Local::none;
  Gas<T> gas{};
  bool one_factor = false;  // for all the fields
  bool one_count = false;   // a cell counts once, however many of its fields change

  bool reports_bounds = false;  // in the first two rows of the values

  // Where the limits hold.
  bool faces = false;
  int samples = 0;
  T interior = 0;                       // c / (1 - 2 c) for a Courant number c
  const Bernstein<T>* whole = nullptr;  // for the whole cell
  Wanted changes{};                     // the results that are scaled
};

// Bit v is for vector v.
struct Trouble {
  std::uint64_t some;  // of its cells are not resolved
  std::uint64_t all;
};

// A host's matrix for each cell.
template <class T>
struct Matrices {
  Rows<const T> rows;
  Index entry_pitch;
};

// `troubled` is 1 in the cells that are projected, and 0 in those that keep their results. The
// waves' stencils are laid out as the fields' are.
template <class T>
struct Waves {
  std::span<const Line<T>> lines;
  const T* troubled;
  Gas<T> gas;
  Rows<T> kept;     // a gas's numbers for the way back: one row for each field, and two more
  bool conditions;  // whether a gas takes a speed of sound that keeps its eigenvectors apart
  Matrices<T> left, right;
};

// The points around a row of faces, with a row for each field. Entry i is for the point above face
// i.
template <class T>
struct FluxRows {
  int fields;
  Gas<T> gas;
  Rows<T> values;
  Rows<T> fluxes, speeds;  // halved. A gas has three speeds, and one for all has the pitch 0.
  T* fastest;
  T* volume;  // of a gas, per mass
  T* sound_squared;
  T* troubled;  // as in Waves
  Rows<T> out;
};

// The two parts of the fluxes at faces `first` to `end` - 1, which are whole vectors.
template <class T>
struct Split {
  struct Side {
    int first, step;   // its stencil's points, from the one above the face
    Rows<T> stencils;  // those of one field after another, each with a spare row
    Rows<T> faces;
  };

  Index first, end;
  int order;
  Side sides[2];
  Reach reach;       // of both stencils
  int below, above;  // the points beside the face, or at an end the same one
  bool projects;
  bool conditions;  // as in Waves
  Rows<T> kept;
  Matrices<T> left, right;
};

template <class T>
struct FluxSteps {
  void (*prepare)(const FluxRows<T>&, Index first, Index end);
  void (*split)(const FluxRows<T>&, const Split<T>&);
  void (*join)(const FluxRows<T>&, const Split<T>&);
};

template <class T>
struct FluxKernels {
  // As find_trouble, with the fluxes of the lean scheme.
  Trouble (*resolve)(const FluxRows<T>&, Index count, int radius, T root_epsilon);
  FluxSteps<T> fields;
  FluxSteps<T> gas[3];  // by the number of its momenta
};

template <class T>
struct StageKernels {
  int lanes;
  int fewest_cells;  // that the fused loop takes
  // The test of the lean scheme of the stencil's width, on up to 64 vectors. With `gives_faces`,
  // resolved cells get the faces of its top.
  Trouble (*find_trouble)(const Cells<T>&, T root_epsilon, bool gives_faces, T* troubled);
  void (*project)(const Cells<T>&, const Waves<T>&);
  void (*project_back)(const Cells<T>&, const Waves<T>&);
  // Returns how many of the cells before `own_end` it changed.
  Index (*limit)(const Cells<T>&, const Limiter<T>&, Index own_end);
  // (next - own) times `factors`, whose step is 0 or 1.
  void (*slopes)(const T* own, const T* next, const T* factors, Index step, T* to, Index count);
  // For fewer cells than a vector has: copies each line's stencil to whole vectors, and its faces
  // back.
  void (*widen)(const Cells<T>&, Line<T>* to, T* rows);
  void (*narrow)(const Cells<T>&, const Line<T>* from);
  FluxKernels<T> fluxes;
};

}  // namespace cweno::kernels
