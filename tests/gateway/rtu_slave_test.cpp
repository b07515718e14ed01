#include "gateway/modbus/image_service.hpp"
#include "gateway/system/log.hpp"
#include "protocols/wire/capture.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/virtual_line.hpp"

#include <random>
#include <utility>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using protocols::Bytes;
using protocols::ByteView;
using Replies = std::vector<std::string>;

/// With a checksum that is worked out here, bit by bit.
Bytes framed(std::string_view hex) {
    Bytes bytes = protocols::hex_in(hex);
    unsigned crc = 0xFFFF;
    for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
        crc = ((crc ^ (bytes[bit / 8] >> (bit % 8))) & 1U) != 0 ? (crc >> 1) ^ 0xA001 : crc >> 1;
    }
    bytes.insert(bytes.end(), {static_cast<std::uint8_t>(crc), static_cast<std::uint8_t>(crc >> 8)});
    return bytes;
}

std::string text_of(std::string_view hex) { return protocols::to_hex(framed(hex)); }

Bytes operator+(Bytes first, const Bytes& second) {
    protocols::append(first, second);
    return first;
}

const Bytes read_marker = framed("01 03 9C 40 00 02");
const std::string marker = text_of("01 03 04 53 75 6E 53");
const Bytes write_limit = framed("01 06 9C DB 00 28");

/// An inverter that takes a limit on unit 1, and the plant on 247, at 9600 baud.
struct SharedLine {
    SharedLine() {
        log::set_level(log::Level::error);
        image.introduce("roof", {.serial = "A"}, {});
        image.set_limit("A", mapping::LimitRequest{});
        task.start();
    }

    /// Plays bytes in pieces of a size, each a millisecond a byte after the last.
    void play(const Bytes& bytes, std::size_t piece = 1000) {
        for (ByteView rest = bytes; !rest.empty(); rest = rest.subspan(std::min(piece, rest.size()))) {
            const ByteView part = rest.first(std::min(piece, rest.size()));
            const auto time = 1ms * std::ssize(part);
            line.inject(line.now() + time, {part.begin(), part.end()});
            line.run_for(time);
        }
    }
    Replies replies(mapping::Duration within = 200ms) {
        line.run_for(within);
        return std::exchange(sent, {});
    }
    Replies ask(const Bytes& bytes, mapping::Duration within = 200ms) {
        play(bytes);
        return replies(within);
    }

    Replies sent;
    bool echoing = false;
    int limits = 0;
    tests::VirtualLine line{[this](ByteView bytes, mapping::Instant now) {
        sent.push_back(protocols::to_hex(bytes));
        return echoing ? tests::VirtualLine::Bursts{{now + 10ms, {bytes.begin(), bytes.end()}}}
                       : tests::VirtualLine::Bursts{};
    }};
    mapping::Image image{{}, {[](const auto&, auto) {}, [](const auto&, bool) {}}, {}};
    Responder responder{
        image, {.gateway = {"roof", "1", [] { return 7; }}}, [this](const auto&...) { return ++limits > 0; }};
    SerialSlaveConfig config;
    SerialSlaveStatus status;
    ImageService service{config, responder};
    RtuSlave slave{line, "RTU", config.format, service, status};
    protocols::Task<> task = slave.run();
};

} // namespace

TEST_CASE("an RTU frame has the checksum of Eastron's example") {
    CHECK(protocols::to_hex(rtu_frame(1, Bytes{4, 0, 0, 0, 2})) == "01 04 00 00 00 02 71 CB");
    CHECK(text_of("01 04 00 00 00 02") == "01 04 00 00 00 02 71 CB");
}

TEST_CASE_METHOD(SharedLine, "the RTU slave answers after the gap of 3.5 characters") {
    play(read_marker, GENERATE(1U, 3U, 8U));
    CHECK(replies(3600us).empty());
    CHECK(replies(100us) == Replies{marker});
}

TEST_CASE_METHOD(SharedLine, "the RTU slave has the functions and exceptions of TCP") {
    const auto [request, reply] = GENERATE(table<std::string, std::string>({
        {"F7 04 9C 40 00 01", "F7 04 02 53 75"},
        {"01 03 75 30 00 01", "01 83 02"},
        {"01 03 9C 40 00 7E", "01 83 03"},
        {"01 03 9C 94 00 01", "01 83 0B"},
        {"01 01 00 00 00 01", "01 81 01"},
        {"01 11", "01 91 01"},
        {"01 41 01 02 03", "01 C1 01"},
        {"01 06 9C DB 00 28", "01 06 9C DB 00 28"},
        {"01 10 9C DB 00 02 04 00 28 00 00", "01 10 9C DB 00 02"},
        {"01 06 9C DB 00 65", "01 86 03"},
        {"01 2B 0E 04 01", "01 2B 0E 04 82 00 00 01 01 01 41"},
    }));
    CHECK(ask(framed(request)) == Replies{text_of(reply)});
}

TEST_CASE_METHOD(SharedLine, "the RTU slave is silent for what is not its own") {
    const auto request = GENERATE("02 03 9C 40 00 02", "FF 03 00 00 00 02", "00 03 00 00 00 02", "00 06 9C DB 00 28",
                                  "02 06 9C DB 00 28", "02 41 01 02 03");
    CHECK(ask(framed(request)).empty());
    CHECK(limits == 0);
    CHECK(status.other_frames == 1);
    CHECK(ask(read_marker, 4ms) == Replies{marker});
}

