#include "protocols/drivers/aurora/aurora.hpp"

#include <algorithm>

namespace protocols::aurora {
namespace {

constexpr std::size_t request_size = 10;
constexpr std::size_t reply_size = 8;
constexpr std::size_t data_size = 6;

bool is_printable(std::uint8_t byte) { return byte >= ' ' && byte <= '~'; }

/// These two judge as much as has come. Nothing but the CRC marks a frame, so its shape must narrow the chance.
bool may_be_request(ByteView bytes) {
    const bool addressed = bytes[0] >= 1 && bytes[0] <= 64;
    return addressed && (bytes.size() < 2 || (bytes[1] >= state && bytes[1] < 128));
}

bool may_be_reply(ByteView bytes) {
    return bytes[0] == good || (bytes[0] >= unknown_command && bytes[0] <= ask_again) ||
           std::ranges::all_of(bytes.first(std::min(bytes.size(), data_size)), is_printable);
}

bool is_sound(ByteView frame) { return crc_x25(frame.first(frame.size() - 2)) == little_endian(frame.last(2)); }

Cut cut(ByteView bytes) {
    if (may_be_reply(bytes)) {
        if (bytes.size() < reply_size) {
            return {};
        }
        if (is_sound(bytes.first(reply_size))) {
            return {reply_size, Frame{addressed::unnamed, 0, 0, 0, {bytes.begin(), bytes.begin() + data_size}}};
        }
    }
    if (may_be_request(bytes)) {
        if (bytes.size() < request_size) {
            return {};
        }
        if (is_sound(bytes.first(request_size))) {
            return {request_size, Frame{0, bytes[0], 0, bytes[1], {bytes.begin() + 2, bytes.begin() + 2 + data_size}}};
        }
    }
    return Cut::rejected(Rejection::noise);
}

bool is_request(const Frame& frame) { return frame.source != addressed::unnamed; }

Bytes encode(const Frame& frame) {
    Bytes bytes;
    if (is_request(frame)) {
        bytes = {static_cast<std::uint8_t>(frame.destination), frame.function};
    }
    append(bytes, frame.data);
    append_crc(bytes, crc_x25(bytes));
    return bytes;
}

std::optional<Rejection> mismatch(const Frame& request, const Frame& reply) {
    const bool wants_text = request.function == serial_number || request.function == part_number;
    const bool text = is_text_reply(reply.data);
    const bool refusal = !text && !reply.data.empty() && reply.data.front() != good;
    return refusal || text == wants_text ? std::nullopt : std::optional{Rejection::unexpected};
}

} // namespace

bool is_text_reply(ByteView data) { return std::ranges::all_of(data, is_printable); }

const Codec& codec() {
    static const Codec aurora{
        .encode = encode, .cut = cut, .is_request = is_request, .mismatch = mismatch, .headerless = true};
    return aurora;
}

} // namespace protocols::aurora
