// Every driver against every other protocol's inverters.
#include "tests/protocols/site.hpp"

namespace tests {
namespace {

TEST_CASE("no driver takes another protocol's inverter for its own, or changes it") {
    for (const Protocol& driver : all_protocols()) {
        for (const Protocol& other : all_protocols()) {
            // Two dialects of one framing are told apart unit by unit, which has its own tests.
            if (driver.codec == other.codec) {
                continue;
            }
            INFO(driver.name << " on " << other.name);
            // Behind a serial server the inverters hear every byte, whatever speed the driver would like.
            Site site{bus_of(other.name, {other.models.front()}), {}, true};
            site.settings = {.protocol = &driver};
            site.start();
            site.run_for(90s);
            CHECK(site.seen.inverters.empty());
            CHECK(site.traffic.bytes_heard == 0);
            Bytes all;
            for (const Site::Sent& sent : site.sent) {
                append(all, sent.bytes);
            }
            CHECK_FALSE(all.empty());
            // An inverter acts only on a frame of its own protocol.
            CHECK(std::ranges::count_if(frames_in(*other.codec, all), other.codec->is_request) == 0);
        }
    }
}

} // namespace
} // namespace tests
