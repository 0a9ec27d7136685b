#include "bindings/c/common.hpp"

struct cweno_pencil {
  std::variant<cweno::Pencil<double>, cweno::Pencil<float>> pencil;
};

namespace {

using namespace cweno::c;

template <class T>
const cweno::Pencil<T>& as(const cweno_pencil* pencil) {
  return *std::get_if<cweno::Pencil<T>>(&pencil->pencil);
}

template <class T>
size_t run(const cweno::Pencil<T>& pencil, std::span<void* const> arrays, ptrdiff_t count,
           ptrdiff_t position) {
  const auto at = [&](size_t slot) { return slot < arrays.size() ? arrays[slot] : nullptr; };
  cweno::PencilArrays<T> all;
  const auto assign = [&]<class Element>(Element*& member, size_t slot) { member = static_cast<Element*>(at(slot)); };
#define CWENO_ASSIGN(name, NAME, ...) assign(all.name, CWENO_##NAME);
  CWENO_OUTPUTS(CWENO_ASSIGN, CWENO_SKIP)
  assign(all.averages, CWENO_AVERAGES);
  assign(all.guide, CWENO_GUIDE);
  assign(all.left, CWENO_LEFT);
  assign(all.right, CWENO_RIGHT);
  return pencil(all, count, position);
}

}  // namespace

int cweno_pencil_create(cweno_pencil** pencil, const cweno_plan* plan,
                        const cweno_pencil_shape* shape) {
  return guarded([&] {
    *required("pencil", pencil) = nullptr;
    const cweno_pencil_shape& s = *required("shape", shape);
    std::visit(
        [&](const auto& r) {
          *pencil = new cweno_pencil{
              cweno::Pencil(r, {s.cells, s.fields, s.stencil_stride, s.field_stride,
                                s.output_stride, s.axis_cells, s.guides, s.eigenvectors != 0})};
        },
        required("plan", plan)->reconstructor);
  });
}

void cweno_pencil_destroy(cweno_pencil* pencil) {
  delete pencil;
}

size_t cweno_pencil_faces(const cweno_pencil* pencil, const double* first_cell, double* lower,
                          double* upper, ptrdiff_t count, ptrdiff_t position) {
  return as<double>(pencil)(first_cell, lower, upper, count, position);
}

size_t cweno_pencil_faces_float(const cweno_pencil* pencil, const float* first_cell, float* lower,
                                float* upper, ptrdiff_t count, ptrdiff_t position) {
  return as<float>(pencil)(first_cell, lower, upper, count, position);
}

size_t cweno_pencil_fields(const cweno_pencil* pencil, const double* const* first_cells,
                           double* const* lower, double* const* upper, ptrdiff_t count,
                           ptrdiff_t position) {
  return as<double>(pencil)(first_cells, lower, upper, count, position);
}

size_t cweno_pencil_fields_float(const cweno_pencil* pencil, const float* const* first_cells,
                                 float* const* lower, float* const* upper, ptrdiff_t count,
                                 ptrdiff_t position) {
  return as<float>(pencil)(first_cells, lower, upper, count, position);
}

size_t cweno_pencil_run(const cweno_pencil* pencil, void* const* arrays, size_t slots,
                        ptrdiff_t count, ptrdiff_t position) {
  return pencil->pencil.index() == 0 ? run(as<double>(pencil), {arrays, slots}, count, position)
                                     : run(as<float>(pencil), {arrays, slots}, count, position);
}
