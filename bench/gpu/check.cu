// Checks the header-only form on the GPU in two ways. Its results must have the bits that the same
// functions give on the CPU, and its faces must be the library's to rounding.
#include <thrust/device_vector.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cweno/cell.hpp>
#include <cweno/cweno.hpp>
#include <limits>
#include <random>
#include <vector>

#include "bench/gpu/gpu.hpp"

namespace cweno::bench::gpu {
namespace {

constexpr int margin = 4;  // the largest radius of a scheme

// Promise 1 allows an error of a share of the stencil's range, plus 4 ulp.
template <class T>
double allowed_error(std::span<const T> stencil) {
  const auto [least, most] = std::ranges::minmax(stencil);
  return (sizeof(T) == sizeof(double) ? 1e-12 : 1e-4) * (most - least) +
         4.0 * std::numeric_limits<T>::epsilon() * std::max(-least, most);
}

template <class T>
constexpr const char* precision = sizeof(T) == sizeof(double) ? "double" : "float";

// Returns stretches of a wave, of steps and of noise, at each of the given scales.
template <class T>
std::vector<T> mixed_data(std::initializer_list<double> scales) {
  constexpr int stretch = 10'000;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-1, 1);
  std::vector<T> u;
  for (const double scale : scales) {
    for (int i = 0; i < stretch; ++i) u.push_back(static_cast<T>(scale * std::sin(0.1 * i)));
    for (int i = 0; i < stretch; ++i) u.push_back(static_cast<T>(scale * (i / 11 % 3)));
    for (int i = 0; i < stretch; ++i) u.push_back(static_cast<T>(scale * noise(random)));
  }
  return u;
}

// Returns mixed data that also span the type's range, and that hold NaNs and infinities.
template <class T>
std::vector<T> extreme_data() {
  using Limits = std::numeric_limits<T>;
  std::vector<T> u = mixed_data<T>({1, 1e-28, Limits::max() / 2048.0, 4.0 * Limits::min()});
  const T spoilers[] = {Limits::quiet_NaN(), Limits::infinity(), -Limits::infinity()};
  for (std::size_t i = 500; i < u.size(); i += 997) u[i] = spoilers[i % 3];
  return u;
}

template <class T>
struct Results {
  Faces<T> plain;
  Faces<T> limited;
  T inside;  // the polynomial's value, if the scheme has one
};

template <class S, class T>
CWENO_DEVICE Results<T> results_of(const CellReconstructor<S, T, 2>& cell, const T* centre) {
  Results<T> results{cell.faces(centre), cell.faces(centre, 1, {.floor = 0, .bounded = true}), 0};
  if constexpr (S::Stencils::has_top) results.inside = cell.polynomial(centre)(T{0.25});
  return results;
}

template <class S, class T>
__global__ void find_results(CellReconstructor<S, T, 2> cell, const T* u, Results<T>* out, int n) {
  const int i = cell_of_thread();
  if (i < n) out[i] = results_of(cell, u + i);
}

template <class T>
std::vector<T> on_the_host(const thrust::device_vector<T>& array) {
  std::vector<T> copy(array.size());
  thrust::copy(array.begin(), array.end(), copy.begin());
  return copy;
}

// Returns the results of all the cells inside the margins.
template <class S, class T>
std::vector<Results<T>> results_on_the_gpu(const std::vector<T>& u) {
  const int n = static_cast<int>(u.size()) - 2 * margin;
  const thrust::device_vector<T> averages(u);
  thrust::device_vector<Results<T>> out(n);
  launch(find_results<S, T>, n, CellReconstructor<S, T, 2>(), averages.data().get() + margin,
         out.data().get(), n);
  return on_the_host(out);
}

// Any two NaNs count as the same, since their signs and payloads differ between processors.
template <class T>
bool same_bits(T a, T b) {
  return std::isnan(a) ? std::isnan(b) : a == b && std::signbit(a) == std::signbit(b);
}

template <class T>
bool same_bits(const Faces<T>& a, const Faces<T>& b) {
  return same_bits(a.lower, b.lower) && same_bits(a.upper, b.upper);
}

template <class S, class T>
int cells_with_other_bits() {
  const std::vector<T> u = extreme_data<T>();
  const std::vector<Results<T>> found = results_on_the_gpu<S>(u);
  const CellReconstructor<S, T, 2> cell;
  int count = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    const Results<T> wanted = results_of(cell, &u[margin + i]);
    count +=
        !(same_bits(found[i].plain, wanted.plain) && same_bits(found[i].limited, wanted.limited) &&
          same_bits(found[i].inside, wanted.inside));
  }
  return count;
}

// Counts the cells whose faces `found(i)` lie further from the library's than promise 1 allows.
template <class T, class Found>
int cells_unlike_the_library(Scheme scheme, const std::vector<T>& u, const Found& found) {
  const Reconstructor<T> library(scheme);
  const int radius = library.radius();
  const std::size_t n = u.size() - 2 * margin;
  const std::span<const T> averages = std::span(u).subspan(margin - radius, n + 2 * radius);
  std::vector<T> lower(n), upper(n);
  library.faces(averages, lower, upper);
  int count = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const double allowed = allowed_error(averages.subspan(i, 2 * radius + 1));
    const Faces<T> faces = found(i);
    count += !(std::abs(faces.lower - lower[i]) <= allowed &&
               std::abs(faces.upper - upper[i]) <= allowed);
  }
  return count;
}

template <class S, class T>
bool check_scheme(Scheme scheme, const char* name) {
  const int other_bits = cells_with_other_bits<S, T>();
  const std::vector<T> u = mixed_data<T>({1});
  const std::vector<Results<T>> found = results_on_the_gpu<S>(u);
  const int unlike =
      cells_unlike_the_library(scheme, u, [&](std::size_t i) { return found[i].plain; });
  std::printf("| %s | %s | %d | %d |\n", name, precision<T>, other_bits, unlike);
  return other_bits == 0 && unlike == 0;
}

template <class T>
bool check_baseline() {
  const std::vector<T> u = mixed_data<T>({1});
  const int n = static_cast<int>(u.size()) - 2 * margin;
  const thrust::device_vector<T> averages(u);
  thrust::device_vector<T> lower(n), upper(n);
  launch_weno5_z<T>({averages.data().get() + margin, 1, lower.data().get(), upper.data().get(), n});
  const std::vector<T> below = on_the_host(lower), above = on_the_host(upper);
  const int unlike = cells_unlike_the_library(Scheme::weno5_z, u, [&](std::size_t i) {
    return Faces<T>{below[i], above[i]};
  });
  std::printf("| The baseline | %s | | %d |\n", precision<T>, unlike);
  return unlike == 0;
}

}  // namespace

bool check_values() {
  std::puts(
      "| Scheme | Precision | Cells with other bits than on the CPU | Cells unlike the library's "
      "|");
  std::puts("|---|---|---|---|");
  bool agree = true;
#define CHECK_SCHEME(id, name, Struct)                              \
  agree &= check_scheme<schemes::Struct, double>(Scheme::id, name); \
  agree &= check_scheme<schemes::Struct, float>(Scheme::id, name);
  CWENO_SCHEMES(CHECK_SCHEME)
#undef CHECK_SCHEME
  agree &= check_baseline<double>();
  agree &= check_baseline<float>();
  return agree;
}

}  // namespace cweno::bench::gpu
