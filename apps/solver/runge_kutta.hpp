#pragma once

#include <array>
#include <span>

namespace cweno::solver {

inline constexpr int max_stages = 9;

// Row s gives the state after stage s from the rates of stages 0 to s. The last row is the step.
using Tableau = std::span<const std::array<double, max_stages>>;

// Butcher's nine-stage method.
inline constexpr std::array<double, max_stages> order_7[] = {
    {1. / 6},
    {0, 1. / 3},
    {1. / 8, 0, 3. / 8},
    {148. / 1331, 0, 150. / 1331, -56. / 1331},
    {-404. / 243, 0, -170. / 27, 4024. / 1701, 10648. / 1701},
    {2466. / 2401, 0, 1242. / 343, -19176. / 16807, -51909. / 16807, 1053. / 2401},
    {5. / 154, 0, 0, 96. / 539, -1815. / 20384, -405. / 2464, 49. / 1144},
    {-113. / 32, 0, -195. / 22, 32. / 7, 29403. / 3584, -729. / 512, 1029. / 1408, 21. / 16},
    {0, 0, 0, 32. / 105, 1771561. / 6289920, 243. / 2560, 16807. / 74880, 77. / 1440, 11. / 270},
};

// Butcher's six-stage method.
inline constexpr std::array<double, max_stages> order_5[] = {
    {1. / 4},
    {1. / 8, 1. / 8},
    {0, 0, 1. / 2},
    {3. / 16, -3. / 8, 3. / 8, 9. / 16},
    {-3. / 7, 8. / 7, 6. / 7, -12. / 7, 8. / 7},
    {7. / 90, 0, 32. / 90, 12. / 90, 32. / 90, 7. / 90},
};

// Shu and Osher's strong-stability-preserving method.
inline constexpr std::array<double, max_stages> order_3[] = {
    {1}, {1. / 4, 1. / 4}, {1. / 6, 1. / 6, 2. / 3}};

}  // namespace cweno::solver
