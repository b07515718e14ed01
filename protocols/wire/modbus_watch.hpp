// Notices a Modbus RTU master on the wires, such as an inverter that is reading its export meter.
#pragma once

#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <array>

namespace protocols {

inline constexpr std::size_t modbus_read_size = 8;

/// Chance alone passes these checks once in some billion bytes.
inline bool is_modbus_read(ByteView bytes) {
    return bytes.size() == modbus_read_size && bytes[0] >= 1 && (bytes[1] == 3 || bytes[1] == 4) && bytes[4] == 0 &&
           bytes[5] >= 1 && bytes[5] <= rtu::most_registers && rtu::checksum(bytes) == 0;
}

class ModbusWatch {
public:
    /// True if these bytes complete a read request.
    bool feed(ByteView bytes) {
        bool found = false;
        for (const auto byte : bytes) {
            std::shift_left(window_.begin(), window_.end(), 1);
            window_.back() = byte;
            found = found || is_modbus_read(window_);
        }
        return found;
    }

private:
    std::array<std::uint8_t, modbus_read_size> window_{};
};

} // namespace protocols
