// The captured frames are those of the profiles' samples, which credit their owners.
#include "protocols/wire/modbus_frame.hpp"
#include "protocols/wire/modbus_tcp.hpp"
#include "tests/profiles/bench.hpp"

#include <algorithm>

namespace tests {
namespace {

/// "request 8" or "reply 9" for each frame, and the reason for anything else.
std::vector<std::string> split(ByteView bytes, std::size_t chunk) {
    Deframer deframer{rtu::codec};
    std::vector<Piece> pieces;
    for (; !bytes.empty(); bytes = bytes.subspan(std::min(chunk, bytes.size()))) {
        std::ranges::move(deframer.feed(bytes.first(std::min(chunk, bytes.size()))), std::back_inserter(pieces));
    }
    std::ranges::move(deframer.flush(), std::back_inserter(pieces));
    std::vector<std::string> lines;
    lines.reserve(pieces.size());
    for (const auto& [frame, own] : pieces) {
        lines.push_back(frame ? fmt::format("{} {}", rtu::codec.is_request(*frame) ? "request" : "reply", own.size())
                              : std::string{name_of(frame.error())});
    }
    return lines;
}

Bytes joined(const std::vector<Bytes>& frames) {
    Bytes all;
    for (const Bytes& frame : frames) {
        append(all, frame);
    }
    return all;
}

using Lines = std::vector<std::string>;

TEST_CASE("every sample's frames are told apart in one stream, however it is cut, and none passes with a bit flipped") {
    for (const auto& profile : gateway::profile_catalogue()) {
        for (const profile::Sample& sample : profile->samples) {
            INFO(sample.place);
            const Lines whole = split(joined(sample.frames), 10'000);
            REQUIRE(whole.size() == sample.frames.size());
            CHECK(split(joined(sample.frames), 1) == whole);
            for (Bytes frame : sample.frames) {
                const Frame sound = frames_in(rtu::codec, frame).at(0);
                frame[byte_sum(frame) % frame.size()] ^= 0x10;
                CHECK(std::ranges::count(frames_in(rtu::codec, frame), sound) == 0);
            }
        }
    }
}

TEST_CASE("a reply whose first eight bytes pass for a request is a reply, and such a request is a request") {
    // The SolaX MIC is really read from 0x400, and any frame with a 0 after it passes the check as well.
    const Bytes request = hex("01 04 04 00 00 40 F0 CA");
    const Bytes reply = hex("01 04 04 00 00 40 F0 CA 00");
    REQUIRE(reply == rtu_frame("01 04 04 00 00 40 F0"));
    for (const std::size_t chunk : {std::size_t{1}, std::size_t{100}}) {
        CHECK(split(reply, chunk) == Lines{"reply 9"});
        CHECK(split(request, chunk) == Lines{"request 8"});
        CHECK(split(joined({request, hex("01 84 02 C2 C1")}), chunk) == Lines{"request 8", "reply 5"});
    }
}

TEST_CASE("a stray 0 before a reply and padding after it are nothing") {
    CHECK(split(hex("00 01 04 04 43 66 33 34 1B 38 00 00"), 1) == Lines{"reply 9"});
    CHECK(split(hex("01 03 02 00 A8 B9 FA 00 00"), 1) == Lines{"reply 7"});
}

TEST_CASE("Modbus-TCP carries a request and its reply, in whatever pieces") {
    ModbusTcp tcp;
    CHECK(tcp.wrap(hex("01 04 00 00 00 02 71 CB")) == hex("00 01 00 00 00 06 01 04 00 00 00 02"));
    Bytes frames;
    for (const std::uint8_t byte : hex("00 01 00 00 00 07 01 04 04 43 66 33 34")) {
        append(frames, tcp.unwrap({&byte, 1}).value());
    }
    CHECK(frames == hex("01 04 04 43 66 33 34 1B 38"));
    CHECK(tcp.unwrap(hex("00 01 00 00 00 07 01 04 04 43 66 33 34")) == Bytes{}); // once only
    CHECK_FALSE(tcp.unwrap(bytes_of("HTTP/1.1 400")));
}

TEST_CASE("a late Modbus-TCP reply is never taken for that of a later read") {
    ModbusTcp tcp;
    tcp.wrap(rtu_frame("01 04 00 00 00 02"));
    tcp.wrap(rtu_frame("01 04 00 0C 00 02"));
    CHECK(tcp.unwrap(hex("00 01 00 00 00 07 01 04 04 43 66 33 34")) == Bytes{});
    CHECK(tcp.unwrap(hex("00 02 00 00 00 07 01 04 04 45 8E 3C 35")) == hex("01 04 04 45 8E 3C 35 5F B4"));
}

/// What another master and its devices say, a frame every 100 ms.
void talk(Bench& bench, const std::vector<Bytes>& frames) {
    for (const Bytes& frame : frames) {
        bench.line.inject(bench.line.now() + 50ms, frame);
        bench.run_for(100ms);
    }
    bench.run_for(200ms);
}

TEST_CASE("an inverter that polls its own meter is overheard, whether or not listen_only says so") {
    const std::string listens = GENERATE("true", "false");
    Bench bench{"listen_only: " + listens + ", devices: [{address: 1, profile: sdm230, role: grid}]"};
    bench.start();
    for (int round = 0; round < 5; ++round) {
        talk(bench, profile_named("sdm230")->samples.at(1).frames);
    }
    CHECK(bench.requests.empty());
    check_values(bench.values(), "ac_power=4551.53; energy_imported=10909.28; ac_voltage_l1=absent");
    CHECK(bench.seen.one().identity.serial == "bus-1");
    CHECK(bench.seen.one().identity.kind == mapping::DeviceKind::meter);
    CHECK(bench.seen.one().identity.role == mapping::Role::grid);
}

TEST_CASE("an overheard reply that may be a late one, or whose request was lost, gives no value") {
    Bench bench{"listen_only: true, devices: [{address: 1, profile: sdm230}]"};
    bench.start();
    const Bytes ask_energy = hex("01 04 00 48 00 02 F1 DD");
    const Bytes energy = hex("01 04 04 46 2A 75 21 29 8C");
    const Bytes ask_power = hex("01 04 00 0C 00 02 B1 C8");
    const Bytes power = hex("01 04 04 45 8E 3C 35 5F B4");
    talk(bench, {ask_energy, ask_power, energy, power});
    talk(bench, {ask_power, hex("01 04 04 45 8E 3C 35 5F 01 04 00 48 00 02 F1 DC"), energy});
    CHECK(bench.seen.inverters.empty());
    talk(bench, {ask_power, power});
    check_values(bench.values(), "ac_power=4551.53");
}

TEST_CASE("an overheard device is recognised only when its replies leave no doubt") {
    Bench bench{"protocol: modbus, listen_only: true"};
    bench.start();
    for (int round = 0; round < 12; ++round) {
        talk(bench, profile_named("sdm230")->samples.at(1).frames);
    }
    CHECK(bench.seen.inverters.empty());
    CHECK(bench.seen.said("name its profile") == 1);
    talk(bench, profile_named("goodwe-dt")->samples.at(0).frames);
    CHECK(bench.seen.one().identity.serial == "5017KDTT00BW0001");
    check_values(bench.values(), "ac_power=12470; model=GW17KT-DT");
}

} // namespace
} // namespace tests
