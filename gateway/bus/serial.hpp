// Serial devices. Any of these calls may block on a wedged USB adapter, so none belongs on the loop.
#pragma once

#include "gateway/system/fd.hpp"
#include "protocols/wire/line_format.hpp"

namespace gateway {

/// Raw, and locked against other processes. The error says what to do about it.
Opened open_serial(const std::string& path, bool rs485);
void set_serial_format(const Fd& device, const protocols::LineFormat& format);
/// Drops what has not been sent, which closing would otherwise wait for.
void close_serial(Fd device);

} // namespace gateway
