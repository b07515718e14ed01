// Aurora: replies that name nobody, refusals, and one phase or three.
#include "tests/protocols/rig.hpp"

namespace tests {
namespace {

Bytes sealed(std::string_view content) {
    Bytes bytes = hex(content);
    append_crc(bytes, crc_x25(bytes));
    return bytes;
}

Values answered(std::string_view request, std::string_view reply) {
    return decode("aurora", {sealed(fmt::format("02 {} 00 00 00 00 00", request)), sealed(reply)});
}

TEST_CASE("an Aurora's alarm is named with the code on its display, and dusk is no fault") {
    check_values(answered("32 00", "00 09 00 00 00 26"),
                 "state=fault; faults=insulation_low; event=E025 insulation_low");
    check_values(answered("32 00", "00 01 00 07 07 01"), "state=standby; faults=; event=W001 little_sun");
    check_values(answered("32 00", "00 01 2B 00 00 00"), "faults=grid_failure");
    check_values(answered("32 00", "00 19 00 00 00 32"), "state=off; mode=remote_off");
    check_values(answered("32 00", "00 70 00 00 00 63"), "state=unknown; mode=mode_112; faults=alarm_99");
}

TEST_CASE("an Aurora's number that cannot be what was asked for is no value") {
    // A grid voltage as the state, a float as the day's energy, a power as the frequency, and NaN.
    check_values(answered("32 00", "00 06 43 6B DD C3"), "state=absent");
    check_values(answered("4E 00", "00 06 44 89 80 00"), "energy_today=absent");
    check_values(answered("3B 04", "00 06 44 18 FB 3D"), "ac_frequency=absent");
    check_values(answered("3B 03", "00 06 7F C0 00 00"), "ac_power=absent");
    check_values(answered("3B 03", "3A 06 44 18 FB 3D"), "ac_power=absent");
    check_values(answered("3B 15", "00 06 C0 B0 00 00"), "temperature=-5.5");
    check_values(answered("3B 03", "00 06 C1 20 00 00"), "ac_power=-10");
    check_values(decode("aurora", {sealed("00 06 44 18 FB 3D")}), "ac_power=absent");
}

TEST_CASE("an overheard Aurora reply after a missed one is not pinned on the wrong request") {
    const Bytes power = sealed("02 3B 03 00 00 00 00 00");
    const Bytes voltage = sealed("02 3B 17 00 00 00 00 00");
    const Bytes watts = sealed("00 06 44 18 FB 3D");
    check_values(decode("aurora", {power, watts, power, voltage, watts}), "ac_power=611.9; pv1_voltage=absent");
}

TEST_CASE("an Aurora reply that comes late is never taken for the next request's") {
    Rig rig{"aurora", {"pvi-3.6"}, {.speed = 0, .clouds = false}};
    rig.start(1min);
    const Values truth = rig.seen.one().values;
    const Duration lateness = GENERATE(520ms, 700ms, 1200ms, 4000ms);
    INFO(lateness / 1ms);
    Instant held_until{};
    rig.tamper = [&](const Rig::Request& request, VirtualLine::Bursts& bursts) {
        held_until = rig.requests.size() % 23 == 0 ? request.time + lateness : held_until;
        std::ranges::for_each(bursts, [&](auto& burst) { burst.time = std::max(burst.time, held_until); });
    };
    const auto wrong = [&] {
        return std::ranges::any_of(rig.seen.one().values, [&](const auto& entry) {
            return entry.first.is_perishable() && entry.first.kind() == mapping::Kind::gauge &&
                   is_known(entry.second) && entry.second != truth.at(entry.first);
        });
    };
    CHECK_FALSE(rig.line.run_until(wrong, 3min));
    CHECK(rig.line.now() - rig.seen.one().paces.at("temperature").last < 30s);
}

TEST_CASE("a single-phase Aurora has no second phase, whether it refuses the question or answers 0") {
    const std::string model = GENERATE("pvi-3.6", "pvi-2000");
    Rig rig{"aurora", {model}};
    rig.start(1min);
    CHECK(rig.seen.one().identity.serial == "012301");
    check_values(rig.seen.one().values, "phases=1; ac_voltage_l2=absent; ac_current_l3=absent; ac_voltage=absent; "
                                        "heat_sink_temperature=absent");
    CHECK(number_in(rig.seen.one().values.at("ac_voltage_l1")) > Decimal{230});
    CHECK(rig.seen.one().values.contains("pv2_voltage") == (model == "pvi-3.6"));
}

TEST_CASE("an Aurora that refuses an item is not asked for it at every turn") {
    Rig rig{"aurora", {"pvi-3.6"}};
    rig.start(1h);
    CHECK(rig.sent([](const Frame& frame) { return frame.function == 59 && frame.data.at(0) == 49; }) <= 5);
}

TEST_CASE("an Aurora Central, which refuses its serial number, is known by its address") {
    Rig rig{"aurora"};
    rig.add("trio-27.6").intercept = [](const Frame& request) {
        const bool lacks = request.destination == 2 && (request.function == 63 || request.function == 78);
        return lacks ? std::optional{sealed("33 06 00 00 00 00")} : std::nullopt;
    };
    rig.start(1min);
    CHECK(rig.seen.one().identity.serial == "bus-2");
    check_values(rig.seen.one().values, "state=producing; energy_total=absent");
}

} // namespace
} // namespace tests
