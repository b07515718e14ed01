// Serial devices. Any of these calls may block on a wedged USB adapter, so none belongs on the loop.
#pragma once

#include "gateway/system/fd.hpp"

namespace gateway {

/// Raw 8N1, and locked against other processes. The error says what to do about it.
Opened open_serial(const std::string& path, bool rs485);
void set_serial_baud(const Fd& device, int baud);
/// Drops what has not been sent, which closing would otherwise wait for.
void close_serial(Fd device);

} // namespace gateway
