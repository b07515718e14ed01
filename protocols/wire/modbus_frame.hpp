// Modbus RTU frames. Nothing marks their start or their direction but the checksum and the length.
#pragma once

#include "protocols/wire/frame.hpp"

namespace protocols::rtu {

/// `Frame::control` of a reply, whose unit is its source. A request has its unit as the destination.
inline constexpr std::uint8_t reply_mark = 1;
inline constexpr std::uint8_t exception_flag = 0x80;
inline constexpr std::size_t exception_size = 5;
inline constexpr int most_registers = 125;

enum class Layout : std::uint8_t { read, write_one, write_many };

struct Function {
    std::uint8_t code;
    std::string_view name;
    Layout layout;
};

/// Also for the code of its exception. Null for a function whose frames we cannot tell the length of.
const Function* function_of(std::uint8_t code);
/// The sizes that the frame at the front has as a request and as a reply, 0 where it cannot be one. The answer to a
/// single write is the request again. Needs a known function and `exception_size` bytes.
std::array<std::size_t, 2> sizes_of(ByteView bytes);
std::uint16_t checksum(ByteView bytes);
/// The code of an exception; 0 for any other frame.
int exception_in(const Frame& frame);
/// "2 (illegal data address)"
std::string exception_text(int code);
/// A gateway's word that the unit behind it is silent.
inline bool stands_for_silence(const Frame& frame) { return exception_in(frame) == 10 || exception_in(frame) == 11; }

extern const Codec codec;

} // namespace protocols::rtu
