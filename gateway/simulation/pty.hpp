// A pseudo-terminal, which to the gateway is a serial device like any other.
#pragma once

#include "gateway/system/fd.hpp"

namespace gateway {

struct Pty {
    /// Throws if the system has none to give.
    Pty();

    Fd master;
    Fd slave; ///< held open, or reading the master would fail between two users
    std::string path;
};

} // namespace gateway
