#include "tests/reference/gas.hpp"

#include <algorithm>
#include <cmath>

namespace reference {

Index energy_field(const Numbers& state, const cweno::IdealGas& gas) {
  return std::ssize(state) - gas.scalars - 1;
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

Fields eigenvectors(const Numbers& state, const cweno::IdealGas& gas, Real sound) {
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
