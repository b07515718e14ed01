#include "protocols/master/master.hpp"
#include "protocols/registry.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/virtual_line.hpp"

using namespace protocols;
using namespace std::chrono_literals;

TEST_CASE("every protocol is found with no setting") {
    for (const Protocol& protocol : all_protocols()) {
        INFO(protocol.name);
        auto bus = SimulatedBus::of(protocol, protocol.models, 1, Sky{});
        tests::VirtualLine line{bus};
        MasterObserver observer;
        Traffic traffic;
        const Master master{line, {}, observer, traffic};
        CHECK(line.run_until([&] { return master.progress().searched && master.progress().live_read; }, 60s));
        CHECK(master.protocol() == &protocol);
    }
}
