// Whether two sets of outputs agree: to the bit, or as promise 1 allows.
#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "tests/promises/draw.hpp"

namespace test {

using reference::Arrays;

// Whether holds(output, entry of a, entry of b) for the outputs that both have. NaN matches NaN.
testing::AssertionResult all_hold(
    const Arrays& a, const Arrays& b,
    const std::function<bool(const std::string&, reference::Real, reference::Real)>& holds);

testing::AssertionResult have_the_same_bits(const Arrays& a, const Arrays& b);

// The tolerance is promise 1's. A scheme's choices can be ill-conditioned, as at the edge of the
// dead zone. There an output may also be as far off as the reference itself moves when the data
// change by their rounding, and `ill_conditioned` counts the call.
testing::AssertionResult matches(const Draw& draw, const Arrays& expected, const Arrays& found,
                                 int& ill_conditioned);

}  // namespace test
