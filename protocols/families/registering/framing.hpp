// The frame that the registering protocols share: header, addresses, control, function, length, data, sum.
#pragma once

#include "protocols/wire/frame.hpp"

namespace protocols::registering {

struct Framing {
    std::array<std::uint8_t, 2> header;
    std::size_t address_size;
    bool negated_sum;
    Bytes trailer{};

    [[nodiscard]] Bytes encode(const Frame& frame) const;
    [[nodiscard]] Cut cut(ByteView bytes) const;

private:
    [[nodiscard]] std::uint16_t checksum(ByteView bytes) const;
};

} // namespace protocols::registering
