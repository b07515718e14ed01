// How bytes are put on a serial line: the baud rate, parity and stop bits. There are always 8 data bits.
#pragma once

#include "mapping/core/time.hpp"

#include <array>
#include <string>

namespace protocols {

enum class Parity : std::uint8_t { none, even, odd };
inline constexpr std::array<std::string_view, 3> parity_names{"none", "even", "odd"};

struct LineFormat {
    int baud = 0;
    Parity parity = Parity::none;
    int stop_bits = 1;

    /// "8N1"
    [[nodiscard]] std::string bits() const {
        return {'8', "NEO"[static_cast<std::size_t>(parity)], static_cast<char>('0' + stop_bits)};
    }
    friend constexpr auto operator<=>(const LineFormat&, const LineFormat&) = default;
};

constexpr mapping::Duration wire_time(std::size_t bytes, const LineFormat& format) {
    const int bits = 9 + (format.parity == Parity::none ? 0 : 1) + format.stop_bits;
    return mapping::Duration{std::chrono::seconds{bits}} * static_cast<std::int64_t>(bytes) / format.baud;
}

} // namespace protocols
