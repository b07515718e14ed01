// Bytes on the wire, and the numbers and text in them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace protocols {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// "AA 55 01"
std::string to_hex(ByteView bytes);
std::uint32_t big_endian(ByteView bytes);
std::uint32_t little_endian(ByteView bytes);
/// The low `size` bytes of `value`, highest first.
void append_big_endian(Bytes& bytes, std::int64_t value, std::size_t size);
void append(Bytes& bytes, ByteView more);
/// `text` cut or filled to `size`.
void append_text(Bytes& bytes, std::string_view text, std::size_t size, char filler = ' ');
/// A fixed-width text field without its padding, made printable.
std::string text_field(ByteView bytes);
/// Printable ASCII, line ends and colour codes.
bool is_text(ByteView bytes);
std::uint16_t byte_sum(ByteView bytes);
/// A bit-reflected CRC-16.
std::uint16_t crc16(ByteView bytes, std::uint16_t polynomial, std::uint16_t start = 0xFFFF);
/// The one of HDLC, known as CRC-16/X-25.
std::uint16_t crc_x25(ByteView bytes);
/// Lowest byte first, as checksums are sent.
void append_crc(Bytes& bytes, std::uint16_t crc);
Bytes bytes_of(std::string_view text);
std::string_view chars_of(ByteView bytes);

} // namespace protocols
