#include "tests/reference/gas.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace reference {

Index energy_field(const Numbers& state, const cweno::IdealGas& gas) {
  return gas.magnetic ? 4 : std::ssize(state) - gas.scalars - 1;
}

Real heat_of(const Numbers& state, const cweno::IdealGas& gas) {
  const Index last = energy_field(state, gas);
  Real heat = state[last];
  for (Index f = 1; f < last && !gas.primitive; ++f) heat -= state[f] * state[f] / (2 * state[0]);
  return heat;
}

Real sound_speed(const Numbers& state, const cweno::IdealGas& gas) {
  const Real pressure = heat_of(state, gas) * (gas.primitive ? 1 : gas.gamma - Real{1});
  return std::sqrt(gas.gamma * pressure / state[0]);
}

Real half_spread(const Numbers& state, const Fields& stencil, const cweno::IdealGas& gas) {
  const auto velocity = [&](Real field, Real density) {
    return gas.primitive ? field : density > 0 ? field / density : 0;
  };
  Real most = 0;
  for (Index f = 1; f < energy_field(state, gas); ++f) {
    for (std::size_t j = 0; j < stencil[f].size(); ++j)
      most = std::max(
          most, std::abs(velocity(stencil[f][j], stencil[0][j]) - velocity(state[f], state[0])));
  }
  return most / 2;
}

// In the form of Stone, Gardiner, Teuben, Hawley and Simon (2008), but with each column divided by
// the density. The waves take the places that the manual gives them.
Fields magnetic_eigenvectors(const Numbers& w, int normal, Real a) {
  const Index vx = 1 + normal, vy = normal == 0 ? 2 : 1, vz = normal == 2 ? 2 : 3;
  const Index bx = vx + 4, by = vy + 4, bz = vz + 4;
  const Real rho = w[0], root = std::sqrt(rho), bt = std::hypot(w[by], w[bz]);
  const Real alfven2 = w[bx] * w[bx] / rho, transverse2 = bt * bt / rho,
             sum = a * a + alfven2 + transverse2;
  // The two alphas are the cosine and the sine of half of this angle.
  const Real angle = std::atan2(2 * a * bt / root, a * a - alfven2 - transverse2);
  const Real alpha_f = std::cos(angle / 2), alpha_s = std::sin(angle / 2);
  const Real fast = std::sqrt((sum + std::hypot(2 * a * bt / root, 2 * a * a - sum)) / 2);
  const Real slow = a * std::sqrt(alfven2) / fast;
  const Real beta_y = bt > 0 ? w[by] / bt : 1, beta_z = bt > 0 ? w[bz] / bt : 0,
             s = w[bx] < 0 ? -1 : 1;

  Fields right(w.size(), Numbers(w.size()));
  for (std::size_t f = 0; f < w.size(); ++f) right[f][f] = 1;
  const auto set = [&](Index wave, Real density, Real u, Real pressure, std::array<Real, 2> v,
                       std::array<Real, 2> b) {
    const std::pair<Index, Real> entries[] = {{0, density}, {vx, u},    {4, pressure}, {vy, v[0]},
                                              {vz, v[1]},   {by, b[0]}, {bz, b[1]}};
    for (const auto& [field, entry] : entries) right[field][wave] = entry / rho;
  };
  set(vx, rho, 0, 0, {}, {});
  for (const int sign : {-1, 1}) {
    const Real qf = sign * s * fast * alpha_f, qs = sign * s * slow * alpha_s;
    const Real af = a * alpha_f * root, as = a * alpha_s * root;
    set(sign < 0 ? 0 : 4, rho * alpha_f, sign * fast * alpha_f, rho * a * a * alpha_f,
        {-qs * beta_y, -qs * beta_z}, {as * beta_y, as * beta_z});
    set(sign < 0 ? vy : vz, rho * alpha_s, sign * slow * alpha_s, rho * a * a * alpha_s,
        {qf * beta_y, qf * beta_z}, {-af * beta_y, -af * beta_z});
    set(sign < 0 ? by : bz, 0, 0, 0, {sign * s * a * beta_z, -sign * s * a * beta_y},
        {-a * root * beta_z, a * root * beta_y});
  }
  return right;
}

Fields eigenvectors(const Numbers& state, const cweno::IdealGas& gas, Real sound) {
  if (gas.magnetic) return magnetic_eigenvectors(state, gas.normal, sound);
  const Index n = std::ssize(state), last = energy_field(state, gas), normal = gas.normal + 1;
  const Real kinetic = (state[last] - heat_of(state, gas)) / state[0];
  Fields right(n, Numbers(n));
  for (Index f = 0; f < n; ++f) right[f][f] = 1;
  for (const auto& [wave, sign] : {std::pair{Index{0}, -1}, {normal, 0}, {last, 1}}) {
    const Real c = sign * sound;
    for (Index f = 0; f < n; ++f) right[f][wave] = gas.primitive ? f == 0 : state[f] / state[0];
    right[normal][wave] += gas.primitive ? c / state[0] : c;
    right[last][wave] =
        gas.primitive ? c * c : kinetic + c * state[normal] / state[0] + c * c / (gas.gamma - 1.0L);
  }
  for (Index f = 1; f < last && !gas.primitive; ++f) {
    if (f != normal) right[last][f] = state[f] / state[0];
  }
  return right;
}

Numbers state_at(const Fields& fields, Index j) {
  Numbers state;
  state.reserve(fields.size());
  for (const Numbers& field : fields) state.push_back(field[j]);
  return state;
}

Fields inverse_of(const Fields& matrix) {
  const std::size_t n = matrix.size();
  Fields inverse(n, Numbers(n));
  for (std::size_t k = 0; k < n; ++k) {
    Numbers unit(n);
    unit[k] = 1;
    const Numbers column = solve(matrix, unit);
    for (std::size_t i = 0; i < n; ++i) inverse[i][k] = column[i];
  }
  return inverse;
}

Fields product(const Fields& matrix, const Fields& rows) {
  Fields result(matrix.size(), Numbers(rows[0].size()));
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      for (std::size_t j = 0; j < rows[k].size(); ++j) result[i][j] += matrix[i][k] * rows[k][j];
    }
  }
  return result;
}

}  // namespace reference
