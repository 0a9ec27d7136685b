#include "bindings/c/common.hpp"

struct cweno_pencil {
  std::variant<cweno::Pencil<double>, cweno::Pencil<float>, cweno::FluxPencil<double>,
               cweno::FluxPencil<float>>
      pencil;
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
  const auto assign = [&]<class Element>(Element*& member, size_t slot) {
    member = static_cast<Element*>(at(slot));
  };
#define CWENO_ASSIGN(name, NAME, ...) assign(all.name, CWENO_##NAME);
  CWENO_OUTPUTS(CWENO_ASSIGN, CWENO_SKIP)
  assign(all.averages, CWENO_AVERAGES);
  assign(all.guide, CWENO_GUIDE);
  assign(all.left, CWENO_LEFT);
  assign(all.right, CWENO_RIGHT);
  assign(all.weights_from, CWENO_WEIGHTS_FROM);
  return pencil(all, count, position);
}

template <class T>
const T* in(const void* array) {
  return static_cast<const T*>(array);
}

size_t with_flux_pencil(const cweno_pencil* pencil, const auto& body) {
  if (const auto* own = std::get_if<cweno::FluxPencil<double>>(&pencil->pencil)) return body(*own);
  if (const auto* own = std::get_if<cweno::FluxPencil<float>>(&pencil->pencil)) return body(*own);
  return 0;
}

template <template <class> class Kind>
int create(cweno_pencil** pencil, const cweno_plan* plan, const cweno_pencil_shape* shape) {
  return guarded([&] {
    *required("pencil", pencil) = nullptr;
    const cweno_pencil_shape& s = *required("shape", shape);
    std::visit(
        [&]<class T>(const cweno::Reconstructor<T>& r) {
          *pencil = new cweno_pencil{Kind<T>(r, {s.cells,
                                                 s.fields,
                                                 s.stencil_stride,
                                                 s.field_stride,
                                                 s.output_stride,
                                                 s.axis_cells,
                                                 s.guides,
                                                 s.eigenvectors != 0,
                                                 {},
                                                 s.face_stride != 0 ? s.face_stride : 1,
                                                 s.speed_stride})};
        },
        required("plan", plan)->reconstructor);
  });
}

}  // namespace

int cweno_pencil_create(cweno_pencil** pencil, const cweno_plan* plan,
                        const cweno_pencil_shape* shape) {
  return create<cweno::Pencil>(pencil, plan, shape);
}

int cweno_flux_pencil_create(cweno_pencil** pencil, const cweno_plan* plan,
                             const cweno_pencil_shape* shape) {
  return create<cweno::FluxPencil>(pencil, plan, shape);
}

size_t cweno_pencil_fluxes(const cweno_pencil* pencil, const void* values, void* fluxes,
                           const void* flux, const void* speed, const void* left, const void* right,
                           ptrdiff_t count) {
  return with_flux_pencil(pencil, [&]<class T>(const cweno::FluxPencil<T>& own) {
    return own({in<T>(values), static_cast<T*>(fluxes), in<T>(flux), in<T>(speed), in<T>(left),
                in<T>(right)},
               count);
  });
}

size_t cweno_pencil_unresolved(const cweno_pencil* pencil, const void* values,
                               unsigned char* unresolved, const void* flux, const void* speed,
                               ptrdiff_t count) {
  return with_flux_pencil(pencil, [&]<class T>(const cweno::FluxPencil<T>& own) {
    return own.find_unresolved({in<T>(values), nullptr, in<T>(flux), in<T>(speed)}, unresolved,
                               count);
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

void cweno_pencil_run_counted(const cweno_pencil* pencil, void* const* arrays, size_t slots,
                              ptrdiff_t count, ptrdiff_t position, size_t* limited) {
  const size_t total = cweno_pencil_run(pencil, arrays, slots, count, position);
  if (limited != nullptr) *limited = total;
}
