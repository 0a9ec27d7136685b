// How the fields of a call go together: as a gas, under shared weights, on the host's eigenvectors,
// or not at all. Every geometry and the Job read this.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "cweno/options.hpp"

namespace cweno::detail {

inline constexpr int max_fields = 256;

struct System {
  bool coupled = false;  // false if the fields are only lines, with nothing to do with each other
  int fields = 1;
  bool shared = false;       // whether all the fields take one set of weights
  int guides = 0;            // that set those weights; 0 if the fields themselves do
  bool has_vectors = false;  // whether the host gives eigenvectors
  bool everywhere = false;   // whether resolved cells are projected too
  std::optional<IdealGas> gas{};
  std::span<const int> odd{};  // the plan's option

  // Whether a mirror negates the field. Unless the plan names some, a wall reverses the gas's
  // normal velocity and its normal magnetic field.
  [[nodiscard]] bool is_odd(int field) const {
    if (!odd.empty()) return std::ranges::count(odd, field) > 0;
    return gas && (field == 1 + gas->normal || (gas->magnetic && field == 5 + gas->normal));
  }
  [[nodiscard]] int gas_fields() const { return fields - gas->scalars; }
  [[nodiscard]] bool projects() const { return has_vectors || (gas && gas->characteristic); }
  // How many fields a cell needs at once.
  [[nodiscard]] int together() const { return shared || gas || has_vectors ? fields : 1; }

  // The caller's field at place k of the kernels' order, which kernels::GasForm describes.
  [[nodiscard]] int field_at(int k) const {
    if (!gas || k == 0 || k >= gas_fields()) return k;
    const auto transverse = [&](int n) { return n < gas->normal ? n : n + 1; };
    if (k == 1) return 1 + gas->normal;
    if (!gas->primitive) return k == gas_fields() - 1 ? k : 1 + transverse(k - 2);
    if (k == 2) return gas->magnetic ? 4 : gas_fields() - 1;
    if (k < 5) return 1 + transverse(k - 3);
    return 5 + (k == 7 ? gas->normal : transverse(k - 5));
  }
};

}  // namespace cweno::detail
