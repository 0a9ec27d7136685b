/// \file
/// The schemes that a plan can use: their enumerators, their names and the features that each
/// takes.
#pragma once

#include "cweno/detail/standard.hpp"

#include <span>
#include <string_view>

#include "cweno/detail/scheme_list.hpp"
#include "cweno/export.h"
#include "cweno/weights.hpp"

namespace cweno {

/// This macro lasts only for the declaration below.
#define CWENO_ENUMERATOR(id, name, Struct) id,
/// The schemes, by the manual's names with _ for -.
enum class Scheme { CWENO_SCHEMES(CWENO_ENUMERATOR) };
#undef CWENO_ENUMERATOR

/// What a scheme is, and what it takes.
struct SchemeInfo {
  std::string_view name;  ///< as the manual spells it
  Scheme scheme;          ///< its enumerator
  int order;              ///< on smooth data
  int radius;             ///< a cell's result depends on this many cells on each side
  bool has_polynomial;    ///< false for classical WENO and clamp7, which give face values only
  bool stretches;         ///< whether it takes a grid's edges
  bool every_feature;  ///< whether it also takes one-sided ends and the rest of the manual's table
  int polynomials;     ///< in its blend, the top included
  bool has_weights;    ///< false for clamp7, which refuses the options of the weights
};

/// Every scheme.
CWENO_API std::span<const SchemeInfo> all_schemes();
/// One scheme's row.
CWENO_API const SchemeInfo& info(Scheme scheme);
/// Returns the scheme of that name, or throws std::invalid_argument with the known names.
CWENO_API Scheme scheme_named(std::string_view name);

/// Whether Semplice and Visconti's proof of order 7 at every critical point covers this setting.
/// It covers only cwz753 with the paper's weights.
CWENO_API bool order_is_proven(Scheme scheme, const Weights& weights);

}  // namespace cweno
