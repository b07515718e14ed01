// What holds for Aurora, KACO, SolarMax and Delta alike: their captures, full buses, the night and listening.
#include "mapping/core/text.hpp"
#include "tests/protocols/captures_addressed.hpp"
#include "tests/protocols/site.hpp"

namespace tests {
namespace {

std::string any_addressed() { return GENERATE("aurora", "kaco", "solarmax", "delta"); }

void check_explanation(const Explanation& explanation, std::string_view expected) {
    Values values;
    for (const auto& [point, value] : explanation.readings) {
        values[point] = value;
    }
    for (const std::string_view item : mapping::split(expected, ';')) {
        if (const std::size_t colon = item.find(": "); colon != std::string_view::npos) {
            CHECK(field_of(explanation, mapping::trim(item.substr(0, colon))) == std::string{item.substr(colon + 2)});
        } else {
            check_values(values, item);
        }
    }
}

TEST_CASE("every captured frame of the addressed protocols means what its source says") {
    Observer nobody;
    std::unique_ptr<Interpreter> interpreter;
    REQUIRE(captures::addressed_rows().size() == 199);
    for (const captures::Row& row : captures::addressed_rows()) {
        INFO(row.protocol << " " << row.hex);
        const Protocol& protocol = protocol_named(row.protocol);
        if (row.begins_conversation) {
            interpreter = protocol.make_interpreter(nobody, {});
        }
        const auto frames = frames_in(*protocol.codec, hex(row.hex));
        REQUIRE(frames.empty() == (row.expected == "rejected"));
        for (const Frame& frame : frames) {
            CHECK(protocol.codec->is_request(frame) == row.request);
            if (const Explanation explanation = interpreter->see(frame); &frame == &frames.back()) {
                check_explanation(explanation, row.expected);
            }
        }
    }
}

TEST_CASE("a bus with one of each model is read whole") {
    const Protocol& protocol = protocol_named(any_addressed());
    INFO(protocol.name);
    Rig rig{protocol.name, protocol.models};
    rig.start();
    CHECK(rig.run_until_reporting(protocol.models.size(), 90s));
    rig.run_for(10min);
    CHECK(rig.seen.inverters.size() == protocol.models.size());
    CHECK(rig.master().progress().all_read);
    for (const auto& [serial, inverter] : rig.seen.inverters) {
        INFO(serial);
        check_values(inverter.values, "state=producing");
        CHECK(rig.line.now() - inverter.paces.at("ac_power").last < 25s);
    }
}

TEST_CASE("a unit at the last address is found, and only a listed address is asked") {
    const auto [name, address] =
        GENERATE(std::pair{"aurora", 63}, std::pair{"kaco", 32}, std::pair{"solarmax", 249}, std::pair{"delta", 254});
    INFO(name);
    const Protocol& protocol = protocol_named(name);
    auto unit = protocol.simulate(protocol.models.front(), 0, clear_sky());
    unit->move_to(static_cast<std::uint16_t>(address));
    Rig rig{name};
    rig.add(std::move(unit));
    rig.start();
    CHECK(rig.run_until_reporting(1, 80s));
    CHECK(rig.seen.one().identity.address == std::to_string(address));

    rig.settings.driver.addresses = {static_cast<std::uint16_t>(address)};
    rig.start(1min);
    CHECK(rig.seen.reporting() == 1);
    CHECK(rig.sent([wanted = address](const Frame& frame) { return frame.destination != wanted; }) == 0);
}

TEST_CASE("a unit that sleeps through the night is the same one at dawn, with all its points") {
    const auto [name, model] = GENERATE(std::pair{"aurora", "pvi-3.6"}, std::pair{"kaco", "6400xi"},
                                        std::pair{"solarmax", "10mt2"}, std::pair{"delta", "rpi-m6a"});
    INFO(name);
    Rig rig{name, {model}, {.time_of_day = 19h, .speed = 20, .clouds = false}};
    rig.start(4min);
    check_values(rig.seen.one().values, "ac_power=0; state=standby; faults=");
    const Identity evening = rig.seen.one().identity;
    rig.run_for(26min);
    CHECK(rig.line.now() - rig.seen.one().paces.at("ac_power").last > 20min);
    REQUIRE(rig.line.run_until([&] { return rig.line.now() - rig.seen.one().paces.at("ac_power").last < 1s; }, 2min));
    CHECK((rig.seen.one().identity == evening));
}

TEST_CASE("a unit without a serial number is known by its bus and address, or by the configuration's word") {
    const auto [name, model] = GENERATE(std::pair{"kaco", "6400xi"}, std::pair{"solarmax", "3000c"});
    Rig rig{name, {model}};
    rig.settings.driver.bus = "barn";
    rig.start(20s);
    CHECK(rig.seen.one().identity.serial == "barn-1");
    rig.settings.driver.known = {{"EAST", "", "1"}};
    rig.start(20s);
    CHECK(rig.seen.one().identity.serial == "EAST");
}

TEST_CASE("beside a logger, each addressed protocol is recognised and read without a byte being sent") {
    const Protocol& protocol = protocol_named(any_addressed());
    INFO(protocol.name);
    Site site{bus_of(protocol.name, {protocol.models.at(0), protocol.models.at(1)}), {.logger = 10s}, false};
    site.settings = {.channel = {.listen_only = true}};
    site.start();
    CHECK(site.run_until_reporting(2, 2min, "energy_total"));
    CHECK(site.seen.reporting() == 2);
    CHECK(site.master().protocol() == &protocol);
    CHECK(site.sent.empty());
}

TEST_CASE("only reads are ever sent") {
    const std::map<std::string, std::function<bool(const Frame&)>> reads{
        {"aurora",
         [](const Frame& frame) {
             return std::ranges::count(Bytes{50, 52, 58, 59, 63, 65, 70, 72, 78}, frame.function) == 1 ||
                    (frame.function == 80 && frame.data.at(0) < 3);
         }},
        {"kaco",
         [](const Frame& frame) { return std::string_view{"01238s"}.contains(static_cast<char>(frame.function)); }},
        {"solarmax",
         [](const Frame& frame) {
             const std::string_view text = chars_of(frame.data);
             return text.starts_with("64:") && !text.contains('=') && !text.contains("CLR") &&
                    std::ranges::count(text, ';') < 16;
         }},
        {"delta", [](const Frame& frame) { return frame.function < 0x80 && frame.destination != 255; }},
    };
    const Protocol& protocol = protocol_named(any_addressed());
    Rig rig{protocol.name, protocol.models};
    rig.start(5min);
    CHECK(rig.sent(reads.at(protocol.name)) == std::ssize(rig.requests));
    const Duration spacing = protocol.name == "kaco" ? 1s : protocol.name == "delta" ? 240ms : 10ms;
    CHECK(std::ranges::adjacent_find(rig.requests, [&](const auto& a, const auto& b) {
              return b.time - a.time <= spacing;
          }) == rig.requests.end());
}

} // namespace
} // namespace tests
