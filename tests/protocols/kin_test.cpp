// The five registering protocols side by side: none is taken for another, and each finds its own units.
#include "protocols/paste/paste.hpp"
#include "tests/protocols/captures.hpp"
#include "tests/protocols/conversation.hpp"

namespace tests {
namespace {

using namespace captures;

const std::vector<std::string> kin{"solax", "jfy", "eversolar", "phoenixtec", "samil"};

void add_eversolar(Rig& rig, std::string_view model, int address = 0) {
    auto unit = protocol_named("eversolar").simulate(model, 0, clear_sky());
    if (address != 0) {
        Frame assignment = unit->logger_requests().at(1);
        assignment.data.back() = static_cast<std::uint8_t>(address);
        REQUIRE(unit->hear(assignment, rig.line.now()).has_value());
    }
    rig.add(std::move(unit));
}

int writes(const Rig& rig) {
    return rig.sent(
        [](const Frame& frame) { return frame.control > 0x11 || (frame.control == 0x10 && frame.function > 1); });
}

TEST_CASE("a unit of one registering protocol gives nothing to the driver of another, and gets no address from it") {
    for (const std::string& spoken : kin) {
        for (const std::string& configured : kin) {
            INFO(spoken << " as " << configured);
            Rig rig{spoken, {protocol_named(spoken).models.back()}};
            rig.settings.protocol = &protocol_named(configured);
            rig.start(1min);
            CHECK(rig.seen.inverters.empty() == (spoken != configured));
            CHECK((rig.sent([](const Frame& frame) { return !frame.data.empty(); }) == 0) == (spoken != configured));
        }
    }
}

TEST_CASE("several units of a bus are found with no setting, sleep, and come back at dawn") {
    const Protocol& protocol = protocol_named(GENERATE("eversolar", "phoenixtec", "samil"));
    auto models = protocol.models;
    models.push_back(models.front());
    Rig rig{protocol.name, models, clear_sky(20h + 20min)};
    rig.settings.protocol = nullptr;
    rig.start(2min);
    CHECK(rig.seen.reporting() == models.size());
    CHECK(rig.master().protocol() == &protocol);
    rig.run_for(10min);
    rig.seen.reset_paces();
    rig.run_for(8h + 55min);
    CHECK(rig.seen.reporting() == 0);
    CHECK(rig.run_until_reporting(models.size(), 20min));
    CHECK(rig.seen.inverters.size() == models.size());
    CHECK(rig.seen.notices.empty());
}

TEST_CASE("Eversolar, Phoenixtec and Samil take 6 s or less of the first round of detection") {
    Rig rig{"solax"};
    rig.settings.protocol = nullptr;
    rig.start(1min);
    const auto sent = [&](std::string_view frame) {
        return std::ranges::find(rig.requests, hex(frame), &Rig::Request::bytes);
    };
    const auto first = sent("AA 55 01 00 00 10 11 03 00 01 24");
    const auto last = sent(samil_query);
    REQUIRE((last != rig.requests.end()));
    CHECK(last - first == 5);
    CHECK(last->time + 1s - first->time < 6s);
}

TEST_CASE("an Eversolar that has an address is found there with no setting, and keeps it") {
    const int address = GENERATE(0x0A, 0x10, 0xC9, 0xF8);
    Rig rig{"eversolar"};
    add_eversolar(rig, GENERATE("tl1500", "zeverlution"), address);
    rig.settings.protocol = nullptr;
    rig.start();
    REQUIRE(rig.run_until_reporting(1, 1min));
    CHECK(rig.seen.one().identity.protocol == "eversolar");
    CHECK(rig.seen.one().identity.address == std::to_string(address));
    CHECK(rig.sent(0x10, 0x01) + writes(rig) == 0);
}

TEST_CASE("a bus that is remembered as the other make's is found out") {
    const auto [spoken, remembered] = GENERATE(std::pair{"solax", "eversolar"}, std::pair{"eversolar", "solax"});
    Rig rig{spoken, {protocol_named(spoken).models.back()}};
    rig.settings = {.driver = {.known = {{"GONE", remembered, "16"}}}};
    rig.start();
    REQUIRE(rig.run_until_reporting(1, 1min));
    CHECK(rig.seen.one().identity.protocol == spoken);
}

TEST_CASE("on a bus with both makes one is read, the other is named, and a write goes only to the SolaX") {
    Rig rig{"solax", {"x1-boost"}};
    add_eversolar(rig, GENERATE("tl1500", "zeverlution"), GENERATE(0, 0x0A, 0x0B, 0x10));
    const std::string configured = GENERATE("solax", "eversolar", "auto");
    rig.settings.protocol = find_protocol(configured);
    rig.start(12min);
    const Identity found = rig.seen.one().identity;
    INFO(configured << ": " << found.serial << " at " << found.address);
    CHECK(found.serial.starts_with("XB") == (found.protocol == "solax"));
    CHECK(rig.seen.said(found.protocol == "solax" ? "is not a SolaX" : "is not an Eversolar") > 0);
    for (const auto& [name, value] : {std::pair{"power_limit", "50"}, {"clear_history", ""}}) {
        CHECK(rig.carry_out(rig.command(name, value)).outcome.result ==
              (found.protocol == "solax" ? Result::applied : Result::refused));
    }
    for (const auto* name : {"reregister", "reconnect"}) {
        CHECK(rig.carry_out(rig.command(name)).outcome.result == Result::refused);
    }
    CHECK(writes(rig) == (found.protocol == "solax" ? 2 : 0));
}

TEST_CASE("no write goes to an address that an Eversolar has taken or joined since the last poll") {
    Rig rig{"solax", {"x1-boost"}};
    rig.settings.driver.interval = 1min;
    rig.start(30s);
    REQUIRE(rig.seen.one().identity.address == "10");
    rig.faults[0].deaf = GENERATE(false, true);
    add_eversolar(rig, "tl1500", 0x0A);
    const auto [name, value] =
        GENERATE(std::pair{"power_limit", "50"}, std::pair{"clear_history", ""}, std::pair{"remove", ""});
    CHECK(rig.carry_out(rig.command(name, value)).outcome.result == Result::refused);
    CHECK(writes(rig) == 0);
}

TEST_CASE("a listener with no setting waits for a frame that tells the make, and remembers it") {
    const std::string live = summed("AA 55 00 F8 01 00 11 82", eversolar_zever_live.substr(27, 150));
    Rig rig{"eversolar"};
    rig.settings = {.channel = {.listen_only = true}, .driver = {.known = {{"BS15006000000001", "", "248"}}}};
    overhear(rig, {live, live});
    rig.start(1s);
    CHECK(rig.seen.inverters.empty());
    CHECK(rig.seen.said("protocol: eversolar") == 1);
    overhear(rig, {eversolar_zl_read_identity, eversolar_zl_identity, live});
    rig.run_for(1s);
    check_values(rig.seen.one().values, "temperature=34.1; energy_today=12.25");

    rig.settings.driver.known.clear();
    rig.remember();
    overhear(rig, {eversolar_query, live});
    rig.start(1s);
    check_values(rig.seen.one().values, "temperature=34.1");
}

TEST_CASE("an overheard SolaX gives no values as an Eversolar, even under a name from the configuration") {
    Rig rig{"eversolar"};
    rig.settings.channel.listen_only = true;
    rig.settings.driver.known = {{"GIVEN", "", "10"}};
    overhear(rig, {solax_live_50, solax_live_52, solax_identity, solax_live_50});
    rig.start(2s);
    CHECK(rig.seen.inverters.empty());
    CHECK(rig.seen.said("protocol: solax") == 1);
}

TEST_CASE("a logger's conversation is followed with no setting") {
    using Frames = std::vector<std::string_view>;
    const auto [frames, expected] =
        GENERATE(std::pair{Frames{phoenixtec_query, phoenixtec_cms_offer, phoenixtec_cms_assign, phoenixtec_read_live,
                                  phoenixtec_cms_live},
                           "ac_power=765"},
                 std::pair{Frames{samil_query, samil_lake_offer, samil_lake_aside, samil_lake_assign, samil_read_live,
                                  samil_lake_live},
                           "ac_power=1111"});
    Rig rig{"solax"};
    rig.settings.protocol = nullptr;
    overhear(rig, frames);
    rig.start(1min);
    check_values(rig.seen.one().values, expected);
    CHECK(rig.requests.empty());
}

TEST_CASE("pasted frames count as the make that last gave itself away") {
    std::vector<std::string> makes;
    paste::Paste paste{all_protocols(), [&](const paste::Find& find) { makes.push_back(find.protocol->name); }};
    for (const auto frame : {eversolar_zl_offer, eversolar_zl_confirm, eversolar_zever_live, solax_identity,
                             solax_live_50, eversolar_tl1500_live}) {
        paste.feed(std::string{frame} + "\n");
    }
    paste.finish();
    CHECK(fmt::format("{}", fmt::join(makes, " ")) == "eversolar eversolar eversolar solax solax eversolar");
}

} // namespace
} // namespace tests
