#include "mapping/events/watch.hpp"
#include "tests/mapping/rig.hpp"

#include <utility>

using namespace tests;

namespace {

struct Watching : Rig {
    Watching() {
        add("A", {"faults"});
        add("B");
        start_watch();
    }

    void start_watch() {
        watch.emplace(*image, Watch::Outlets{[this](const Event& event) {
                                                 told.push_back(event.serial + " " + event.name + ": " + event.detail);
                                             },
                                             [](const Device&) { return std::nullopt; }});
        watch->restore(kept);
    }

    /// Those with a power answer every ten seconds.
    void pass(Duration time, const std::map<std::string, int>& powers, const Names& faults = {}) {
        for (const Instant end = now.steady + time; now.steady < end;) {
            wait(10s);
            for (const auto& [serial, watts] : powers) {
                read(serial, {{"ac_power", Decimal{watts}}, {"faults", serial == "A" ? faults : Names{}}});
            }
            watch->review(now);
            for (const auto& [serial, troubles] : watch->take_unsaved(false).told) {
                kept.told[serial] = troubles;
            }
        }
    }

    void crash() {
        restart(1min);
        start_watch();
    }

    Names news() { return std::exchange(told, {}); }

    std::optional<Watch> watch;
    WatchRecords kept;
    Names told;
};

} // namespace

TEST_CASE_METHOD(Watching, "a night and a restart are no events") {
    pass(1min, {{"A", 20}, {"B", 30}});
    pass(1h, {});
    crash();
    pass(1h, {});
    pass(1min, {{"A", 900}, {"B", 900}});
    crash();
    pass(1min, {{"A", 900}, {"B", 900}});
    CHECK(news().empty());
    CHECK(device("").problems().empty());
}

TEST_CASE_METHOD(Watching, "a loss is told once however often the gateway restarts and so is the return") {
    pass(1min, {{"A", 900}, {"B", 900}});
    pass(1min, {{"B", 900}});
    CHECK(news() == Names{"A lost: it fell silent while producing"});
    crash();
    pass(5min, {{"B", 900}});
    CHECK(news().empty());
    CHECK(device("A").problems() == Names{"lost"});
    CHECK(device("").problems() == Names{"A"});
    crash();
    pass(1min, {{"A", 900}, {"B", 900}});
    CHECK(news() == Names{"A back: it answers again"});
    CHECK(device("").problems().empty());
}

TEST_CASE_METHOD(Watching, "a port that is gone for a moment is no event and one that stays away is") {
    pass(1min, {{"A", 20}, {"B", 20}});
    pass(1h, {});
    image->set_port("roof", false, now);
    pass(20s, {});
    image->set_port("roof", true, now);
    pass(1min, {});
    CHECK(news().empty());
    image->set_port("roof", false, now);
    pass(1min, {});
    CHECK(news() == Names{"A lost: its port is down", "B lost: its port is down"});
}

TEST_CASE_METHOD(Watching, "an inverter that sleeps on while its neighbour works is not waking") {
    pass(1min, {{"A", 20}, {"B", 20}});
    pass(1h, {});
    pass(110min, {{"B", 900}});
    CHECK(news().empty());
    pass(20min, {{"B", 900}});
    REQUIRE(told.size() == 1);
    CHECK(told.front().starts_with("A not_waking: it has stayed silent for 2 hours"));
    CHECK(device("A").problems() == Names{"not_waking"});
}

TEST_CASE_METHOD(Watching, "a fault outlasts the night and a restart until it is seen to be gone") {
    pass(1min, {{"A", 0}, {"B", 20}}, {"isolation"});
    pass(1min, {{"A", 0}, {"B", 20}}, {"isolation", "fan"});
    CHECK(news() == Names{"A fault: isolation", "A fault: isolation, fan"});
    pass(1h, {});
    crash();
    pass(1h, {});
    CHECK(device("A").problems() == Names{"fault"});
    pass(1min, {{"A", 0}, {"B", 20}}, {"fan"});
    CHECK(news().empty());
    pass(1min, {{"A", 500}, {"B", 500}});
    CHECK(news() == Names{"A fault_cleared: isolation, fan"});
    CHECK(device("A").problems().empty());
}

TEST_CASE_METHOD(Watching, "what flaps is told ten times and then four times an hour and ends on the truth") {
    for (int round = 0; round < 180; ++round) {
        pass(10s, {{"A", 0}, {"B", 20}}, {"grid"});
        pass(10s, {{"A", 0}, {"B", 20}});
    }
    CHECK(told.size() == 13);
    pass(15min, {{"A", 0}, {"B", 20}});
    CHECK(news().back() == "A fault_cleared: grid");

    for (int percent = 1; percent <= 30; ++percent) {
        watch->note_limit("A", std::to_string(percent));
        pass(10s, {{"A", 0}, {"B", 20}});
    }
    pass(15min, {{"A", 0}, {"B", 20}});
    CHECK(told.size() == 11);
    CHECK(told.back() == "A limit: 30");
}
