#include "tests/support/property.hpp"

using mapping::Decimal;

TEST_CASE("a decimal prints exactly") { CHECK(Decimal{2389, 1}.str() == "238.9"); }

TEST_CASE("any decimal survives being printed and parsed") {
    tests::check_property([](std::int32_t count) {
        const Decimal number{count, *rc::gen::inRange(0, 7)};
        RC_ASSERT(Decimal::parse(number.str()) == number);
    });
}
