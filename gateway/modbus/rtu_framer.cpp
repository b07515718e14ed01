#include "gateway/modbus/rtu_framer.hpp"

#include <algorithm>
#include <array>

namespace gateway {
namespace {

using protocols::Bytes;
using protocols::ByteView;
using Kind = RtuFrame::Kind;

constexpr std::uint16_t polynomial = 0xA001;
constexpr std::size_t shortest_frame = 4;
constexpr std::size_t longest_frame = 256;
constexpr std::uint8_t exception_bit = 0x80;

/// A frame has `fixed` bytes, and as many more as the byte at `count_at` says.
struct Length {
    std::size_t fixed = 0; ///< 0 where only the checksum can tell
    std::size_t count_at = 0;
};

struct Function {
    std::uint8_t code;
    Length request{};
    Length reply{};
};

constexpr Length counted{5, 2};
constexpr auto functions = std::to_array<Function>({
    {1, {8}, counted},
    {2, {8}, counted},
    {3, {8}, counted},
    {4, {8}, counted},
    {5, {8}, {8}},
    {6, {8}, {8}},
    {7, {4}, {5}},
    {11, {4}, {8}},
    {12, {4}, counted},
    {15, {9, 6}, {8}},
    {16, {9, 6}, {8}},
    {17, {4}, counted},
    {20, counted, counted},
    {21, counted, counted},
    {22, {10}, {10}},
    {23, {13, 10}, counted},
    {43, {7}, {}},
});

/// The size that `bytes` must reach before a frame of that kind can be judged. Nothing if there is no such frame.
std::optional<std::size_t> size_of(Kind kind, ByteView bytes) {
    const bool exception = (bytes[1] & exception_bit) != 0;
    // Nobody replies to a broadcast.
    if (bytes[1] == 0 || (kind == Kind::request ? exception : bytes[0] == 0)) {
        return std::nullopt;
    }
    const auto* known = std::ranges::find(functions, bytes[1], &Function::code);
    Length length{exception ? 5U : 0U};
    if (known != functions.end()) {
        length = kind == Kind::request ? known->request : known->reply;
    }
    if (length.fixed == 0) {
        std::size_t size = shortest_frame;
        const std::size_t most = std::min(bytes.size(), longest_frame);
        for (auto crc = protocols::crc16(bytes.first(size), polynomial); crc != 0 && ++size <= most;) {
            crc = protocols::crc16(bytes.subspan(size - 1, 1), polynomial, crc);
        }
        return size;
    }
    return length.fixed + (length.count_at != 0 && length.count_at < bytes.size() ? bytes[length.count_at] : 0U);
}

} // namespace

Bytes rtu_frame(int unit, ByteView pdu) {
    Bytes frame{static_cast<std::uint8_t>(unit)};
    protocols::append(frame, pdu);
    protocols::append_crc(frame, protocols::crc16(frame, polynomial));
    return frame;
}

std::vector<RtuFrame> RtuFramer::hear(ByteView bytes) {
    protocols::append(buffer_, bytes);
    return cut(false);
}

std::vector<RtuFrame> RtuFramer::cut(bool silent) {
    std::vector<RtuFrame> frames;
    ByteView rest = buffer_;
    while (!rest.empty()) {
        const auto found = match(rest, silent);
        trailing_ = !found || found->size == 0;
        if (!found) {
            break;
        }
        if (found->size == 0) {
            ++noise_;
            rest = rest.subspan(1);
            continue;
        }
        asked_ = found->kind == Kind::request ? std::optional{std::pair<int, int>{rest[0], rest[1]}} : std::nullopt;
        const ByteView frame = rest.first(found->size);
        frames.push_back({found->kind, {frame.begin(), frame.end()}});
        rest = rest.subspan(found->size);
    }
    buffer_.erase(buffer_.begin(), buffer_.end() - std::ssize(rest));
    return frames;
}

std::optional<RtuFramer::Match> RtuFramer::match(ByteView bytes, bool silent) const {
    if (bytes.size() < shortest_frame) {
        return silent ? std::optional{Match{}} : std::nullopt;
    }
    // The likelier kind is waited for whole: a reply's data may look like a request, and a request's start like a
    // reply.
    const bool due = asked_ == std::pair<int, int>{bytes[0], bytes[1]};
    for (const Kind kind : due ? std::array{Kind::reply, Kind::request} : std::array{Kind::request, Kind::reply}) {
        const auto size = size_of(kind, bytes);
        if (!size || *size > longest_frame) {
            continue;
        }
        if (*size > bytes.size() && !silent) {
            return std::nullopt;
        }
        if (*size <= bytes.size() && protocols::crc16(bytes.first(*size), polynomial) == 0) {
            return Match{kind, *size};
        }
    }
    return Match{};
}

} // namespace gateway
