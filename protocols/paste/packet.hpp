// What a dump of network packets carries: the bytes to and from a serial server, without the headers around them.
#pragma once

#include "protocols/wire/bytes.hpp"

namespace protocols::paste {

/// Follows one packet of TCP or UDP, from its link header or its IP header on.
class Packet {
public:
    /// Those of the packet's next bytes that are payload. None ever, if it is no packet.
    Bytes payload_in(ByteView bytes);

private:
    Bytes head_;
    std::size_t size_ = 0;
};

} // namespace protocols::paste
