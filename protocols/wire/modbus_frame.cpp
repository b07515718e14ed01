#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::rtu {
namespace {

constexpr std::size_t read_size = 8;
constexpr std::size_t reply_head = 3;

constexpr auto functions = std::to_array<Function>({
    {1, "read coils", Layout::read},
    {2, "read discrete inputs", Layout::read},
    {3, "read holding registers", Layout::read},
    {4, "read input registers", Layout::read},
    {5, "write coil", Layout::write_one},
    {6, "write register", Layout::write_one},
    {15, "write coils", Layout::write_many},
    {16, "write registers", Layout::write_many},
});

constexpr std::array<std::string_view, 12> exception_names{"",
                                                           "illegal function",
                                                           "illegal data address",
                                                           "illegal data value",
                                                           "device failure",
                                                           "acknowledge",
                                                           "device busy",
                                                           "negative acknowledge",
                                                           "memory parity error",
                                                           "unassigned",
                                                           "gateway path unavailable",
                                                           "gateway target silent"};

bool is_request(const Frame& frame) { return frame.control != reply_mark; }

Bytes encode(const Frame& frame) {
    Bytes bytes{static_cast<std::uint8_t>(is_request(frame) ? frame.destination : frame.source), frame.function};
    append(bytes, frame.data);
    append_crc(bytes, checksum(bytes));
    return bytes;
}

/// The bytes that answer a read, whose start and count are `data`.
std::size_t bytes_asked(std::uint8_t function, ByteView data) {
    const std::size_t count = big_endian(data.subspan(2, 2));
    return function <= 2 ? (count + 7) / 8 : 2 * count;
}

bool is_sound(ByteView bytes, std::size_t size) {
    return size > 0 && bytes.size() >= size && checksum(bytes.first(size)) == 0;
}

Cut take(ByteView bytes, std::size_t size, bool request) {
    Frame frame{.function = bytes[1], .data = {bytes.begin() + 2, bytes.begin() + static_cast<int>(size) - 2}};
    (request ? frame.destination : frame.source) = bytes[0];
    frame.control = request ? 0 : reply_mark;
    return {size, std::move(frame)};
}

/// An adapter that turns round may give a 0, and some loggers pad with them.
Cut no_frame(ByteView bytes, Rejection why) { return bytes[0] == 0 ? Cut{1} : Cut::rejected(why); }

bool reply_follows(ByteView bytes) {
    const ByteView head = bytes.subspan(read_size);
    return head.size() >= reply_head && head[0] == bytes[0] &&
           (head[1] == (bytes[1] | exception_flag) ||
            (head[1] == bytes[1] && head[2] == bytes_asked(bytes[1], bytes.subspan(2))));
}

/// The beginning of a reply can pass for a read request: one reply of two registers in 256 does. So a request that
/// might be such a beginning is taken only once its own reply follows, the longer frame has failed, or the line rests.
Cut cut_either(ByteView bytes, bool paused) {
    if (bytes.size() > 1 && function_of(bytes[1]) == nullptr) {
        return no_frame(bytes, Rejection::noise);
    }
    if (bytes.size() < exception_size) {
        return paused ? no_frame(bytes, Rejection::truncated) : Cut{};
    }
    const auto [request, reply] = sizes_of(bytes);
    const bool read = function_of(bytes[1])->layout == Layout::read;
    const bool is_read = read && is_sound(bytes, request);
    if (is_read && reply > read_size + reply_head && reply_follows(bytes)) {
        return take(bytes, request, true);
    }
    if (is_sound(bytes, reply)) {
        return take(bytes, reply, false);
    }
    if (is_sound(bytes, request) && (!read || paused || bytes.size() >= reply)) {
        return take(bytes, request, true);
    }
    if (bytes.size() >= std::max(request, reply)) {
        return no_frame(bytes, request + reply == 0 ? Rejection::noise : Rejection::checksum);
    }
    return paused ? no_frame(bytes, Rejection::truncated) : Cut{};
}

std::optional<Rejection> mismatch(const Frame& request, const Frame& reply) {
    if (reply.source != request.destination) {
        return Rejection::foreign;
    }
    const bool read = function_of(request.function)->layout == Layout::read;
    const bool fits = reply.function == request.function &&
                      (!read || reply.data.size() == 1 + bytes_asked(request.function, request.data));
    return fits || reply.function == (request.function | exception_flag) ? std::nullopt
                                                                         : std::optional{Rejection::unexpected};
}

std::optional<Frame> confirmation(const Frame& request) {
    if (!is_request(request) || function_of(request.function)->layout != Layout::write_one) {
        return std::nullopt;
    }
    return Frame{request.destination, 0, reply_mark, request.function, request.data};
}

} // namespace

const Function* function_of(std::uint8_t code) {
    const auto* found = std::ranges::find(functions, code & ~exception_flag, &Function::code);
    return found == functions.end() ? nullptr : found;
}

std::array<std::size_t, 2> sizes_of(ByteView bytes) {
    constexpr std::size_t most_bytes = 2 * std::size_t{most_registers};
    constexpr std::uint8_t most_coils = 0x07; // the count's high byte
    if ((bytes[1] & exception_flag) != 0) {
        return {0, bytes[2] >= 1 && bytes[2] < exception_names.size() ? exception_size : 0};
    }
    const bool registers = bytes[1] == 3 || bytes[1] == 4 || bytes[1] == 16;
    const bool countable = bytes[4] <= (registers ? 0 : most_coils);
    switch (function_of(bytes[1])->layout) {
    case Layout::read: {
        const bool whole = bytes[2] > 0 && bytes[2] <= most_bytes && (!registers || bytes[2] % 2 == 0);
        return {countable ? read_size : 0, whole ? exception_size + bytes[2] : 0};
    }
    case Layout::write_many:
        return {countable ? 9 + (bytes.size() > 6 ? bytes[6] : std::size_t{0}) : 0, countable ? read_size : 0};
    default:
        return {read_size, 0};
    }
}

std::uint16_t checksum(ByteView bytes) { return crc16(bytes, 0xA001); }

int exception_in(const Frame& frame) {
    return (frame.function & exception_flag) != 0 && !frame.data.empty() ? frame.data.front() : 0;
}

std::string exception_text(int code) {
    return fmt::format("{} ({})", code, exception_names.at(static_cast<std::size_t>(code)));
}

const Codec codec{
    .encode = encode,
    .cut = [](ByteView bytes) { return cut_either(bytes, false); },
    .is_request = is_request,
    .mismatch = mismatch,
    .filler = {0},
    .headerless = true,
    .cut_at_pause = [](ByteView bytes) { return cut_either(bytes, true); },
    .confirmation = confirmation,
};

} // namespace protocols::rtu
