#include "protocols/paste/packet.hpp"

#include <algorithm>

namespace protocols::paste {
namespace {

/// A link header, and IP and TCP with all their options.
constexpr std::size_t longest_head = 20 + 60 + 60;
constexpr std::uint32_t tcp = 6;
constexpr std::uint32_t udp = 17;

/// 0 where the packet has not come that far.
std::uint32_t number_at(ByteView head, std::size_t at, std::size_t size = 1) {
    return at + size <= head.size() ? big_endian(head.subspan(at, size)) : 0;
}

std::size_t link_header_size(ByteView head) {
    struct Link {
        std::size_t type_at;
        std::size_t size;
    };
    // Ethernet, the same with a VLAN, and Linux's two headers for the interface "any".
    for (const Link link : {Link{12, 14}, Link{16, 18}, Link{14, 16}, Link{0, 20}}) {
        const auto type = number_at(head, link.type_at, 2);
        const auto version = number_at(head, link.size) >> 4;
        if ((type == 0x0800 && version == 4) || (type == 0x86DD && version == 6)) {
            return link.size;
        }
    }
    return number_at(head, 0) < 0x40 ? 4 : 0; // the loopback of BSD and Windows, or none
}

struct Range {
    std::size_t begin = 0;
    std::size_t end = 0;
};

Range payload_range(ByteView head) {
    const std::size_t ip = link_header_size(head);
    const auto version = number_at(head, ip) >> 4;
    if (version != 4 && version != 6) {
        return {};
    }
    const std::size_t transport = ip + (version == 4 ? 4 * (number_at(head, ip) & 0x0F) : 40);
    const std::size_t end = version == 4 ? ip + number_at(head, ip + 2, 2) : transport + number_at(head, ip + 4, 2);
    const auto protocol = number_at(head, ip + (version == 4 ? 9 : 6));
    const std::size_t size = protocol == tcp ? 4 * (number_at(head, transport + 12) >> 4) : 8;
    return (protocol == tcp || protocol == udp) && size > 0 ? Range{transport + size, end} : Range{};
}

} // namespace

Bytes Packet::payload_in(ByteView bytes) {
    append(head_, bytes.first(std::min(bytes.size(), longest_head - head_.size())));
    const Range payload = payload_range(head_);
    Bytes result;
    for (const std::uint8_t byte : bytes) {
        if (size_ >= payload.begin && size_ < payload.end) {
            result.push_back(byte);
        }
        ++size_;
    }
    return result;
}

} // namespace protocols::paste
