#include "protocols/drivers/comlynx/messages.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <bit>
#include <fmt/format.h>

namespace protocols::comlynx {
namespace {

constexpr std::size_t node_information_size = 29;
constexpr std::size_t parameter_size = 10;
constexpr std::uint8_t parameter_document = 0xC8;
constexpr std::uint8_t from_rs485_interface = 0xD0;
enum ParameterFlag : std::uint8_t { failure = 0x20, is_reply = 0x40, reply_wanted = 0x80 };

struct Error {
    std::uint8_t flag;
    std::uint8_t code;
    std::string_view name;
};

constexpr std::array<Error, 8> errors{{
    {transmission_error, 0x01, "checksum error"},
    {transmission_error, 0x02, "framing error"},
    {transmission_error, 0x03, "buffer overflow"},
    {transmission_error, 0x04, "byte time-out"},
    {application_error, 0x10, "message not supported"},
    {application_error, 0x11, "request not carried out"},
    {application_error, 0x12, "illegal number of data bytes"},
    {application_error, module_off, "no reply from the module"},
}};

} // namespace

std::string address_text(Address address) {
    return fmt::format("{}.{}.{}", address >> 12, address >> 8 & 0xF, address & 0xFF);
}

std::optional<Address> parse_address(std::string_view text) {
    const auto parts = mapping::split(text, '.');
    if (parts.size() != 3) {
        return std::nullopt;
    }
    const auto part = [&](std::size_t i) { return mapping::parse_integer(parts[i]).value_or(-1); };
    if (part(0) < 1 || part(0) > 14 || part(1) < 0 || part(1) > 14 || part(2) < 0 || part(2) > 254) {
        return std::nullopt;
    }
    return static_cast<Address>(part(0) << 12 | part(1) << 8 | part(2));
}

bool is_inverter(Address address) { return parse_address(address_text(address)).has_value(); }

bool covers(Address pattern, Address address) {
    return std::ranges::all_of(std::array{0xF000, 0x0F00, 0x00FF}, [&](int part) {
        return (pattern & part) == part || (pattern & part) == (address & part);
    });
}

std::string_view name_of(DataType type) {
    constexpr std::array<std::string_view, 12> names{"undefined", "boolean", "s8",           "s16",
                                                     "s32",       "u8",      "u16",          "u32",
                                                     "float",     "string",  "packed bytes", "packed words"};
    const auto index = static_cast<std::size_t>(type);
    return index < names.size() ? names[index] : "reserved";
}

std::optional<Decimal> ParameterMessage::number() const {
    if (failed) {
        return std::nullopt;
    }
    switch (type) {
    case DataType::boolean:
        return Decimal{(raw & 0xFF) != 0 ? 1 : 0};
    case DataType::s8:
        return Decimal{static_cast<std::int8_t>(raw)};
    case DataType::s16:
        return Decimal{static_cast<std::int16_t>(raw)};
    case DataType::s32:
        return Decimal{static_cast<std::int32_t>(raw)};
    case DataType::u8:
        return Decimal{raw & 0xFF};
    case DataType::u16:
        return (raw & 0xFFFF) == 0xFFFF ? std::nullopt : std::optional{Decimal{raw & 0xFFFF}};
    case DataType::u32:
        return raw == 0xFFFF'FFFF ? std::nullopt : std::optional{Decimal{raw}};
    case DataType::real:
        return Decimal::from_double(std::bit_cast<float>(raw), 3);
    default:
        return std::nullopt;
    }
}

Frame ping(Address to) { return {master, to, 0, type_ping}; }

Frame node_information_request(Address to) {
    return {master, to, 0, type_node_information, Bytes(node_information_size, 0xFF)};
}

Frame parameter_request(Address to, ParameterId id) {
    return {master,
            to,
            0,
            type_parameter,
            {parameter_document, id.module, from_rs485_interface, id.index, id.sub_index, reply_wanted, 0, 0, 0, 0}};
}

std::optional<ParameterMessage> parameter_in(const Frame& frame) {
    const Bytes& data = frame.data;
    if ((frame.function & ~reply_flag) != type_parameter || data.size() != parameter_size ||
        data[0] != parameter_document) {
        return std::nullopt;
    }
    const bool reply = !is_request(frame);
    if (reply != ((data[5] & is_reply) != 0)) {
        return std::nullopt;
    }
    const auto module = static_cast<std::uint8_t>(reply ? data[2] >> 4 : data[1] & 0x0F);
    return ParameterMessage{{module, data[3], data[4]},
                            (data[5] & failure) != 0,
                            static_cast<DataType>(data[5] & 0x0F),
                            little_endian(ByteView{data}.last(4))};
}

std::optional<NodeInformation> node_information_in(const Frame& reply) {
    const ByteView data = reply.data;
    if (reply.function != (int{type_node_information} | reply_flag) || data.size() != node_information_size) {
        return std::nullopt;
    }
    return NodeInformation{text_field(data.first(11)), text_field(data.subspan(12, 11)), data[27], data[28]};
}

std::optional<std::string> error_in(const Frame& reply) {
    if ((reply.function & (transmission_error | application_error)) == 0) {
        return std::nullopt;
    }
    const std::uint8_t code = reply.data.empty() ? 0 : reply.data.front();
    const auto found = std::ranges::find_if(
        errors, [&](const Error& error) { return (reply.function & error.flag) != 0 && error.code == code; });
    return fmt::format("{} error {:02X}: {}",
                       (reply.function & transmission_error) != 0 ? "transmission" : "application", code,
                       found == errors.end() ? "undocumented" : found->name);
}

bool says_module_off(const Frame& reply) {
    return (reply.function & application_error) != 0 && reply.data == Bytes{module_off};
}

std::optional<Rejection> mismatch(const Frame& request, const Frame& reply) {
    if (is_request(reply) || reply.destination != request.source || !covers(request.destination, reply.source) ||
        !is_inverter(reply.source)) {
        return Rejection::foreign;
    }
    if ((reply.function & type_mask) != request.function) {
        return Rejection::unexpected;
    }
    if (request.function != type_parameter || error_in(reply)) {
        return std::nullopt;
    }
    const auto asked = parameter_in(request);
    const auto given = parameter_in(reply);
    if (!asked || !given) {
        return Rejection::malformed;
    }
    // A late reply to the request before would otherwise pass for this one's.
    return asked->id == given->id ? std::nullopt : std::optional{Rejection::unexpected};
}

} // namespace protocols::comlynx
