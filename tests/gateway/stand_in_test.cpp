// The frames were captured by owners at syssi/esphome-solax-x1-mini, ieb/sdm230device and
// simoautio/solis_sdm630_sniffer.
#include "gateway/grid/stand_in.hpp"
#include "gateway/system/log.hpp"
#include "protocols/stand_in/simulated_solax.hpp"
#include "protocols/wire/capture.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/virtual_line.hpp"

#include <bit>
#include <utility>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using protocols::stand_in::Model;

struct PlayedMeter {
    explicit PlayedMeter(bool told = true)
        : image({.grid = {.told = told, .steers = true}}, {[](const auto&, auto) {}, [](const auto&, bool) {}}, {}) {
        log::set_level(log::Level::error);
        task.start();
    }

    void tell(std::string_view watts) { image.tell_grid_power(mapping::Decimal::parse(watts).value(), clock()); }
    /// The reply that has begun within 10 ms.
    std::string ask(std::string_view hex) {
        line.inject(line.now() + 1ms, protocols::hex_in(hex));
        line.run_for(11ms);
        const std::string prompt = protocols::to_hex(std::exchange(sent, {}));
        line.run_for(249ms);
        CHECK(sent.empty());
        return prompt;
    }
    /// The floats in the reply to a read.
    std::vector<float> floats(std::string_view request) {
        const protocols::Bytes reply = protocols::hex_in(ask(request));
        std::vector<float> all;
        for (std::size_t at = 3; at + 6 <= reply.size(); at += 4) {
            all.push_back(std::bit_cast<float>(protocols::big_endian(std::span{reply}.subspan(at, 4))));
        }
        return all;
    }

    protocols::Bytes sent;
    tests::VirtualLine line{[this](protocols::ByteView bytes, mapping::Instant) {
        protocols::append(sent, bytes);
        return tests::VirtualLine::Bursts{};
    }};
    Clock clock = [this] { return Now{line.now(), {}}; };
    mapping::Image image;
    StandInConfig config{.port = {}, .format = {9600}};
    StandIn meter{config, image, clock};
    SerialSlaveStatus status;
    RtuSlave slave{line, "meter", config.format, meter, status};
    protocols::Task<> task = slave.run();
};

} // namespace

TEST_CASE_METHOD(PlayedMeter, "every captured request of a SolaX gets its reply") {
    tell("4551.53");
    CHECK(ask("01 03 00 0B 00 01 F5 C8") == "01 03 02 00 A8 B9 FA");
    CHECK(ask("02 03 00 0B 00 01 F5 FB").empty());
    CHECK(ask("01 04 00 4A 00 02 50 1D") == "01 04 04 00 00 00 00 FB 84");
    CHECK(ask("01 04 00 48 00 02 F1 DD") == "01 04 04 00 00 00 00 FB 84");
    CHECK(ask("01 03 00 08 00 04 C5 CB") == "01 03 08 00 00 00 00 00 00 00 00 95 D7");
    const std::string integer = "01 03 00 0E 00 01 E5 C9";
    const std::string floating = "01 04 00 0C 00 02 B1 C8";
    for (const auto& [watts, request, reply] : std::to_array<std::array<std::string, 3>>({
             {"4551.525879", floating, "01 04 04 45 8E 3C 35 5F B4"},
             {"328", floating, "01 04 04 43 A4 00 00 AF E3"},
             {"-800", floating, "01 04 04 C4 48 00 00 46 A2"},
             {"0", integer, "01 03 02 00 00 B8 44"},
             {"474", integer, "01 03 02 01 DA 38 4F"},
             {"-800", integer, "01 03 02 FC E0 F8 CC"},
         })) {
        tell(watts);
        CHECK(ask(request) == reply);
    }
    tell("-40000");
    CHECK(ask(integer).starts_with("01 03 02 80 01"));
    tell("40000");
    CHECK(ask(integer).starts_with("01 03 02 7F FF"));
    config.meter.type = 0xA6;
    CHECK(ask("01 03 00 0B 00 01 F5 C8") == "01 03 02 00 A6 38 3E");
    // What that type makes it read is not there, and must not pass for 0 W.
    CHECK(ask(protocols::to_hex(rtu_frame(1, protocols::hex_in("03 20 04 00 02")))).starts_with("01 83 02"));

    const StandInStatus shown = meter.status(status);
    CHECK((shown.asker() == "a SolaX" && shown.served == mapping::Decimal{40000}));
    CHECK(shown.other_addresses == std::set{2});
}

