#include "tests/mapping/rig.hpp"
#include "tests/support/property.hpp"

#include <cmath>

using namespace tests;

TEST_CASE("a decimal prints exactly") {
    CHECK(Decimal{2389, 1}.str() == "238.9");
    CHECK(Decimal{5000, 2}.str() == "50");
    CHECK(Decimal{-5, 3}.str() == "-0.005");
    CHECK(Decimal{4'294'967'295, 3}.str() == "4294967.295");
    CHECK((Decimal{1, 1} + Decimal{2, 1}).str() == "0.3");
    CHECK((Decimal{2389, 1} * Decimal{29, 1}).str() == "692.81");
}

TEST_CASE("a decimal is parsed as people write it, and nothing else is") {
    CHECK(Decimal::parse("2,5") == Decimal{25, 1});
    CHECK(Decimal::parse("+007.5000000000") == Decimal{75, 1});
    CHECK(Decimal::parse("-.5") == Decimal{-5, 1});
    for (const char* text : {"", "-", ".", "1e3", "0x10", "1.2.3", " 1", "--1", "nan", "0.0000001", "9999999999999"}) {
        INFO(text);
        CHECK_FALSE(Decimal::parse(text));
    }
}

TEST_CASE("a decimal rounds half away from zero") {
    CHECK(dec("2.5").to_integer() == 3);
    CHECK(dec("-2.5").to_integer() == -3);
    CHECK(dec("2.499999").to_integer() == 2);
    CHECK(dec("2.5").in_steps_of(dec("-1")) == -3);
    CHECK(dec("692.85").rounded(1) == dec("692.9"));
    CHECK(Decimal::from_double(238.90000000000001, 1) == dec("238.9"));
    CHECK_FALSE(Decimal::from_double(std::nan(""), 1));
    CHECK_FALSE(Decimal::from_double(HUGE_VAL, 1));
}

TEST_CASE("decimal arithmetic saturates and never wraps") {
    const Decimal huge = dec("999999999999") * dec("999999999999");
    CHECK(huge.str() == "9223372036854.775807");
    CHECK(huge + huge == huge);
    CHECK((huge * dec("-0.5")).str() == "-4611686018427.387904");
    CHECK((huge * dec("-1.000001")).str() == "-9223372036854.775807");
    CHECK((Decimal{} - huge - huge).str() == "-9223372036854.775807");
}

TEST_CASE("any decimal survives being printed and parsed") {
    check_property([](std::int32_t count) {
        const Decimal number{count, *rc::gen::inRange(0, 7)};
        RC_ASSERT(Decimal::parse(number.str()) == number);
    });
}

TEST_CASE("decimal arithmetic agrees with integer arithmetic") {
    check_property([](std::int32_t first, std::int16_t second) {
        const std::int64_t a = first;
        const std::int64_t b = second;
        RC_ASSERT(Decimal(a, 3) + Decimal(b, 3) == Decimal(a + b, 3));
        RC_ASSERT(Decimal(a, 3) - Decimal(b, 3) == Decimal(a - b, 3));
        RC_ASSERT(Decimal(a, 3) * Decimal(b, 2) == Decimal(a * b, 5));
        RC_ASSERT((Decimal(a, 3) < Decimal(b, 3)) == (a < b));
        RC_ASSERT(std::abs(Decimal(a, 3).in_steps_of(Decimal(1, 1)) * 100 - a) <= 50);
    });
}
