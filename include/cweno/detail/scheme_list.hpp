// The one list of schemes. Each row gives the enumerator, the name and the struct in schemes/. The
// enum Scheme, the kernels' tables, the tests and the benchmarks all expand it.
#pragma once

#define CWENO_SCHEMES(X)                    \
  X(cwz753, "cwz753", Cwz753)               \
  X(wao_bgs753, "wao-bgs753", WaoBgs753)    \
  X(wao_ahz753, "wao-ahz753", WaoAhz753)    \
  X(cwz9753, "cwz9753", Cwz9753)            \
  X(wao_bgs9753, "wao-bgs9753", WaoBgs9753) \
  X(wao_ahz9753, "wao-ahz9753", WaoAhz9753) \
  X(wao53, "wao53", Wao53)                  \
  X(cweno3, "cweno3", Cweno3)               \
  X(cweno5, "cweno5", Cweno5)               \
  X(cweno7, "cweno7", Cweno7)               \
  X(cweno9, "cweno9", Cweno9)               \
  X(cwenoz3, "cwenoz3", Cwenoz3)            \
  X(cwenoz5, "cwenoz5", Cwenoz5)            \
  X(cwenoz7, "cwenoz7", Cwenoz7)            \
  X(cwenoz9, "cwenoz9", Cwenoz9)            \
  X(weno5_js, "weno5-js", Weno5Js)          \
  X(weno5_z, "weno5-z", Weno5Z)             \
  X(weno7_z, "weno7-z", Weno7Z)             \
  X(lean5, "lean5", Lean5)                  \
  X(lean7, "lean7", Lean7)                  \
  X(lean9, "lean9", Lean9)                  \
  X(clamp7, "clamp7", Clamp7)
