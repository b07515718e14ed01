#include "protocols/wire/bytes.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>

namespace protocols {

std::string to_hex(ByteView bytes) { return fmt::format("{:02X}", fmt::join(bytes, " ")); }

std::uint32_t big_endian(ByteView bytes) {
    return std::accumulate(bytes.begin(), bytes.end(), 0U,
                           [](std::uint32_t sum, std::uint8_t byte) { return sum << 8 | byte; });
}

std::uint32_t little_endian(ByteView bytes) { return big_endian(Bytes{bytes.rbegin(), bytes.rend()}); }

void append_big_endian(Bytes& bytes, std::int64_t value, std::size_t size) {
    while (size-- > 0) {
        bytes.push_back(static_cast<std::uint8_t>(value >> (8 * size)));
    }
}

void append(Bytes& bytes, ByteView more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

void append_text(Bytes& bytes, std::string_view text, std::size_t size, char filler) {
    for (std::size_t i = 0; i < size; ++i) {
        bytes.push_back(static_cast<std::uint8_t>(i < text.size() ? text[i] : filler));
    }
}

std::string text_field(ByteView bytes) {
    const auto padding = [](std::uint8_t byte) { return byte == ' ' || byte == 0x00 || byte == 0xFF; };
    while (!bytes.empty() && padding(bytes.front())) {
        bytes = bytes.subspan(1);
    }
    while (!bytes.empty() && padding(bytes.back())) {
        bytes = bytes.first(bytes.size() - 1);
    }
    return mapping::printable(std::string{bytes.begin(), bytes.end()});
}

bool is_text(ByteView bytes) {
    return std::ranges::all_of(bytes, [](std::uint8_t byte) {
        return (byte >= ' ' && byte <= '~') || byte == '\r' || byte == '\n' || byte == '\t' || byte == 0x1B;
    });
}

std::uint16_t byte_sum(ByteView bytes) {
    return static_cast<std::uint16_t>(std::accumulate(bytes.begin(), bytes.end(), 0U));
}

std::uint16_t crc16(ByteView bytes, std::uint16_t polynomial, std::uint16_t start) {
    unsigned crc = start;
    for (const auto byte : bytes) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit) {
            crc = (crc >> 1) ^ ((crc & 1) * polynomial);
        }
    }
    return static_cast<std::uint16_t>(crc);
}

std::uint16_t crc_x25(ByteView bytes) { return static_cast<std::uint16_t>(~crc16(bytes, 0x8408)); }

void append_crc(Bytes& bytes, std::uint16_t crc) {
    bytes.push_back(static_cast<std::uint8_t>(crc));
    bytes.push_back(static_cast<std::uint8_t>(crc >> 8));
}

Bytes bytes_of(std::string_view text) { return {text.begin(), text.end()}; }

std::string_view chars_of(ByteView bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

} // namespace protocols
