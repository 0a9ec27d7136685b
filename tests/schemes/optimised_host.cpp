// A host of the header-only form, built with -O3 and FMA, and with the -ffp-contract=off that the
// manual advises. The faces of every scheme must keep their mirror symmetry to the bit, whatever
// the compiler's vectoriser does. .ci/run builds and runs it.
#include <cstdio>
#include <cweno/cell.hpp>
#include <cweno/detail/scheme_list.hpp>
#include <exception>
#include <random>
#include <vector>

namespace {

// The two faces are stored side by side, which invites the compiler to compute them in one vector.
template <class Cell, class T>
[[gnu::noinline]] void store_faces(const Cell& cell, const T* centre, std::ptrdiff_t stride,
                                   cweno::Faces<T>& faces) {
  faces = cell.faces(centre, stride);
}

template <class Scheme, class T>
bool is_symmetric(const char* name) {
  const cweno::CellReconstructor<Scheme, T, 2> cell;
  std::mt19937 random(1);
  std::uniform_real_distribution<T> noise(-1, 1);
  std::vector<T> u(2000);
  for (T& average : u) average = noise(random);
  for (std::size_t i = cell.radius; i + cell.radius < u.size(); ++i) {
    cweno::Faces<T> forward{}, backward{};
    store_faces(cell, &u[i], 1, forward);
    store_faces(cell, &u[i], -1, backward);
    if (forward.lower != backward.upper || forward.upper != backward.lower) {
      std::printf("%s is not symmetric in cell %zu, with %zu bytes a number\n", name, i, sizeof(T));
      return false;
    }
  }
  return true;
}

}  // namespace

int main() try {
  bool passed = true;
#define CHECK_SCHEME(id, name, Struct)                          \
  passed &= is_symmetric<cweno::schemes::Struct, double>(name); \
  passed &= is_symmetric<cweno::schemes::Struct, float>(name);
  CWENO_SCHEMES(CHECK_SCHEME)
  return passed ? 0 : 1;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
