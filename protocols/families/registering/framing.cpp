#include "protocols/families/registering/framing.hpp"

#include <algorithm>

namespace protocols::registering {

std::uint16_t Framing::checksum(ByteView bytes) const {
    return static_cast<std::uint16_t>(negated_sum ? -byte_sum(bytes) : byte_sum(bytes));
}

Bytes Framing::encode(const Frame& frame) const {
    Bytes bytes{header.begin(), header.end()};
    append_big_endian(bytes, frame.source, address_size);
    append_big_endian(bytes, frame.destination, address_size);
    append(bytes, std::array{frame.control, frame.function, static_cast<std::uint8_t>(frame.data.size())});
    append(bytes, frame.data);
    append_big_endian(bytes, checksum(bytes), 2);
    append(bytes, trailer);
    return bytes;
}

// There is no escaping, so only the length byte ends a frame. A rejection takes off one byte, since a true frame may
// begin inside a false one.
Cut Framing::cut(ByteView bytes) const {
    if (bytes[0] != header[0] || (bytes.size() > 1 && bytes[1] != header[1])) {
        return Cut::rejected(Rejection::noise);
    }
    const std::size_t head = 5 + 2 * address_size;
    if (bytes.size() < head) {
        return {};
    }
    const std::size_t summed = head + bytes[head - 1];
    const std::size_t size = summed + 2 + trailer.size();
    if (bytes.size() < size) {
        return {};
    }
    const auto address = [&](std::size_t at) {
        return static_cast<std::uint16_t>(big_endian(bytes.subspan(at, address_size)));
    };
    const auto data = bytes.subspan(head, summed - head);
    Frame frame{address(2), address(2 + address_size), bytes[head - 3], bytes[head - 2], {data.begin(), data.end()}};
    const auto excess =
        static_cast<std::uint16_t>(big_endian(bytes.subspan(summed, 2)) - checksum(bytes.first(summed)));
    if (excess != 0 && (miscounts == nullptr || !miscounts(frame, excess))) {
        return Cut::rejected(Rejection::checksum);
    }
    if (!std::ranges::equal(bytes.subspan(summed + 2, trailer.size()), trailer)) {
        return Cut::rejected(Rejection::malformed);
    }
    return {size, std::move(frame)};
}

} // namespace protocols::registering
