#include "tests/gateway/plant.hpp"
#include "tests/support/catch.hpp"

namespace gateway {

TEST_CASE_METHOD(ControlledPlant, "a bus whose only inverter is forgotten at night is not said to have a fault") {
    REQUIRE(image.find(serial) != nullptr);
    line.connect({});
    run(5s, [] {});
    image.forget(serial);
    run(5min, [] {});
    CHECK(image.members().empty());
    CHECK(feed.advice().empty());
}

} // namespace gateway
