// Fuzzes the Modbus driver: a profile's file, or the bytes on a bus and the replies to our reads.
#include "gateway/config/profile.hpp"

#include "protocols/master/master.hpp"
#include "protocols/profile/registers.hpp"
#include "protocols/wire/modbus_frame.hpp"
#include "protocols/wire/modbus_tcp.hpp"
#include "tests/fuzz/fuzz.hpp"
#include "tests/support/virtual_line.hpp"

namespace fuzz {
namespace {

using namespace std::chrono_literals;
using namespace protocols;

class Sink : public MasterObserver {
public:
    void found(const Identity& identity) override {
        require(!identity.serial.empty() && is_harmless(identity.serial), "a serial number is text", identity.serial);
        points_[identity.serial] = identity.points;
    }
    void read(const std::string& serial, const Readings& readings) override {
        for (const auto& [point, value] : readings) {
            require(std::ranges::count(points_[serial], point) == 1, "a point is announced once", point.name());
            require(is_harmless(mapping::text_of(value)), "a value is text", mapping::text_of(value));
            const auto number = mapping::number_in(value);
            require(!point.is_counter() || !is_known(value) || number >= Decimal{}, "a counter is a count",
                    point.name());
            require(point != Point{"ac_power"} || number <= Decimal{100'000'000}, "a power is possible");
        }
    }
    void notice(const std::string& message) override { require(is_harmless(message), "a notice is text", message); }

private:
    std::map<std::string, std::vector<Point>> points_;
};

/// Polls a simulated device, whose replies the script alters until it is used up.
void poll(const gateway::ProfilePointer& profile, bool named, Input script) {
    SimulatedBus bus{modbus_protocol()};
    bus.add(modbus_protocol().simulate_profile(profile, 0, {.speed = 0}, {}));
    tests::VirtualLine line{[&](ByteView bytes, Instant now) {
        const auto sent = frames_in(rtu::codec, bytes);
        const auto read = sent.size() == 1 ? profile::range_of(sent.front()) : std::nullopt;
        // A request for register 0x02xx can pass for a reply.
        require(bytes.size() == 8 && (bytes[1] == 3 || bytes[1] == 4), "only reads are sent", to_hex(bytes));
        require(!read || (read->count >= 1 && read->count <= rtu::most_registers && read->end() <= 0x10000),
                "a read is within Modbus's limits", to_hex(bytes));
        auto bursts = bus.hear(bytes, now);
        const std::uint8_t step = script.byte() % 5;
        if (step == 0 || !read) {
            return bursts;
        }
        Frame reply{.source = 1, .control = rtu::reply_mark, .function = bytes[1]};
        reply.data = script.take(2 * static_cast<std::size_t>(read->count));
        reply.data.resize(2 * static_cast<std::size_t>(read->count));
        reply.data.insert(reply.data.begin(), static_cast<std::uint8_t>(reply.data.size()));
        if (step == 1) {
            reply.function |= rtu::exception_flag;
            reply.data = {static_cast<std::uint8_t>(1 + reply.data.back() % 11)};
        }
        bursts = {{now + 20ms, step == 2 ? script.counted() : rtu::codec.encode(reply)}};
        return bursts;
    }};
    MasterSettings settings{.protocol = &modbus_protocol(), .channel = {.baud = 9600}};
    settings.driver.addresses = {1};
    settings.driver.devices = {{{1, named ? profile : nullptr}}, nullptr, gateway::profile_catalogue};
    Sink sink;
    Traffic traffic;
    const Master master{line, settings, sink, traffic};
    line.run_for(30s);
}

void overhear(const gateway::ProfilePointer& profile, ByteView stream) {
    Sink sink;
    DriverSettings settings;
    settings.devices = {{}, profile, gateway::profile_catalogue};
    const auto interpreter = modbus_protocol().make_interpreter(sink, settings);
    const std::vector<Frame> frames = frames_in(rtu::codec, stream);
    for (const Frame& frame : frames) {
        require(!interpreter->see(frame).summary.empty(), "every frame is explained");
    }
    Deframer deframer{rtu::codec};
    std::vector<Piece> pieces;
    for (const std::uint8_t byte : stream) {
        std::ranges::move(deframer.feed({&byte, 1}), std::back_inserter(pieces));
    }
    std::ranges::move(deframer.flush(), std::back_inserter(pieces));
    std::erase_if(pieces, [](const Piece& piece) { return !piece.frame; });
    require(std::ranges::equal(pieces, frames, {}, [](const Piece& piece) { return *piece.frame; }),
            "chunking changes nothing");
}

void check_file(ByteView bytes) {
    try {
        poll(gateway::parse_profile(chars_of(bytes), "fuzz.yaml"), true, Input{{}});
    } catch (const gateway::UsageError& error) {
        require(is_harmless(error.what()) && std::string_view{error.what()}.starts_with("fuzz.yaml"),
                "an error is text, and names the file", error.what());
    }
}

void check_replies(ByteView bytes) {
    const auto& all = gateway::profile_catalogue();
    const std::size_t choice = byte_sum(bytes);
    const auto& profile = all[choice % all.size()];
    const bool named = choice / all.size() % 2 == 0;
    overhear(named ? profile : nullptr, bytes);
    poll(profile, named, Input{bytes});
    ModbusTcp tcp;
    tcp.wrap(rtu::codec.encode(profile::request_for(1, {profile::Table::input, 0, 2})));
    const Bytes frames = tcp.unwrap(bytes).value_or(Bytes{});
    require(frames.empty() || rtu::checksum(frames) == 0, "one request brings one reply");
}

} // namespace
} // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::subject() == "file" ? fuzz::check_file({data, size}) : fuzz::check_replies({data, size});
    return 0;
}
