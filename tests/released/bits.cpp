// Digests of results on uniform and stretched grids. With no argument it prints them, and with a
// file it checks that each is there. The inputs are exact, so that no system's sin or pow matters.
#include <bit>
#include <cmath>
#include <cweno/cweno.hpp>
#include <fstream>
#include <iostream>
#include <random>
#include <set>

using namespace cweno;

constexpr std::ptrdiff_t cells = 300;

// Parabolas, noise and plateaus, at sizes that take each of the ways to keep in range.
template <class T>
std::vector<T> averages() {
  std::mt19937 random(1);
  std::vector<T> u;
  for (const int exponent : {0, -70, 0, 33, 100}) {
    for (unsigned i = 0; i < cells / 5; ++i) {
      const std::uint64_t levels[] = {i * i, random() % 1000, 0, 700};
      u.push_back(std::ldexp(static_cast<T>(levels[i / 10 % 4]), exponent - 10));
    }
  }
  return u;
}

std::vector<double> stretched_edges() {
  std::mt19937 random(2);
  std::vector<double> edges{0};
  while (edges.size() <= cells)
    edges.push_back(edges.back() + 64 + static_cast<int>(random() % 64));
  return edges;
}

template <class T>
std::uint64_t digest(Scheme scheme, const Options& options) {
  const Reconstructor<T> r(scheme, options);
  const std::ptrdiff_t order = r.degree() + 1;
  std::vector<T> all((3 + order) * cells);
  const auto row = [&](int k) { return std::span(all).subspan(k * cells, cells); };
  const std::vector<T> u = averages<T>();
  r.faces(u, row(0), row(1));
  if (info(scheme).has_polynomial)
    r.run(u, 0, {.coefficients{row(3).data(), {order, cells}}, .theta = row(2)});
  std::uint64_t sum = 0;
  for (const double x : all)
    sum = std::rotl(sum, 23) * 0x100000001B3 + std::bit_cast<std::uint64_t>(x == 0 ? 0.0 : x);
  return sum;
}

int main(int argc, char** argv) try {
  std::set<std::string> found;
  for (const Isa isa : available_isas()) {
    for (int k = 0; k <= static_cast<int>(Scheme::weno7_z); ++k) {
      const auto scheme = static_cast<Scheme>(k);
      Options options{.isa = isa, .boundary = Boundary::periodic};
      if (scheme == Scheme::cwz753) options.boundary = Boundary::one_sided;
      for (const std::string grid : {" uniform ", " stretched "}) {
        found.insert(std::string(info(scheme).name) + grid +
                     std::to_string(digest<double>(scheme, options)) + " " +
                     std::to_string(digest<float>(scheme, options)));
        if (scheme > Scheme::wao53) break;
        options.edges = stretched_edges();
      }
    }
  }
  if (argc > 1) {
    std::ifstream stored(argv[1]);
    for (std::string line; std::getline(stored, line);) found.erase(line);
  }
  for (const std::string& line : found) std::cout << line << '\n';
  return argc > 1 && !found.empty() ? 1 : 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
