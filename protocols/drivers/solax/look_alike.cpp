#include "protocols/drivers/solax/look_alike.hpp"

#include "mapping/core/text.hpp"
#include "protocols/drivers/solax/solax.hpp"

#include <fmt/format.h>

namespace protocols::solax {
namespace {

constexpr std::uint8_t reply_bit = 0x80;
constexpr std::size_t identity_size = 58;
constexpr std::size_t eversolar_offer = 16;
constexpr std::size_t eversolar_identity = 64;
/// An Eversolar has FFFF here, for an impedance that it does not measure. A SolaX has the DC current of its last fault.
constexpr std::size_t telling_word = 36;
constexpr std::string_view eversolar = "it is probably an Eversolar or Zeversolar, and gets no values and no writes";

} // namespace

std::string look_alike(const Frame& reply) {
    const ByteView data = reply.data;
    if (reply.control == control_register && reply.function == reply_bit && data.size() >= eversolar_offer) {
        return fmt::format("the device that offers itself as {} is not a SolaX, whose offers have 14 bytes; {}",
                           mapping::quote(text_field(data.first(eversolar_offer))), eversolar);
    }
    const std::uint8_t function = reply.function ^ reply_bit;
    if (reply.control == control_read && function == read_identity && data.size() > identity_size) {
        const bool known = data.size() >= eversolar_identity;
        return fmt::format("the device at address {}{} is not a SolaX: its identity has {} bytes, not 58; {}",
                           reply.source, known ? ", " + mapping::quote(text_field(data.subspan(44, 16))) + "," : "",
                           data.size(), known ? eversolar : "it gets no values and no writes");
    }
    // Its longest live reply is as long as a SolaX's shortest. A reply with all ones around the word too tells nothing.
    if (reply.control == control_read && function == read_live && data.size() == 50 &&
        big_endian(data.subspan(telling_word, 2)) == 0xFFFF && big_endian(data.subspan(telling_word - 4, 4)) != ~0U) {
        return fmt::format("the device at address {} is not a SolaX, by the layout of its live data; {}", reply.source,
                           eversolar);
    }
    return "";
}

} // namespace protocols::solax