TEST_CASE_METHOD(PlayedMeter, "a played meter is wholly silent until there is grid power, and once that is stale") {
    const std::string type = "01 03 00 0B 00 01 F5 C8";
    CHECK(ask(type).empty());
    tell("100");
    line.run_for(4900ms);
    CHECK_FALSE(ask(type).empty());
    CHECK(ask(type).empty());
    CHECK(ask("01 04 00 0C 00 02 B1 C8").empty());
    CHECK(ask("01 06 00 03 00 32 F8 1F").empty());
    CHECK(meter.status(status).unanswered == 4);
    tell("100");
    CHECK_FALSE(ask(type).empty());
}

TEST_CASE("a played SDM230 answers a Growatt as the real one did") {
    PlayedMeter played{false};
    played.config.meter = {.model = Model::sdm230, .address = 2};
    const auto number = [](std::string_view text) { return mapping::Decimal::parse(text).value(); };
    played.image.introduce("bus", {.serial = "M", .kind = mapping::DeviceKind::meter, .role = mapping::Role::grid}, {});
    played.image.update("bus", "M",
                        {{"ac_power", number("234.97")},
                         {"ac_voltage_l1", number("244.52")},
                         {"cos_phi", number("0.701")},
                         {"ac_frequency", number("49.9")}},
                        played.clock());
    const auto first = played.floats("02 04 00 00 00 12 70 34");
    REQUIRE(first.size() == 9);
    CHECK((first[0] == 244.52F && first[6] == 234.97F && first[1] == 0 && first[8] == 0));
    CHECK(std::abs(first[3] - 1.371F) < 0.001F);
    CHECK(std::abs(played.floats("02 04 00 12 00 12 D0 31").at(0) - 335.19F) < 0.01F);
    CHECK(played.ask("02 04 00 34 00 0C B1 F2") ==
          "02 04 18 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 83 4C");
    CHECK(played.floats("02 04 00 46 00 0C 11 E9").at(0) == 49.9F);
    CHECK(played.ask("02 04 00 C8 00 06 F1 C5") == "02 04 0C 00 00 00 00 00 00 00 00 00 00 00 00 D6 B6");
    CHECK(played.floats("02 04 01 56 00 04 10 16").size() == 2);
    CHECK(played.ask("01 04 00 00 00 02 71 CB").empty());
}

TEST_CASE_METHOD(PlayedMeter, "a played SDM630 gives a Solis the total, and phases that add up to it") {
    config.meter.model = Model::sdm630;
    tell("-900");
    CHECK(floats("01 04 00 34 00 0A 31 C3").at(0) == -900);
    CHECK(floats("01 04 00 0E 00 02 10 08") == std::vector<float>{-300});
    CHECK(floats(protocols::to_hex(rtu_frame(1, protocols::hex_in("04 00 00 00 50")))).size() == 40);
    CHECK(ask(protocols::to_hex(rtu_frame(1, protocols::hex_in("04 00 00 00 52")))).starts_with("01 84 03"));
    CHECK(ask("01 06 00 03 00 32 F8 1F") == "01 86 01 83 A0");
}

TEST_CASE_METHOD(PlayedMeter, "an inverter that asks for another address is pointed out") {
    tell("1");
    ask("02 04 00 00 00 12 70 34");
    CHECK(meter.status(status).line.advice.contains("asks only for address 2"));
}

TEST_CASE_METHOD(PlayedMeter, "a simulated SolaX regulates by the played meter, and stops when that falls silent") {
    config.meter.type = GENERATE(0xA8, 0);
    protocols::stand_in::SimulatedSolax solax{{.start = line.now(), .speed = 0, .clouds = false}, 200};
    const auto run = [&](int seconds, std::optional<int> load) {
        for (int turn = 0; turn < 4 * seconds; ++turn) {
            if (load) {
                tell(std::to_string(*load - static_cast<int>(solax.watts())));
            }
            solax.hear(protocols::hex_in(ask(protocols::to_hex(solax.ask(line.now())))), line.now());
        }
    };
    run(30, 900);
    CHECK(std::abs(solax.watts() - 1100) < 10);
    run(30, 300);
    CHECK(std::abs(solax.watts() - 500) < 10);
    run(12, std::nullopt);
    CHECK((solax.watts() == 0 && !solax.told()));
}

} // namespace gateway
