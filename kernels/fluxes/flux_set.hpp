// Finite-difference fluxes, as src/fluxes describes them to the kernels.
//
// The flux at a face is the upper face of (f + a u) / 2 at the point below it, plus the lower face
// of (f - a u) / 2 at the point above. Those are its two parts. Each face has its own a, and so its
// own two stencils.
#pragma once

#include "kernels/gas/gas_set.hpp"

namespace cweno::kernels {

// The points around a row of faces, in scratch space. Entry i of a row is for the point above
// face i. A gas's fields are in the order of GasForm::conserved, whatever its form.
template <class T>
struct FluxPoints {
  int fields;
  Gas<T> gas;
  Rows<T> values;
  // These three are halved. A gas has the speeds |u - c|, |u| and |u + c|. Other systems have one
  // for each field, or one for all with the pitch 0.
  Rows<T> fluxes, speeds;
  T* fastest;
  // What the Roe average of a gas needs.
  Rows<T> velocities;
  T* root_density;
  T* sound_squared;
};

// How one of the two parts is reconstructed. Points count from the one above the face.
template <class T>
struct FluxPart {
  int point;    // the point whose polynomial gives the part
  int step;     // from one row of its stencil to the next: 1 or -1
  Reach reach;  // of the stencil, in those rows
  Result face;  // which of the stencil's faces is the part
  Sweep<T> general;
  FusedSweep<T> fused;  // or null
  Grid<T> grid;
};

// What is the same for all the faces of a row.
template <class T>
struct FluxRule {
  FluxPart<T> parts[2];
  Reach reach;       // the points of both stencils
  int below, above;  // the points beside the face, which at an end are the same one
  Request<T> for_fields, for_waves;
  bool shared;     // whether the fields share their weights
  bool projects;   // whether unresolved faces are split wave by wave
  bool clamps;     // whether the scheme is clamp7, which has a loop of its own for a gas
  bool tests;      // whether any face can count as resolved
  bool takes_top;  // whether a resolved face has the flux of the widest polynomial
  T courant;       // of a gas's limit
};

// The host's matrix at each face, in the host's memory.
template <class T>
struct FaceMatrices {
  const T* first;
  Index face_stride, row_pitch, column_pitch;

  [[nodiscard]] FaceMatrices from(Index face) const {
    return {first == nullptr ? first : first + face * face_stride, face_stride, row_pitch,
            column_pitch};
  }
};

// The kernels keep masks for all the faces of a row on the stack.
template <class T>
inline constexpr Index most_faces_in_a_row = 1024 / sizeof(T);

// A row of faces. The rows of scratch space are padded to whole vectors.
template <class T>
struct FluxRow {
  const FluxRule<T>* rule;
  FluxPoints<T> points;
  Index faces;
  FaceMatrices<T> left, right;
  Rows<T> out;
  // Room for the parts of `tile` vectors of faces, and for the lines that a sweep reads them as.
  int tile;
  T* parts;
  Line<T>* lines;
  T* splittings;  // room for the eigenvectors of every face

  // A gas is split in conserved variables, whatever the form of its values. Beside its
  // eigenvectors, a face has the two shares of the Roe average and the rise of its speeds. Any
  // other splitting fits in 4.
  [[nodiscard]] static constexpr int rows_of_splittings(const Gas<T>& gas) {
    return gas.fields > 0 ? Gas<T>{gas.fields, GasForm::conserved}.eigensystem_size() + 3 : 4;
  }
  // Each point has a row for either part, and each part has two more for its faces.
  [[nodiscard, gnu::always_inline]] static constexpr Index rows_of_parts(int points) {
    return 2 * (points + 2);
  }
};

template <class T>
struct FluxKernels {
  // Completes points `first` to `end` - 1, which fill whole vectors, from what the host gave.
  void (*prepare)(const FluxPoints<T>&, Index first, Index end);
  // Sets a byte for each face, and returns how many are 1.
  Index (*mark_unresolved)(const FluxRow<T>&, std::uint8_t* marks);
  // Returns how many faces were limited.
  Index (*find_fluxes)(const FluxRow<T>&);
};

}  // namespace cweno::kernels
