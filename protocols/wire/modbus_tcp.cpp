#include "protocols/wire/modbus_tcp.hpp"

#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>

namespace protocols {
namespace {

constexpr std::size_t header_size = 6;
constexpr std::size_t shortest_reply = 3;
constexpr std::size_t longest_reply = 254;
constexpr std::size_t most_open = 16;

/// Two reads whose replies look the same, though they hold other registers.
bool look_alike(ByteView a, ByteView b) {
    return std::ranges::equal(a.first(2), b.first(2)) && std::ranges::equal(a.last(2), b.last(2)) &&
           !std::ranges::equal(a, b);
}

} // namespace

Bytes ModbusTcp::wrap(ByteView frame) {
    const ByteView request = frame.first(frame.size() - 2);
    if (open_.size() == most_open) {
        open_.pop_front();
    }
    open_.push_back({++transaction_, {request.begin(), request.end()}});
    Bytes bytes;
    append_big_endian(bytes, transaction_, 2);
    append_big_endian(bytes, 0, 2);
    append_big_endian(bytes, std::ssize(request), 2);
    append(bytes, request);
    return bytes;
}

std::optional<Bytes> ModbusTcp::unwrap(ByteView bytes) {
    append(buffer_, bytes);
    Bytes frames;
    ByteView rest = buffer_;
    while (rest.size() >= header_size) {
        const std::size_t size = big_endian(rest.subspan(4, 2));
        if (big_endian(rest.subspan(2, 2)) != 0 || size < shortest_reply || size > longest_reply) {
            return std::nullopt;
        }
        if (rest.size() < header_size + size) {
            break;
        }
        take(static_cast<std::uint16_t>(big_endian(rest.first(2))), rest.subspan(header_size, size), frames);
        rest = rest.subspan(header_size + size);
    }
    buffer_.erase(buffer_.begin(), buffer_.end() - std::ssize(rest));
    return frames;
}

/// A late reply is passed on, since it shows how slow the device is, unless it could be taken for a later one.
void ModbusTcp::take(std::uint16_t transaction, ByteView reply, Bytes& frames) {
    const auto asked = std::ranges::find(open_, transaction, &Open::transaction);
    if (asked == open_.end()) {
        return;
    }
    const bool refusal = (reply[1] & rtu::exception_flag) != 0;
    const bool mistakable = std::any_of(asked + 1, open_.end(), [&](const Open& later) {
        return refusal || look_alike(asked->request, later.request);
    });
    // The transaction says whose reply it is. Some servers put a unit id of their own in it.
    Bytes frame{asked->request.front()};
    open_.erase(open_.begin(), asked + 1);
    if (!mistakable) {
        append(frame, reply.subspan(1));
        append_crc(frame, rtu::checksum(frame));
        append(frames, frame);
    }
}

} // namespace protocols
