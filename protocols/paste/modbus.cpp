#include "protocols/paste/modbus.hpp"

#include "protocols/wire/modbus_watch.hpp"

#include <fmt/format.h>

namespace protocols::paste {
namespace {

constexpr std::uint8_t exception_flag = 0x80;
constexpr std::size_t exception_size = 5;

enum class Layout : std::uint8_t { read, write_one, write_many };

struct Function {
    std::uint8_t code;
    std::string_view name;
    Layout layout;
};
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

const Function* function_of(ByteView bytes) {
    const auto* found = std::ranges::find(functions, bytes[1] & ~exception_flag, &Function::code);
    return found == functions.end() ? nullptr : found;
}

/// False for a count or an exception code that Modbus does not have.
bool is_plausible(const Function& function, ByteView bytes) {
    constexpr std::uint8_t last_exception = 11;
    constexpr std::uint8_t highest_count = 0x07; // its high byte
    if ((bytes[1] & exception_flag) != 0) {
        return bytes[2] >= 1 && bytes[2] <= last_exception;
    }
    return function.layout != Layout::write_many || bytes[4] <= highest_count;
}

/// Of the request and of the reply. The answer to a single write is the request again.
std::array<std::size_t, 2> sizes_of(const Function& function, ByteView bytes) {
    const auto byte = [&](std::size_t at) { return at < bytes.size() ? bytes[at] : std::size_t{0}; };
    if ((bytes[1] & exception_flag) != 0) {
        return {exception_size, exception_size};
    }
    if (function.layout == Layout::write_many) {
        return {9 + byte(6), 8};
    }
    return {8, function.layout == Layout::read ? 5 + byte(2) : 8};
}

} // namespace

std::optional<std::size_t> modbus_frame_size(ByteView bytes, bool at_boundary) {
    if (bytes[0] == 0 || (bytes.size() > 1 && function_of(bytes) == nullptr)) {
        return std::nullopt;
    }
    if (bytes.size() < (at_boundary ? exception_size : modbus_read_size)) {
        return 0;
    }
    if (!at_boundary) {
        return is_modbus_read(bytes.first(modbus_read_size)) ? std::optional{modbus_read_size} : std::nullopt;
    }
    if (!is_plausible(*function_of(bytes), bytes)) {
        return std::nullopt;
    }
    std::optional<std::size_t> unfinished;
    auto sizes = sizes_of(*function_of(bytes), bytes);
    // A sound frame with a 0 after it passes the check too, so the shorter goes first unless the longer is sure.
    if (!is_modbus_read(bytes.first(std::min(bytes.size(), modbus_read_size)))) {
        std::ranges::sort(sizes);
    }
    for (const std::size_t size : sizes) {
        if (bytes.size() < size) {
            unfinished = 0;
        } else if (crc16(bytes.first(size), 0xA001) == 0) {
            return size;
        }
    }
    return unfinished;
}

Explanation explain_modbus(ByteView frame) {
    const Function& function = *function_of(frame);
    const bool exception = (frame[1] & exception_flag) != 0;
    const bool request = !exception && frame.size() == sizes_of(function, frame)[0];
    Explanation explanation{
        .summary = fmt::format("{}: {}", request ? "request" : "reply", function.name),
        .fields = {{"address", std::to_string(frame[0])}, {"function", fmt::format("0x{:02X}", frame[1])}}};
    auto& fields = explanation.fields;
    ByteView data = frame.subspan(2, frame.size() - 4);
    if (exception) {
        fields.emplace_back("exception", std::to_string(data[0]));
    } else if (request || function.layout != Layout::read) {
        fields.emplace_back("start", fmt::format("0x{:04X}", big_endian(data.first(2))));
        fields.emplace_back(function.layout == Layout::write_one ? "value" : "count",
                            std::to_string(big_endian(data.subspan(2, 2))));
        data = data.subspan(4);
    }
    if (data.size() > 1) {
        fields.emplace_back("data", to_hex(data.subspan(1))); // after their count
    }
    fields.emplace_back("note",
                        request ? "a Modbus request (RTU), as from a SolaX in meter mode, which then answers no polls"
                                : "a Modbus reply (RTU), as from a meter");
    return explanation;
}

} // namespace protocols::paste
