// KACO: what no checksum covers, the step of the total, and units that share an address.
#include "tests/protocols/rig.hpp"

namespace tests {
namespace {

Bytes summed_line(const std::string& line, std::string_view tail) {
    return bytes_of(fmt::format("\n{}{}{}\r", line, static_cast<char>(byte_sum(bytes_of(line))), tail));
}

Bytes generic_line(const std::string& line) {
    return bytes_of(fmt::format("\n{}{:04X}\r", line, crc_x25(bytes_of(line))));
}

/// What the gateway would publish of an overheard conversation.
Values published(const std::vector<Bytes>& stream) {
    VirtualLine line;
    Recorder seen{line};
    const auto interpreter = protocol_named("kaco").make_interpreter(seen, {});
    for (const Bytes& bytes : stream) {
        for (const Frame& frame : frames_in(*protocol_named("kaco").codec, bytes)) {
            interpreter->see(frame);
        }
    }
    return seen.inverters.empty() ? Values{} : seen.inverters.begin()->second.values;
}

Bytes xi_readings() { return summed_line("*020   4 406.8  1.65   671 228.7  2.80   635  34  33801 ", " 6400xi"); }
Bytes ask_counters() { return bytes_of("#023\r\n"); }
Bytes xi_counters() { return bytes_of("\n  4899  33801 112706 112706     12:12  71858:00  71858:00\r"); }

TEST_CASE("a KACO's counters count only when a second reply bears them out") {
    check_values(published({xi_readings(), ask_counters(), xi_counters()}),
                 "ac_power=635; energy_total=absent; model=absent");
    check_values(
        published({xi_readings(), ask_counters(), xi_counters(), xi_readings(), ask_counters(), xi_counters()}),
        "energy_total=112706; operating_hours=71858; peak_power_today=4899; operating_time_today=43920; "
        "model=6400xi");
}

TEST_CASE("no damage to one byte of a KACO's conversation changes a published value") {
    const Bytes xp = summed_line("*020  35 492.9 80.60 039700 381.3 61.80 039200 34 262100 ", " 100k   5751");
    const Bytes firmware = bytes_of("\n*028 K222.36DE 6817\r");
    const auto sound = GENERATE_COPY(std::vector{xi_readings(), ask_counters(), xi_counters(), firmware, xi_readings(),
                                                 ask_counters(), xi_counters(), firmware},
                                     std::vector{xp, xp});
    const Values truth = published(sound);
    REQUIRE(truth.contains("energy_total"));
    std::string wrong;
    for (std::size_t which = 0; which < sound.size(); ++which) {
        for (std::size_t place = 0; place < sound[which].size(); ++place) {
            for (const int flip : {1, 2, 4, 8, 0x10}) {
                auto damaged = sound;
                damaged[which][place] ^= static_cast<std::uint8_t>(flip);
                for (const auto& [point, value] : published(damaged)) {
                    // An XP's total may be held back by its last step, and is never too high.
                    const bool behind =
                        sound.size() == 2 && point == Point{"energy_total"} && value == Value{Decimal{5750}};
                    wrong += truth.contains(point) && (truth.at(point) == value || behind)
                                 ? ""
                                 : fmt::format("{}={} ", point.name(), text_of(value));
                }
            }
        }
    }
    CHECK(wrong == ""); // NOLINT(readability-container-size-empty): so that a failure shows the text
}

TEST_CASE("another KACO's counters, which name nobody, are not taken") {
    const Bytes others = bytes_of("\n   883    377  44661  44661      0:47  25301:20  25301:20\r");
    check_values(published({xi_readings(), ask_counters(), others, ask_counters(), others}), "energy_total=absent");
    check_values(published({xi_readings(), ask_counters(), xi_counters(), ask_counters(), xi_counters(), ask_counters(),
                            others, ask_counters(), others}),
                 "energy_total=112706");
}

TEST_CASE("a KACO's counters that come long after its readings are borne out by the next") {
    const Bytes earlier = summed_line("*020   4 406.8  1.65   671 228.7  2.80   635  34  33000 ", " 6400xi");
    const std::vector before{earlier, ask_counters(), xi_counters(), ask_counters(), xi_counters()};
    check_values(published(before), "energy_total=absent");
    std::vector after = before;
    after.push_back(summed_line("*020   4 406.8  1.65   671 228.7  2.80   635  34  33900 ", " 6400xi"));
    after.insert(after.end(),
                 {ask_counters(), bytes_of("\n  4899  34500 112707 112707     12:42  71858:30  71858:30\r")});
    check_values(published(after), "energy_total=112707");
}

TEST_CASE("a KACO total whose step is in doubt waits for evidence, which is then remembered") {
    Rig rig{"kaco", {"5002xi"}};
    rig.start(2min);
    check_values(rig.seen.one().values, "energy_total=absent");
    CHECK(rig.seen.said("total_step") == 1);
    CHECK(std::ranges::count(rig.seen.one().identity.points, Point{"energy_total"}) == 1);
    rig.run_for(15min);
    CHECK(number_in(rig.seen.one().values.at("energy_total")).value_or(Decimal{}).to_integer() == 4501);

    rig.remember();
    rig.start(1min);
    CHECK(number_in(rig.seen.one().values.at("energy_total")).value_or(Decimal{}).to_integer() == 4501);

    rig.settings.driver.known.clear();
    rig.settings.driver.options["bus-1"] = {{"total_step", "0.1"}};
    rig.start(1min);
    CHECK(number_in(rig.seen.one().values.at("energy_total")).value_or(Decimal{}).to_integer() == 4501);
}

TEST_CASE("a KACO's generic layout goes by its count, and an unknown one gives no values") {
    const std::string start = "*01n 17 87N13 61  597.6 68.48  233.2 57.92  231.0 58.04  231.4 57.92 40947 40106.5 ";
    check_values(decode("kaco", {generic_line(start + "49.98 0.950i -4.5 223000 ")}),
                 "ac_power=40106.5; ac_frequency=49.98; cos_phi=0.95; temperature=-4.5; state=throttled");
    const Explanation unknown = explain("kaco", {generic_line("*01n 5 NEW 4 1 2 ")});
    CHECK(unknown.readings.empty());
    CHECK(field_of(unknown, "note").contains("5 elements"));
}

TEST_CASE("a 000xi's whole is not made of fewer than its three parts") {
    const auto part = [](int number, int status) {
        return summed_line(fmt::format("*12{} {:3} 440.6  1.54    678 240.5  2.58    617 42  13024 ", number, status),
                           " 10k1");
    };
    check_values(decode("kaco", {part(1, 4), part(3, 4)}), "ac_power_l3=617; ac_power=absent; energy_today=absent");
    check_values(decode("kaco", {part(1, 4), part(2, 19), part(3, 4)}), "ac_power=1851; faults=insulation_low");
}

TEST_CASE("two KACOs that answer one address in turn get no values, and the cause is named") {
    Rig rig{"kaco"};
    rig.add_script().intercept = [](const Frame& request) {
        Bytes both = xi_readings();
        append(both, summed_line("*020   4 350.3  0.17    59 230.0  0.54    32  27  17529 ", " 6400xi"));
        return request.destination == 2 && request.function == '0' ? both : Bytes{};
    };
    rig.start(2min);
    CHECK(rig.seen.inverters.empty());
    CHECK(rig.master().diagnosis().text.contains("two inverters may have that address"));
}

} // namespace
} // namespace tests
