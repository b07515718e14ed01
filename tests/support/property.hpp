// RapidCheck properties with a fixed seed, so that a failure comes back on every run.
#pragma once

#include "tests/support/catch.hpp"

#include <rapidcheck.h>
#include <sstream>

namespace tests {

/// Inside a property: any number from 0 up, even in the first cases, which RapidCheck would keep small.
template <class Number> Number below(Number end) { return *rc::gen::resize(100, rc::gen::inRange<Number>(0, end)); }

/// `property` takes generated arguments and uses RC_ASSERT.
template <class Property> void check_property(Property&& property, int cases = 300) {
    rc::detail::TestParams parameters;
    parameters.seed = 20260621;
    parameters.maxSuccess = cases;
    const auto result =
        rc::detail::checkTestable(std::forward<Property>(property), rc::detail::TestMetadata{}, parameters);
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    INFO(message.str());
    CHECK(result.template is<rc::detail::SuccessResult>());
}

} // namespace tests
