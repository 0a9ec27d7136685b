// Reads the descriptor of a Fortran array of any type and rank, for the module cweno. Fortran
// itself can ask an argument for its type only through class(*), which gfortran 12 and 13 fill in
// wrongly for a component of a derived type.
#include <algorithm>
#include <iterator>

#include "cweno/cweno.h"

#include CWENO_FORTRAN_BINDING_HEADER

namespace {

constexpr int unreadable = -1;  // type_unreadable in cweno_c.f90

int type_of(const CFI_cdesc_t& array) {
  if (array.type == CFI_type_double) return CWENO_DOUBLE;
  if (array.type == CFI_type_float) return CWENO_FLOAT;
  if (array.type == CFI_type_int8_t) return CWENO_BYTE;
  return unreadable;
}

}  // namespace

extern "C" void cweno_fortran_view(const CFI_cdesc_t* array, cweno_block* block) {
  block->data = array->base_addr;
  block->type = type_of(*array);
  block->rank = static_cast<unsigned char>(array->rank);
  if (block->type == unreadable) return;
  const auto size = static_cast<CFI_index_t>(array->elem_len);
  for (int d = 0; d < std::min<int>(block->rank, std::size(block->extents)); ++d) {
    block->extents[d] = array->dim[d].extent;
    block->strides[d] = array->dim[d].sm / size;
    // The components of a packed type need not lie a whole number of elements apart.
    if (array->dim[d].sm % size != 0) block->type = unreadable;
  }
}
