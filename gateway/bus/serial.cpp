#include "gateway/bus/serial.hpp"

#include <array>
#include <fcntl.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>

namespace gateway {
namespace {

constexpr const char* in_use = "in use by another program; stop that one first (it may be a running pvgate)";

std::string open_failure() {
    switch (errno) {
    case EACCES:
        return "permission denied; add this user to the \"dialout\" group";
    case ENOENT:
        return "no such device; is the adapter plugged in? See ls /dev/serial/by-id";
    case EBUSY:
        return in_use;
    default:
        return error_text();
    }
}

bool is_pty(const Fd& device) {
    struct stat status{};
    return ::fstat(device.get(), &status) == 0 && major(status.st_rdev) >= 136 && major(status.st_rdev) <= 143;
}

bool enable_rs485(const Fd& device) {
    serial_rs485 mode{};
    // A board's own polarity and delays stand.
    ::ioctl(device.get(), TIOCGRS485, &mode);
    if ((mode.flags & SER_RS485_ENABLED) == 0) {
        mode.flags = SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND;
    }
    return ::ioctl(device.get(), TIOCSRS485, &mode) == 0;
}

/// Takes an FTDI adapter's 16 ms wait for more bytes down to 1 ms. Other devices decline, which is fine.
void ask_for_low_latency(const Fd& device) {
    serial_struct settings{};
    if (::ioctl(device.get(), TIOCGSERIAL, &settings) == 0) {
        settings.flags |= static_cast<int>(ASYNC_LOW_LATENCY);
        ::ioctl(device.get(), TIOCSSERIAL, &settings);
    }
}

} // namespace

Opened open_serial(const std::string& path, bool rs485) {
    Fd device{::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
    if (!device) {
        return std::unexpected(open_failure());
    }
    termios mode{};
    if (::tcgetattr(device.get(), &mode) != 0) {
        return std::unexpected(errno == ENOTTY ? "not a serial device" : error_text());
    }
    if (::flock(device.get(), LOCK_EX | LOCK_NB) != 0) {
        return std::unexpected(in_use);
    }
    // This also keeps out programs that take no lock. On a pty it would outlast us.
    if (!is_pty(device)) {
        ::ioctl(device.get(), TIOCEXCL);
    }
    ::cfmakeraw(&mode);
    mode.c_cflag = (mode.c_cflag & ~static_cast<tcflag_t>(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
    mode.c_iflag &= ~static_cast<tcflag_t>(IXOFF | IXANY | INPCK);
    if (::tcsetattr(device.get(), TCSANOW, &mode) != 0) {
        return std::unexpected(error_text());
    }
    if (rs485 && !enable_rs485(device)) {
        return std::unexpected(
            "its driver has no RS485 mode; remove the rs485 setting, which USB adapters do not need");
    }
    ask_for_low_latency(device);
    ::tcflush(device.get(), TCIOFLUSH);
    return device;
}

void set_serial_format(const Fd& device, const protocols::LineFormat& format) {
    constexpr auto speeds = std::to_array<std::pair<int, speed_t>>({{1200, B1200},
                                                                    {2400, B2400},
                                                                    {4800, B4800},
                                                                    {9600, B9600},
                                                                    {19200, B19200},
                                                                    {38400, B38400},
                                                                    {57600, B57600},
                                                                    {115200, B115200}});
    termios mode{};
    for (const auto& [rate, speed] : speeds) {
        if (rate == format.baud && ::tcgetattr(device.get(), &mode) == 0) {
            ::cfsetspeed(&mode, speed);
            mode.c_cflag &= ~static_cast<tcflag_t>(PARENB | PARODD | CMSPAR | CSTOPB);
            mode.c_cflag |= format.parity != protocols::Parity::none ? PARENB : 0U;
            mode.c_cflag |= format.parity == protocols::Parity::odd ? PARODD : 0U;
            mode.c_cflag |= format.stop_bits == 2 ? CSTOPB : 0U;
            ::tcsetattr(device.get(), TCSANOW, &mode);
        }
    }
}

void close_serial(Fd device) { ::tcflush(device.get(), TCOFLUSH); }

} // namespace gateway