TEST_CASE_METHOD(SharedLine, "the RTU slave keeps to its units and its leave to write") {
    config.units = {1, 255};
    config.may_write = false;
    CHECK(ask(framed("F7 03 9C 40 00 02")).empty());
    CHECK(ask(framed("FF 03 00 00 00 02")) == Replies{text_of("FF 03 04 00 00 00 07")});
    CHECK(ask(write_limit) == Replies{text_of("01 86 01")});
    CHECK(limits == 0);
}

TEST_CASE_METHOD(SharedLine, "the RTU slave answers no request with a wrong bit") {
    for (std::size_t bit = 0; bit < 8 * write_limit.size(); ++bit) {
        Bytes damaged = write_limit;
        damaged[bit / 8] ^= static_cast<std::uint8_t>(1 << (bit % 8));
        CHECK(ask(damaged).empty());
    }
    CHECK(ask(read_marker, 4ms) == Replies{marker});
}

TEST_CASE_METHOD(SharedLine, "another slave's frame is passed over, even with a request to us in its data") {
    const std::string data = protocols::to_hex(write_limit);
    Bytes frame =
        framed(GENERATE_COPY("02 03 08 " + data, "02 10 00 00 00 04 08 " + data, "00 10 00 00 00 04 08 " + data));
    if (GENERATE(true, false)) {
        play(framed("02 03 00 00 00 04"));
    }
    frame.back() ^= static_cast<std::uint8_t>(GENERATE(0, 1));
    // Pieces of 11 and 15 end with that request, and the next comes later than a gap between frames.
    play(frame, GENERATE(1U, 11U, 15U, 100U));
    line.run_for(20ms);
    CHECK(ask(read_marker) == Replies{marker});
    CHECK(limits == 0);
}

TEST_CASE_METHOD(SharedLine, "the RTU slave finds its request with no pause before it") {
    // The exchanges with unit 2 were captured from an SDM230 by ieb/sdm230device.
    const Bytes before = protocols::hex_in(GENERATE("00 00", "FF FF", "01 03 9C", "02 04 01 56 00 04 10 16",
                                                    "02 04 01 56 00 04 10 16 02 04 08 43 24",
                                                    "02 04 01 56 00 04 10 16 02 04 01 56 00 04 10 16",
                                                    "02 04 01 56 00 04 10 16 02 04 08 43 24 E5 1F 42 96 87 2B 5F 22"));
    REQUIRE(before.size() > 1);
    play(before + read_marker, GENERATE(1U, 100U));
    CHECK(replies(50ms) == Replies{marker});
}

TEST_CASE_METHOD(SharedLine, "a request that the master has moved on from gets no reply") {
    CHECK(ask(write_limit + framed("02 03 00 00 00 04")).empty());
    CHECK(ask(write_limit + read_marker) == Replies{marker});
    CHECK(limits == 0);
}

TEST_CASE_METHOD(SharedLine, "an echo is no request, and a repeated write is") {
    echoing = GENERATE(true, false);
    const Replies confirmed{protocols::to_hex(write_limit)};
    CHECK(ask(write_limit) == confirmed);
    CHECK(ask(write_limit) == confirmed);
    CHECK(ask(read_marker) == Replies{marker});
    for (int i = 0; i < 3; ++i) {
        CHECK(ask(write_limit, 15ms) == confirmed);
        CHECK(ask(framed("01 10 9C DB 00 01 02 00 28"), 15ms).size() == 1);
        CHECK(ask(write_limit, 15ms) == confirmed);
    }
    CHECK(replies().empty());
    CHECK(limits == 11);
    CHECK(status.advice.empty());
}

TEST_CASE_METHOD(SharedLine, "the RTU slave says what is wrong with its line") {
    SECTION("a wrong baud rate") {
        for (int i = 0; i < 12; ++i) {
            CHECK(ask({0x80, 0x00, 0xF8, 0x78, 0x80, 0xFE}).empty());
        }
        CHECK(status.advice.contains("no Modbus frame at 9600 8N1"));
        CHECK(ask(read_marker) == Replies{marker});
        CHECK(status.advice.empty());
    }
    SECTION("another slave with its unit") {
        CHECK(ask(read_marker, 10ms) == Replies{marker});
        CHECK(ask(framed("01 03 04 00 00 00 00")).empty());
        CHECK(status.advice.contains("another slave also answers for unit 1"));
    }
}

TEST_CASE_METHOD(SharedLine, "on a busy line every request of ours is answered once, and nothing else") {
    echoing = GENERATE(true, false);
    std::mt19937 random{15}; // NOLINT(cert-msc32-c,cert-msc51-cpp): the same line each time
    for (int round = 0; round < 2000; ++round) {
        const auto count = static_cast<std::uint8_t>(1 + random() % 125);
        const auto unit = static_cast<std::uint8_t>(2 + random() % 3);
        const std::size_t piece = 1 + random() % 16;
        Bytes reply{unit, 3, static_cast<std::uint8_t>(2 * count)};
        std::generate_n(std::back_inserter(reply), 2 * count, [&] { return static_cast<std::uint8_t>(random() % 7); });
        play(framed(protocols::to_hex(Bytes{unit, 3, static_cast<std::uint8_t>(random()), 0, 0, count})), piece);
        if (random() % 4 != 0) {
            play(framed(protocols::to_hex(reply)), piece);
        }
        play(read_marker, piece);
        REQUIRE(replies(70ms) == Replies{marker});
    }
    CHECK(status.advice.empty());
}

} // namespace gateway
