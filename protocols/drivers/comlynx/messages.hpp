// ComLynx addresses and its three messages: ping, node information and parameter read.
#pragma once

#include "protocols/contract/driver.hpp"

namespace protocols::comlynx {

/// Four bits of network, four of subnet, eight of node. All ones in a part is a wildcard.
using Address = std::uint16_t;
inline constexpr Address master = 0x0002;
inline constexpr Address everyone = 0xFFFF;
/// In network 0, which is for masters, so no inverter answers it.
inline constexpr Address nobody = 0x00FE;

/// "12.6.177"
std::string address_text(Address address);
std::optional<Address> parse_address(std::string_view text);
bool is_inverter(Address address);
bool covers(Address pattern, Address address);

inline constexpr int baud = 19200;
inline constexpr Duration ping_reply_time = std::chrono::milliseconds{70};
inline constexpr Duration reply_time = std::chrono::milliseconds{100};

enum Type : std::uint8_t { type_parameter = 0x01, type_node_information = 0x13, type_ping = 0x15 };
enum TypeFlag : std::uint8_t {
    type_mask = 0x1F,
    application_error = 0x20,
    transmission_error = 0x40,
    reply_flag = 0x80
};
inline constexpr std::uint8_t module_off = 0xA0;

struct ParameterId {
    std::uint8_t module;
    std::uint8_t index;
    std::uint8_t sub_index;

    friend constexpr auto operator<=>(const ParameterId&, const ParameterId&) = default;
};

enum class DataType : std::uint8_t {
    undefined,
    boolean,
    s8,
    s16,
    s32,
    u8,
    u16,
    u32,
    real,
    string,
    packed_bytes,
    packed_words
};
std::string_view name_of(DataType type);

struct ParameterMessage {
    ParameterId id;
    bool failed = false; ///< the inverter does not have it
    DataType type = DataType::undefined;
    std::uint32_t raw = 0;

    /// By the type in the reply, whatever the guide says that it should be. Nothing for text and for all ones.
    [[nodiscard]] std::optional<Decimal> number() const;
};

struct NodeInformation {
    std::string product;
    std::string serial;
    std::uint8_t device_type;
    std::uint8_t device_subtype;
};

Frame ping(Address to);
Frame node_information_request(Address to);
Frame parameter_request(Address to, ParameterId id);

/// For requests and replies alike; nothing for an error reply.
std::optional<ParameterMessage> parameter_in(const Frame& frame);
std::optional<NodeInformation> node_information_in(const Frame& reply);
/// The name of the error that a reply carries.
std::optional<std::string> error_in(const Frame& reply);
bool says_module_off(const Frame& reply);

inline bool is_request(const Frame& frame) { return (frame.function & reply_flag) == 0; }
std::optional<Rejection> mismatch(const Frame& request, const Frame& reply);

} // namespace protocols::comlynx
