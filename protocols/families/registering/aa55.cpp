#include "protocols/families/registering/aa55.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::registering::aa55 {
namespace {

constexpr std::uint8_t reply_bit = 0x80;
constexpr std::size_t solax_serial = 14;
constexpr std::size_t solax_identity = 58;
constexpr std::size_t eversolar_serial = 16;
constexpr std::size_t eversolar_identity = 64; ///< or more
constexpr std::string_view eversolar =
    "it is probably an Eversolar or Zeversolar, and gets no values and no writes; protocol: eversolar reads it";
constexpr std::string_view solax = "it is probably a SolaX, and gets no values; protocol: solax reads it";

/// The data of a reply to that read; empty for any other frame.
ByteView reply_to(std::uint8_t function, const Frame& frame) {
    return frame.control == control_read && frame.function == (function | reply_bit) ? frame.data : ByteView{};
}

/// The offer in this frame, which may be the assignment that repeats it; empty if there is none.
ByteView offer_in(const Frame& frame) {
    const Dialect& dialect = common_dialect();
    if (frame.control == control_register && frame.function == dialect.function_of(Registering::assign) &&
        !frame.data.empty()) {
        return ByteView{frame.data}.first(frame.data.size() - 1);
    }
    return dialect.is_offer(frame) ? frame.data : ByteView{};
}

std::string quoted(ByteView data, std::size_t offset, std::size_t size) {
    return mapping::quote(text_field(data.subspan(offset, size)));
}

} // namespace

const Dialect& common_dialect() {
    static const Dialect common{
        .name = {},
        .framing = {.header = {0xAA, 0x55}, .address_size = 2, .negated_sum = false},
        .codec = codec_of<common_dialect>(),
        .master = 0x0100,
        .assigner = 0x0100,
        .register_control = control_register,
        .query_function = 0x00,
        .read_control = control_read,
        .reply_mask = reply_bit,
        .first_address = 0,
        .likely_addresses = {},
        .identity = {read_identity, "identity"},
        .live = {read_live, "live data"},
        .make_reader = nullptr,
    };
    return common;
}

bool shows_solax(const Frame& frame) {
    return offer_in(frame).size() == solax_serial || reply_to(read_identity, frame).size() == solax_identity;
}

bool shows_eversolar(const Frame& frame) {
    constexpr std::array<std::uint8_t, 3> grid_codes{0x41, 0x42, 0x43};
    const std::size_t live = reply_to(read_live, frame).size();
    return offer_in(frame).size() >= eversolar_serial || reply_to(read_identity, frame).size() >= eversolar_identity ||
           !std::ranges::search(reply_to(read_description, frame), grid_codes).empty() || live == 44 || live == 48;
}

// An Eversolar has FFFF at 36, for an impedance that it does not measure. A SolaX has the DC current of its last fault.
// A reply with all ones around that word too tells nothing.
bool resembles_eversolar(ByteView live) {
    return live.size() == 50 && big_endian(live.subspan(36, 2)) == 0xFFFF && big_endian(live.subspan(32, 4)) != ~0U;
}

std::string not_a_solax(const Frame& reply) {
    if (const ByteView offer = offer_in(reply); offer.size() >= eversolar_serial) {
        return fmt::format("the device that offers itself as {} is not a SolaX, whose offers have 14 bytes; {}",
                           quoted(offer, 0, eversolar_serial), eversolar);
    }
    if (const ByteView identity = reply_to(read_identity, reply); identity.size() > solax_identity) {
        const bool known = identity.size() >= eversolar_identity;
        return fmt::format("the device at address {}{} is not a SolaX: its identity has {} bytes, not 58; {}",
                           reply.source, known ? ", " + quoted(identity, 44, eversolar_serial) + "," : "",
                           identity.size(), known ? eversolar : "it gets no values and no writes");
    }
    if (resembles_eversolar(reply_to(read_live, reply))) {
        return fmt::format("the device at address {} is not a SolaX, by the layout of its live data; {}", reply.source,
                           eversolar);
    }
    return "";
}

std::string not_an_eversolar(const Frame& reply) {
    if (const ByteView offer = offer_in(reply); offer.size() == solax_serial) {
        return fmt::format(
            "the device that offers itself as {} is not an Eversolar, whose offers have 16 bytes or more; {}",
            quoted(offer, 0, solax_serial), solax);
    }
    if (const ByteView identity = reply_to(read_identity, reply); identity.size() == solax_identity) {
        return fmt::format("the device at address {}, {}, is not an Eversolar: its identity has 58 bytes; {}",
                           reply.source, quoted(identity, 40, solax_serial), solax);
    }
    return "";
}

} // namespace protocols::registering::aa55
