// The schemes in quadruple precision, where an error of 1e-25 is not lost in rounding.
#pragma once

#include <cfloat>
#include <cmath>
#include <functional>

#include "cweno/options.hpp"
#include "cweno/scheme.hpp"

namespace cweno::cli {

#if LDBL_MANT_DIG >= 113
using Quad = long double;
inline Quad exp(Quad x) {
  return std::exp(x);
}
inline Quad sin(Quad x) {
  return std::sin(x);
}
inline Quad sqrt(Quad x) {
  return std::sqrt(x);
}
inline Quad atan(Quad x) {
  return std::atan(x);
}
#else
using Quad = __float128;
// From libquadmath, whose header only GCC can find.
extern "C" {
Quad expq(Quad);
Quad sinq(Quad);
Quad sqrtq(Quad);
Quad atanq(Quad);
}
inline Quad exp(Quad x) {
  return expq(x);
}
inline Quad sin(Quad x) {
  return sinq(x);
}
inline Quad sqrt(Quad x) {
  return sqrtq(x);
}
inline Quad atan(Quad x) {
  return atanq(x);
}
#endif

struct QuadResult {
  Quad lower;
  Quad upper;
  double default_m;
  int default_l;
};

// average(j) is the average of cell j.
QuadResult quad_faces(Scheme scheme, const Options& options,
                      const std::function<Quad(int)>& average);

}  // namespace cweno::cli
