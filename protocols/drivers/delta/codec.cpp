#include "protocols/drivers/delta/delta.hpp"

namespace protocols::delta {
namespace {

constexpr std::uint8_t start = 0x02;
constexpr std::uint8_t end = 0x03;
/// What the length byte does not count.
constexpr std::size_t envelope = 7;

/// Of all between the start and the CRC.
std::uint16_t crc_of(ByteView bytes) { return crc16(bytes.subspan(1), 0xA001, 0); }

Cut cut(ByteView bytes) {
    const auto kind = static_cast<addressed::Address>(bytes.size() > 1 ? 0x100 | bytes[1] : enquiry);
    if (bytes[0] != start || (kind != enquiry && kind != acknowledged && kind != refused)) {
        return Cut::rejected(Rejection::noise);
    }
    if (bytes.size() < 4 || bytes.size() < bytes[3] + envelope) {
        return {};
    }
    const ByteView frame = bytes.first(bytes[3] + envelope);
    if (bytes[3] < 2 || frame.back() != end) {
        return Cut::rejected(Rejection::malformed);
    }
    const ByteView checked = frame.first(frame.size() - 3);
    if (crc_of(checked) != little_endian(frame.last(3).first(2))) {
        return Cut::rejected(Rejection::checksum);
    }
    const addressed::Address address = bytes[2];
    return {frame.size(), Frame{kind == enquiry ? kind : address,
                                kind == enquiry ? address : kind,
                                bytes[4],
                                bytes[5],
                                {checked.begin() + 6, checked.end()}}};
}

bool is_request(const Frame& frame) { return frame.source == enquiry; }

Bytes encode(const Frame& frame) {
    const bool request = is_request(frame);
    Bytes bytes{start,
                static_cast<std::uint8_t>(request ? frame.source : frame.destination),
                static_cast<std::uint8_t>(request ? frame.destination : frame.source),
                static_cast<std::uint8_t>(frame.data.size() + 2),
                frame.control,
                frame.function};
    append(bytes, frame.data);
    append_crc(bytes, crc_of(bytes));
    bytes.push_back(end);
    return bytes;
}

std::optional<Rejection> mismatch(const Frame& request, const Frame& reply) {
    if (reply.source != request.destination) {
        return Rejection::foreign;
    }
    return command_of(reply) == command_of(request) ? std::nullopt : std::optional{Rejection::unexpected};
}

} // namespace

const Codec& codec() {
    static const Codec delta{.encode = encode, .cut = cut, .is_request = is_request, .mismatch = mismatch};
    return delta;
}

} // namespace protocols::delta
