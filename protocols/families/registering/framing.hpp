// The frame that the registering protocols share: header, addresses, control, function, length, data, sum.
#pragma once

#include "protocols/wire/frame.hpp"

namespace protocols::registering {

struct Framing {
    std::array<std::uint8_t, 2> header;
    std::size_t address_size;
    bool negated_sum;
    Bytes trailer{};
    /// Whether real units are known to send this frame with a checksum that is so much too high.
    bool (*miscounts)(const Frame& frame, std::uint16_t excess) = nullptr;

    [[nodiscard]] Bytes encode(const Frame& frame) const;
    [[nodiscard]] Cut cut(ByteView bytes) const;

private:
    [[nodiscard]] std::uint16_t checksum(ByteView bytes) const;
};

} // namespace protocols::registering
