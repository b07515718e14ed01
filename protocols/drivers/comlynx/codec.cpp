#include "protocols/drivers/comlynx/codec.hpp"

#include "protocols/drivers/comlynx/messages.hpp"

#include <algorithm>

namespace protocols::comlynx {
namespace {

constexpr std::uint8_t flag = 0x7E;
constexpr std::uint8_t escape = 0x7D;
constexpr std::uint8_t escape_mask = 0x20;
constexpr std::array<std::uint8_t, 2> preamble{0xFF, 0x03};
constexpr std::size_t header_size = 8;
constexpr std::size_t longest_stuffed = 2 * (header_size + 255 + 2);

Bytes encode(const Frame& frame) {
    Bytes plain{preamble.begin(), preamble.end()};
    append_big_endian(plain, frame.source, 2);
    append_big_endian(plain, frame.destination, 2);
    append(plain, std::array{static_cast<std::uint8_t>(frame.data.size()), frame.function});
    append(plain, frame.data);
    append_crc(plain, crc_x25(plain));
    Bytes wire{flag};
    for (const std::uint8_t byte : plain) {
        if (byte == flag || byte == escape) {
            wire.push_back(escape);
            wire.push_back(byte ^ escape_mask);
        } else {
            wire.push_back(byte);
        }
    }
    wire.push_back(flag);
    return wire;
}

std::expected<Frame, Rejection> decode(ByteView stuffed) {
    Bytes plain;
    bool escaped = false;
    for (const std::uint8_t byte : stuffed) {
        if (escaped || byte != escape) {
            plain.push_back(escaped ? byte ^ escape_mask : byte);
        }
        escaped = !escaped && byte == escape;
    }
    if (escaped || plain.size() < header_size + 2) {
        return std::unexpected(Rejection::truncated);
    }
    const auto content = ByteView{plain}.first(plain.size() - 2);
    if (crc_x25(content) != little_endian(ByteView{plain}.last(2))) {
        return std::unexpected(Rejection::checksum);
    }
    if (content[1] != preamble[1] || content[6] != content.size() - header_size) {
        return std::unexpected(Rejection::malformed);
    }
    const auto address = [&](std::size_t at) { return static_cast<Address>(big_endian(content.subspan(at, 2))); };
    return Frame{address(2), address(4), 0, content[7], {content.begin() + header_size, content.end()}};
}

// The closing flag stays in the stream: it may also be the opening flag of the next frame.
Cut cut(ByteView bytes) {
    if (bytes[0] != flag) {
        return Cut::rejected(Rejection::noise);
    }
    if (bytes.size() == 1) {
        return {};
    }
    if (bytes[1] != preamble[0]) {
        return {1};
    }
    const auto window = bytes.subspan(1, std::min(bytes.size() - 1, longest_stuffed + 1));
    const auto stuffed = ByteView{window.begin(), std::ranges::find(window, flag)};
    if (stuffed.size() > longest_stuffed) {
        return Cut::rejected(Rejection::malformed);
    }
    return stuffed.size() == window.size() ? Cut{} : Cut{stuffed.size() + 1, decode(stuffed)};
}

} // namespace

const Codec& codec() {
    static const Codec comlynx{encode, cut, is_request, mismatch, {flag}};
    return comlynx;
}

} // namespace protocols::comlynx
