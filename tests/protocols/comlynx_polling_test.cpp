// How a ComLynx bus's time is spent, and what becomes of replies that are late, wrong or missing.
#include "tests/protocols/captures.hpp"
#include "tests/protocols/rig.hpp"

#include <algorithm>

namespace tests {
namespace {

using mapping::to_seconds;

/// `id` is the module, index and sub-index as five hex digits.
bool reads(const Frame& frame, unsigned id) {
    return frame.function == 0x01 && big_endian(Bytes{frame.data[1], frame.data[3], frame.data[4]}) == id;
}

int reads_of(const Rig& rig, unsigned id) {
    return rig.sent([&](const Frame& frame) { return reads(frame, id); });
}

/// Has the inverter answer one parameter with these bytes.
void answer_with(Faults& faults, unsigned id, const Bytes& bytes) {
    faults.intercept = [=](const Frame& request) { return reads(request, id) ? std::optional{bytes} : std::nullopt; };
}

/// Skips the scan. The simulated inverters of the TripleLynx family count up from 12.6.177.
void list_addresses(Rig& rig) {
    for (std::size_t i = 0; i < rig.faults.size(); ++i) {
        rig.settings.driver.addresses.push_back(static_cast<std::uint16_t>(0xC6B1 + i));
    }
}

/// 22 bytes each way at 19200 baud, and the simulated TripleLynx's reply time.
constexpr double read_seconds = 44 * 10 / 19200.0 + 0.015;

TEST_CASE("at interval 0 the bus carries 95 % of the reads that it can, even during a later sweep", "[pace]") {
    Rig rig{"comlynx", {"triplelynx"}};
    rig.settings.driver.interval = 0s;
    rig.start(1min);
    rig.requests.clear();
    rig.run_for(1min);
    const double share = rig.sent(0, 0x01) * read_seconds / 60;
    CHECK(share >= 0.95);
    CHECK(rig.sent(0, 0x15) > 0);
}

TEST_CASE("with 64 TripleLynx the power is never older than 2.5 rounds, and every tier moves", "[pace]") {
    Rig rig{"comlynx", std::vector<std::string>(64, "triplelynx")};
    rig.settings.driver.interval = 0s;
    rig.start();
    REQUIRE(rig.run_until_reporting(64, 2min));
    REQUIRE(rig.line.run_until([&] { return rig.master().progress().swept; }, 1min));
    rig.run_for(10s);
    rig.seen.reset_paces();
    rig.requests.clear();
    rig.run_for(5min);
    Duration oldest{};
    for (const auto& entry : rig.seen.inverters) {
        const auto& power = entry.second.paces.at("ac_power");
        oldest = std::max({oldest, power.longest_gap, rig.line.now() - power.last});
    }
    CHECK(to_seconds(oldest) <= 2.5 * 2.4);
    CHECK(rig.seen.reporting("state") == 64);
    CHECK(rig.seen.reporting("pv3_current") == 64);
    for (const Point point : std::array<Point, 3>{"ac_power_l1", "firmware", "production_today"}) {
        CHECK(rig.seen.reporting(point) >= 2);
    }
}

TEST_CASE("with 64 TripleLynx every point is read within two hours", "[pace]") {
    Rig rig{"comlynx", std::vector<std::string>(64, "triplelynx")};
    rig.settings.driver.interval = 0s;
    rig.start(2h + 5min);
    CHECK(rig.seen.reporting("irradiation_20_years_ago") == 64);
    CHECK(rig.seen.reporting("inverter_name") == 64);
    const auto longest_gap = [&](Point point) {
        Duration longest{};
        for (const auto& entry : rig.seen.inverters) {
            longest = std::max(longest, entry.second.paces.at(point).longest_gap);
        }
        return to_seconds(longest);
    };
    CHECK(longest_gap("pv1_voltage") < 5 * 60);
    CHECK(longest_gap("ac_power_l1") < 5 * 60);
}

TEST_CASE("on a full bus no point of any inverter is starved") {
    Rig rig{"comlynx", {"triplelynx", "unilynx", "triplelynx"}};
    rig.settings.driver.interval = 0s;
    rig.settings.driver.addresses = {0xC6B1, 0x2C37, 0xC6B3};
    rig.start(5min);
    REQUIRE(rig.seen.inverters.size() == 3);
    for (const auto& [serial, inverter] : rig.seen.inverters) {
        for (const Point point : inverter.identity.points) {
            INFO(serial << " " << point.name());
            // The simulated UniLynx has no third DC module.
            CHECK((inverter.values.contains(point) || point.name().starts_with("dc_module3")));
        }
    }
}

TEST_CASE("power and state come first and most often, and logs and identity seldom") {
    Rig rig{"comlynx", {"triplelynx"}};
    list_addresses(rig);
    rig.start();
    REQUIRE(rig.run_until_reporting(1, Channel::first_listen + 1s));
    check_values(rig.seen.one().values, "state=producing; energy_total=absent; production_today=absent");
    rig.run_for(118s);
    const auto& paces = rig.seen.one().paces;
    CHECK(paces.at("ac_power").count == 24);
    CHECK(paces.at("pv1_voltage").count == 24);
    CHECK(paces.at("ac_voltage_10min_l1").count == 8);
    CHECK(paces.at("production_last_may").count == 1);
    CHECK(paces.at("firmware").count == 1);
}

TEST_CASE("a parameter that a unit lacks is unknown, and asked for less and less often") {
    const bool silent = GENERATE(false, true);
    Rig rig{"comlynx", {"triplelynx"}};
    answer_with(rig.faults[0], 0x8022A,
                silent ? Bytes{} : comlynx_frame("C6 B1 00 02 0A 81 C8 0D 80 02 2A 60 00 00 00 00"));
    list_addresses(rig);
    rig.start(2min);
    check_values(rig.seen.one().values, "pv3_voltage=null");
    // In the first two passes, where silence gets a second try, and after a minute.
    CHECK(reads_of(rig, 0x8022A) == (silent ? 5 : 3));
    CHECK(reads_of(rig, 0x80229) >= 23);
    rig.run_for(20min);
    rig.requests.clear();
    rig.run_for(1h);
    CHECK(reads_of(rig, 0x8022A) == (silent ? 4 : 0));
}

TEST_CASE("a parameter that failed while the unit was shut down is asked for again once it produces") {
    Rig rig{"comlynx", {"triplelynx"}, clear_sky(6h)};
    answer_with(rig.faults[0], 0x80228, comlynx_frame("C6 B1 00 02 0A 81 C8 0D 80 02 28 60 00 00 00 00"));
    list_addresses(rig);
    rig.settings.driver.interval = 1min;
    rig.start(30s);
    check_values(rig.seen.one().values, "ac_power=0; pv1_voltage=null");
    rig.faults[0].intercept = {};
    rig.run_for(6min);
    CHECK(is_known(rig.seen.one().values.at("pv1_voltage")));
}

TEST_CASE("a DC module that is off costs two requests a minute, and is read again when it wakes") {
    Rig rig{"comlynx", {"unilynx"}};
    rig.settings.driver.addresses = {0x2C36};
    const auto to_module = [](const Frame& frame) { return frame.function == 0x01 && frame.data[1] == 1; };
    rig.faults[0].intercept = [&](const Frame& request) {
        return to_module(request) ? std::optional{comlynx_frame("2C 36 00 02 01 A1 A0")} : std::nullopt;
    };
    rig.start(1min);
    rig.requests.clear();
    rig.run_for(3min);
    CHECK(rig.sent(to_module) <= 6);
    check_values(rig.seen.one().values, "dc_module1_power=null; state=producing");
    CHECK(rig.seen.notices.empty());
    rig.faults[0].intercept = {};
    rig.run_for(80s);
    CHECK(is_known(rig.seen.one().values.at("dc_module1_power")));
}

TEST_CASE("sleeping inverters cost the others next to nothing, and are back soon after they wake") {
    Rig rig{"comlynx", std::vector<std::string>(8, "triplelynx")};
    list_addresses(rig);
    rig.settings.driver.interval = 0s;
    rig.start(10s);
    std::for_each(rig.faults.begin() + 1, rig.faults.end(), [](Faults& faults) { faults.deaf = true; });
    rig.run_for(10s);
    rig.requests.clear();
    rig.run_for(1min);
    CHECK(rig.sent([](const Frame& frame) { return frame.destination == 0xC6B1; }) * read_seconds / 60 >= 0.95);
    rig.seen.reset_paces();
    std::ranges::for_each(rig.faults, [](Faults& faults) { faults.deaf = false; });
    CHECK(rig.run_until_reporting(8, 2min));
}

TEST_CASE("a reply that is not the one asked for is counted by reason, and never becomes a value") {
    // Each says 7777 where the power of 12.6.177 was asked for.
    Bytes damaged = comlynx_frame("C6 B1 00 02 0A 81 C8 0D 80 02 46 47 61 1E 00 00");
    damaged.at(17) ^= 0x01;
    const std::vector<std::pair<Bytes, Rejection>> replies{
        {damaged, Rejection::checksum},
        {hex("7E FF 03 C6 B1 00 02 0A 81 C8 0D 80 02 46 47 61 1E"), Rejection::truncated},
        {comlynx_frame("C6 B2 00 02 0A 81 C8 0D 80 02 46 47 61 1E 00 00"), Rejection::foreign},
        {comlynx_frame("C6 B1 00 03 0A 81 C8 0D 80 02 46 47 61 1E 00 00"), Rejection::foreign},
        {comlynx_frame("C6 B1 00 02 0A 81 C8 0D 80 02 42 47 61 1E 00 00"), Rejection::unexpected},
        {comlynx_frame("C6 B1 00 02 0A 81 C8 0D 80 01 46 47 61 1E 00 00"), Rejection::unexpected},
        {comlynx_frame("C6 B1 00 02 0A 81 C8 0D 40 02 46 47 61 1E 00 00"), Rejection::unexpected},
        {comlynx_frame("C6 B1 00 02 00 95"), Rejection::unexpected},
        {comlynx_frame("C6 B1 00 02 08 81 C8 0D 80 02 46 47 61 1E"), Rejection::malformed},
    };
    for (const auto& [bytes, why] : replies) {
        INFO(to_hex(bytes));
        Rig rig{"comlynx", {"triplelynx"}};
        answer_with(rig.faults[0], 0x80246, bytes);
        list_addresses(rig);
        rig.start(4s);
        CHECK(rejected(rig.traffic, why) == 2);
        check_values(rig.seen.one().values, "ac_power=null");
        CHECK(number_in(rig.seen.one().values.at("ac_power_l1")) != Decimal{7777});
    }
}

TEST_CASE("a reply that comes in bursts 30 ms apart is one frame") {
    Rig rig{"comlynx", {"triplelynx"}};
    rig.tamper = [](const Rig::Request& request, VirtualLine::Bursts& bursts) {
        const Bytes mode = hex(captures::comlynx_mode);
        if (reads(request.frame, 0x80A02)) {
            bursts = {{request.time + 110ms, {mode.begin(), mode.begin() + 8}},
                      {request.time + 140ms, {mode.begin() + 8, mode.begin() + 16}},
                      {request.time + 170ms, {mode.begin() + 16, mode.end()}}};
        }
    };
    list_addresses(rig);
    rig.start(4s);
    check_values(rig.seen.one().values, "mode_code=60");
    CHECK(rig.traffic.rejected == Traffic{}.rejected);
}

TEST_CASE("an error that an inverter keeps reporting is said once, by name") {
    Rig rig{"comlynx", {"triplelynx"}};
    list_addresses(rig);
    rig.start(10s);
    answer_with(rig.faults[0], 0x80228, comlynx_frame("C6 B1 00 02 01 C1 01"));
    rig.run_for(30s);
    CHECK(rig.seen.said("010001N101 reports transmission error 01: checksum error") == 1);
    check_values(rig.seen.one().values, "pv1_voltage=null");
}

TEST_CASE("one error reply costs no value on a TripleLynx, which has no module that goes off") {
    const Bytes error = comlynx_frame(GENERATE("C6 B1 00 02 01 A1 A0", "C6 B1 00 02 01 C1 04"));
    const unsigned id = GENERATE(0x80228U, 0x80246U, 0x80A02U);
    const int errors = GENERATE(1, 2);
    Rig rig{"comlynx", {"triplelynx"}};
    list_addresses(rig);
    rig.start(12s);
    int given = 0;
    rig.faults[0].intercept = [&](const Frame& request) {
        return reads(request, id) && given++ < errors ? std::optional{error} : std::nullopt;
    };
    const auto unknown = [&] {
        return std::ranges::count_if(
            std::array<Point, 5>{"ac_power", "mode_code", "pv1_voltage", "pv2_voltage", "ac_voltage_l1"},
            [&](Point point) { return !is_known(rig.seen.one().values.at(point)); });
    };
    // The values of a pass come at its end.
    for (const Instant end = rig.line.now() + 6500ms; given < 2 && rig.line.now() < end;) {
        rig.run_for(100ms);
    }
    rig.run_for(2500ms);
    CHECK(given == 2);
    CHECK(unknown() == errors - 1);
    rig.run_for(5s);
    CHECK(unknown() == 0);
}

TEST_CASE("where the power is not to be had, that of the phases is read in its place") {
    Rig rig{"comlynx", {"triplelynx"}};
    answer_with(rig.faults[0], 0x80246,
                GENERATE(comlynx_frame("C6 B1 00 02 0A 81 C8 0D 80 02 46 60 00 00 00 00"),
                         comlynx_frame("C6 B1 00 02 01 A1 11"), Bytes{}));
    list_addresses(rig);
    rig.start(1min);
    check_values(rig.seen.one().values, "ac_power=null; state=producing");
    for (const Point point : std::array<Point, 4>{"ac_power_l1", "ac_power_l2", "ac_power_l3", "energy_total"}) {
        CHECK(rig.seen.one().paces.at(point).count >= 11);
    }
}

TEST_CASE("the later models are told apart, and the SLX is named by the configuration") {
    const std::vector<std::pair<std::string, std::string>> models{
        {"flx", "model=FLX; phases=3; state=producing; hardware_type=absent; production_last_year=7"},
        {"dlx", "model=DLX; phases=1; mode_code=3; state=producing; ac_voltage_l2=absent"},
        {"slx", "model=SLX; pv2_voltage=absent; production_last_year=7000"},
    };
    for (const auto& [model, expected] : models) {
        Rig rig{"comlynx", {model}};
        answer_with(rig.faults[0], 0x87833, comlynx_frame("C6 B1 00 02 0A 81 C8 0D 80 78 33 47 58 1B 00 00"));
        if (model == "slx") {
            rig.settings.driver.options["010001N101"] = {{"model", "slx"}};
        }
        list_addresses(rig);
        rig.start(10s);
        check_values(rig.seen.one().values, expected);
    }
}

} // namespace
} // namespace tests
