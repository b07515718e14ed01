#include "gateway/mqtt/terms.hpp"

#include <algorithm>
#include <array>
#include <fmt/format.h>

namespace gateway {
namespace {

using Name = std::pair<Reason, std::string_view>;

constexpr auto names = std::to_array<Name>({
    {0x01, "unacceptable protocol version"},
    {0x02, "identifier rejected"},
    {0x03, "server unavailable"},
    {0x04, "bad user name or password"},
    {0x05, "not authorized"},
    {0x80, "unspecified error"},
    {0x81, "malformed packet"},
    {0x82, "protocol error"},
    {0x83, "implementation specific error"},
    {0x84, "unsupported protocol version"},
    {0x85, "client identifier not valid"},
    {0x86, "bad user name or password"},
    {0x87, "not authorized"},
    {0x88, "server unavailable"},
    {0x89, "server busy"},
    {0x8A, "banned"},
    {0x8B, "server shutting down"},
    {0x8C, "bad authentication method"},
    {0x8D, "keep alive timeout"},
    {0x8E, "session taken over"},
    {0x8F, "topic filter invalid"},
    {0x90, "topic name invalid"},
    {0x91, "packet identifier in use"},
    {0x92, "packet identifier not found"},
    {0x93, "receive maximum exceeded"},
    {0x94, "topic alias invalid"},
    {0x95, "packet too large"},
    {0x96, "message rate too high"},
    {0x97, "quota exceeded"},
    {0x98, "administrative action"},
    {0x99, "payload format invalid"},
    {0x9A, "retain not supported"},
    {0x9B, "QoS not supported"},
    {0x9C, "use another server"},
    {0x9D, "server moved"},
    {0x9E, "shared subscriptions not supported"},
    {0x9F, "connection rate exceeded"},
    {0xA0, "maximum connect time"},
    {0xA1, "subscription identifiers not supported"},
    {0xA2, "wildcard subscriptions not supported"},
});

} // namespace

Message Terms::fit(Message message) const {
    message.qos = std::min(message.qos, max_qos);
    message.retained = message.retained && retain;
    return message;
}

std::size_t Terms::size_of(const Message& message) const {
    // The topic's length, the topic, a packet id, the length of no properties, and the payload.
    const std::size_t body =
        2 + message.topic.size() + (message.qos > 0 ? 2 : 0) + (version5 ? 1 : 0) + message.payload.size();
    std::size_t header = 2;
    for (std::size_t rest = body >> 7; rest > 0; rest >>= 7) {
        ++header;
    }
    return header + body;
}

std::string reason::text_of(Reason code) {
    const auto name = std::ranges::find(names, code, &Name::first);
    return fmt::format("{} (0x{:02X})", name != names.end() ? name->second : "an unknown reason", code);
}

std::string reason::refusal_for(Reason code) {
    switch (code) {
    case 0x04:
    case 0x05:
    case 0x86:
    case 0x87:
        return fmt::format("the broker refuses the login: {}; check mqtt.username and mqtt.password", text_of(code));
    case 0x02:
    case 0x85:
        return fmt::format("the broker refuses the client id: {}; set mqtt.client_id", text_of(code));
    default:
        return "the broker refuses the connection: " + text_of(code);
    }
}

} // namespace gateway
