// Implements cweno/scheme.hpp, from the list of schemes and their structs, and gives the library's
// version.
#include "cweno/cweno.hpp"
#include "cweno/detail/named.hpp"
#include "cweno/detail/parameters.hpp"
#include "cweno/schemes/all.hpp"

namespace cweno {
namespace {

template <class S>
constexpr SchemeInfo describe(Scheme scheme, std::string_view name) {
  using Set = typename S::Stencils;
  return {name,
          scheme,
          2 * Set::radius + 1,
          Set::radius,
          Set::has_top,
          detail::served_by<S> >= Serves::stretched_grids,
          detail::served_by<S> == Serves::everything,
          Set::count,
          detail::has_weights<S>};
}

#define CWENO_INFO(id, name, Struct) describe<schemes::Struct>(Scheme::id, name),
constexpr SchemeInfo infos[] = {CWENO_SCHEMES(CWENO_INFO)};
#define CWENO_NAME(id, name, Struct) name,
constexpr std::string_view scheme_names[] = {CWENO_SCHEMES(CWENO_NAME)};

}  // namespace

std::string_view version() {
  return CWENO_VERSION;
}

std::span<const SchemeInfo> all_schemes() {
  return infos;
}

const SchemeInfo& info(Scheme scheme) {
  return infos[detail::checked_index("scheme", scheme, std::size(infos))];
}

Scheme scheme_named(std::string_view name) {
  return static_cast<Scheme>(detail::index_named("scheme", name, scheme_names));
}

bool order_is_proven(Scheme scheme, const Weights& weights) {
  if (scheme != Scheme::cwz753 || !weights.is_paper || weights.epsilon || !weights.linear.empty())
    return false;
  const double m = weights.m.value_or(schemes::Cwz753::defaults.m);
  const int l = weights.l.value_or(schemes::Cwz753::defaults.l);
  const double r = weights.r.value_or(1);
  if (!(m > 0 && l >= 1 && r >= 1)) return false;
  // These are Semplice and Visconti's sufficient conditions on m, l and r.
  return m <= 5 || (m <= 6 && (l >= 2 || r >= 2)) || (m <= 7 && (l >= 3 || (l >= 2 && r >= 2)));
}

}  // namespace cweno
