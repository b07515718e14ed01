#include "gateway/simulation/pty.hpp"

#include <array>
#include <cstdlib>
#include <fcntl.h>
#include <termios.h>

namespace gateway {

Pty::Pty() : master(::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)) {
    std::array<char, 64> name{};
    termios mode{};
    if (master && ::unlockpt(master.get()) == 0 && ::ptsname_r(master.get(), name.data(), name.size()) == 0) {
        slave = Fd{::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC)};
    }
    if (!slave || ::tcgetattr(slave.get(), &mode) != 0) {
        throw std::system_error(errno, std::generic_category(), "cannot make a pseudo-terminal");
    }
    ::cfmakeraw(&mode);
    ::tcsetattr(slave.get(), TCSANOW, &mode);
    path = name.data();
}

} // namespace gateway
