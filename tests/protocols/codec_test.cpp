// What holds for the frames of every protocol.
#include "tests/protocols/captures.hpp"
#include "tests/protocols/captures_addressed.hpp"
#include "tests/protocols/captures_registering.hpp"
#include "tests/protocols/rig.hpp"
#include "tests/support/property.hpp"

#include <algorithm>
#include <tuple>

namespace tests {
namespace {

using namespace captures;

const Codec& codec_of(std::string_view protocol) { return *protocol_named(protocol).codec; }

std::vector<std::string_view> captures_of(std::string_view protocol) {
    if (protocol == "comlynx") {
        return {comlynx_read_total,  comlynx_total,        comlynx_read_node, comlynx_node,        comlynx_mode,
                comlynx_padded_node, comlynx_stuffed_read, comlynx_frost,     comlynx_unsupported, comlynx_module_off};
    }
    if (protocol == "solax") {
        return {solax_query,     solax_offer,   solax_assign,  solax_confirm, solax_read_identity, solax_identity,
                solax_read_live, solax_live_50, solax_live_52, solax_live_56, solax_live_frost,    solax_settings};
    }
    if (is_addressed(protocol)) {
        return sound_frames_of(protocol);
    }
    if (protocol != "jfy") {
        return registering_captures_of(protocol);
    }
    return {jfy_reregister,           jfy_query,   jfy_offer,    jfy_assign, jfy_confirm, jfy_description,
            jfy_settings_description, jfy_suntree, jfy_identity, jfy_jsi,    jfy_suntwins};
}

/// Half of them mean something to one codec or another.
Bytes any_bytes() {
    const auto special = rc::gen::elementOf(hex("7E 7D 5E FF 03 AA 55 A5 0A 0D 00 02 06 23 2A 30 7B"));
    return *rc::gen::container<Bytes>(
        rc::gen::oneOf(special, rc::gen::resize(100, rc::gen::arbitrary<std::uint8_t>())));
}

Frame any_frame(std::string_view protocol) {
    // Most of these have no room for any address and any data.
    if (is_addressed(protocol)) {
        return frames_in(codec_of(protocol), hex(*rc::gen::elementOf(captures_of(protocol)))).front();
    }
    const int addresses = protocol == "jfy" ? 0x100 : 0x10000;
    Frame frame;
    frame.source = static_cast<std::uint16_t>(below(addresses));
    frame.destination = static_cast<std::uint16_t>(below(addresses));
    frame.control = static_cast<std::uint8_t>(below(protocol == "comlynx" ? 1 : 0x100));
    frame.function = static_cast<std::uint8_t>(below(0x100));
    frame.data = any_bytes();
    return frame;
}

/// A line for each frame and each rejection, and one for each byte of noise.
std::vector<std::string> transcript(const Codec& codec, ByteView bytes, const std::function<std::size_t()>& chunk) {
    Deframer deframer{codec};
    std::vector<std::string> lines;
    const auto note = [&](const std::vector<Piece>& pieces) {
        for (const Piece& piece : pieces) {
            const bool noise = !piece.frame && piece.frame.error() == Rejection::noise;
            lines.insert(lines.end(), noise ? piece.bytes.size() : 1,
                         piece.frame ? to_hex(piece.bytes) : std::string{name_of(piece.frame.error())});
        }
    };
    while (!bytes.empty()) {
        const std::size_t size = std::min(chunk(), bytes.size());
        note(deframer.feed(bytes.first(size)));
        bytes = bytes.subspan(size);
    }
    note(deframer.flush());
    return lines;
}

TEST_CASE("a captured frame belongs to one protocol, and is encoded as it was sent") {
    for (const std::string& protocol : protocol_names()) {
        for (const auto capture : captures_of(protocol)) {
            INFO(capture);
            const auto frames = frames_in(codec_of(protocol), hex(capture));
            REQUIRE(frames.size() == 1);
            CHECK((to_hex(codec_of(protocol).encode(frames.front())) == capture) ==
                  (capture != samil_river_miscounted));
            CHECK(protocol_of(hex(capture))->codec == &codec_of(protocol));
            // A Phoenixtec's settings mean nothing without their description.
            CHECK(explain(protocol, {hex(capture)}).understood ==
                  (protocol != "phoenixtec" || frames.front().function != 0x84));
        }
    }
    CHECK(protocol_of(hex(solax_meter_probe)) == nullptr);
    CHECK(protocol_of(hex(solax_meter_power)) == nullptr);
}

TEST_CASE("a captured frame with any one bit flipped, or cut anywhere, is no frame") {
    for (const std::string& protocol : protocol_names()) {
        for (const auto capture : captures_of(protocol)) {
            INFO(capture);
            const Bytes sound = hex(capture);
            std::size_t accepted = 0;
            for (std::size_t i = 0; i < sound.size(); ++i) {
                for (int bit = 0; bit < 8; ++bit) {
                    Bytes damaged = sound;
                    damaged[i] ^= static_cast<std::uint8_t>(1 << bit);
                    // A Samil may miscount the high byte of its checksum. What a KACO leaves unchecked has its own
                    // test.
                    const bool unchecked = protocol == "kaco" || (protocol == "samil" && i == sound.size() - 2);
                    // Text may come with the case of a hex digit changed.
                    const auto frames = unchecked ? std::vector<Frame>{} : frames_in(codec_of(protocol), damaged);
                    accepted +=
                        protocol == "solarmax" && frames == frames_in(codec_of(protocol), sound) ? 0 : frames.size();
                }
                accepted += frames_in(codec_of(protocol), ByteView{sound}.first(i)).size();
            }
            CHECK(accepted == 0);
        }
    }
}

TEST_CASE("damage is told apart by its reason") {
    const std::vector<std::tuple<std::string_view, Bytes, std::string>> cases{
        {"comlynx", hex("00 7E FF 03 12 03 00 02 00 95 82 F8 7E"), "noise"},
        // The reply in section 6.3 of the guide, which is printed with the request's checksum.
        {"comlynx", hex("7E FF 03 12 03 00 02 0A 01 C8 0D 40 01 02 47 00 0E 27 07 8E E7 7E"), "checksum"},
        {"comlynx", hex("7E FF 03 12 03 7E"), "truncated"},
        {"comlynx", hex("7E FF 03 12 03 00 02 00 95 82 F8 7D 7E"), "truncated"},
        {"comlynx", hex("7E FF 03 12 03 00 02 00 95 82"), "truncated"},
        {"comlynx", comlynx_frame("12 03 00 02 05 95 01"), "malformed"},
        {"solax", hex("55 00 0A 00 00 10 81 01 06 01 A1"), "noise"},
        {"solax", hex("AA 55 00 0A 00 00 10 81 01 06 01 A2"), "checksum"},
        {"solax", hex("AA 55 00 0A 00 00 10 81 01 06 01"), "truncated"},
        {"jfy", hex("A5 A5 02 01 30 BE 01 06 BE FD 0A 0D"), "checksum"},
        {"jfy", hex("A5 A5 02 01 30 BE 01 06 FD BE 0D 0A"), "malformed"},
        {"jfy", hex("A5 A5 02 01 30 BE 03 06 FD BE 0A 0D"), "truncated"},
    };
    for (const auto& [protocol, bytes, reason] : cases) {
        INFO(to_hex(bytes));
        CHECK(transcript(codec_of(protocol), bytes, [] { return 1U; }).at(0) == reason);
    }
}

TEST_CASE("ComLynx frames may share a flag, or have one too many") {
    const auto pieces =
        pieces_in(codec_of("comlynx"), hex("7E FF 03 12 03 00 02 00 95 82 F8 7E FF 03 12 03 00 02 00 95 "
                                           "82 F8 7E 7E 7E FF 03 12 03 00 02 00 95 82 F8 7E 7E"));
    CHECK(pieces.size() == 3);
    CHECK(std::ranges::all_of(pieces, [](const Piece& piece) { return piece.frame.has_value(); }));
}

TEST_CASE("any frame survives encoding and decoding") {
    for (const std::string& protocol : protocol_names()) {
        check_property(
            [&] {
                const Frame frame = any_frame(protocol);
                const auto pieces = pieces_in(codec_of(protocol), codec_of(protocol).encode(frame));
                RC_ASSERT(pieces.size() == 1U && pieces.front().frame == frame);
            },
            100);
        const Frame longest{1, 2, 0, 3, Bytes(255, 0x7E)};
        CHECK((is_addressed(protocol) ||
               frames_in(codec_of(protocol), codec_of(protocol).encode(longest)) == std::vector{longest}));
    }
}

TEST_CASE("a stream is split the same way whatever its chunking") {
    for (const std::string& protocol : protocol_names()) {
        check_property(
            [&] {
                const Codec& codec = codec_of(protocol);
                Bytes stream = any_bytes();
                append(stream, codec.encode(any_frame(protocol)));
                stream.resize(stream.size() - *rc::gen::element<std::size_t>(0, 1, 5));
                append(stream, hex(*rc::gen::elementOf(captures_of(protocol))));
                const auto whole = transcript(codec, stream, [&] { return stream.size(); });
                RC_ASSERT(transcript(codec, stream, [] { return 1U; }) == whole);
                RC_ASSERT(transcript(codec, stream, [] { return *rc::gen::inRange<std::size_t>(1, 40); }) == whole);
            },
            100);
    }
}

TEST_CASE("the frame after any garbage is found") {
    for (const std::string& protocol : protocol_names()) {
        check_property(
            [&] {
                const Bytes sound = hex(*rc::gen::elementOf(captures_of(protocol)));
                Bytes stream = any_bytes();
                // The start of a frame is the most misleading garbage.
                append(stream, ByteView{sound}.first(below(std::min<std::size_t>(10, sound.size()))));
                append(stream, sound);
                const auto frames = frames_in(codec_of(protocol), stream);
                RC_ASSERT(!frames.empty() && frames.back() == frames_in(codec_of(protocol), sound).front());
            },
            150);
    }
}

TEST_CASE("a captured frame with any payload is explained, and gives no value where it is not understood") {
    for (const Protocol& protocol : all_protocols()) {
        Observer nobody;
        const auto interpreter = protocol.make_interpreter(nobody, {});
        check_property(
            [&] {
                Frame frame = frames_in(*protocol.codec, hex(*rc::gen::elementOf(captures_of(protocol.name)))).front();
                const std::size_t size = frame.data.size();
                frame.data = any_bytes();
                frame.data.resize(*rc::gen::element(size, frame.data.size()), 0xFF);
                const Explanation explanation = interpreter->see(frame);
                RC_ASSERT(!explanation.summary.empty() && (explanation.understood || explanation.readings.empty()));
            },
            200);
    }
}

} // namespace
} // namespace tests
