// What a broker allows, and the codes with which it says no.
#pragma once

#include "gateway/mqtt/message.hpp"

#include <chrono>
#include <cstdint>
#include <limits>

namespace gateway {

/// As announced in CONNACK. MQTT 3.1.1 announces nothing, and allows all.
struct Terms {
    bool version5 = true;
    int max_qos = 2;
    bool retain = true;
    bool wildcards = true;
    std::size_t max_packet = std::numeric_limits<std::size_t>::max();
    std::size_t max_unanswered = 0xFFFF;
    std::chrono::seconds keep_alive{}; ///< 0: the client's own

    /// The message at the QoS and with the retain flag that the broker takes.
    [[nodiscard]] Message fit(Message message) const;
    /// Of its PUBLISH packet, in bytes.
    [[nodiscard]] std::size_t size_of(const Message& message) const;
};

/// A reason code of MQTT 5, or a CONNACK's return code in 3.1.1. The two do not overlap.
using Reason = int;

namespace reason {

inline constexpr Reason none = 0;
inline constexpr Reason first_of_version5 = 0x80;
inline constexpr Reason unsupported_version = 0x84;
inline constexpr Reason session_taken_over = 0x8E;
inline constexpr Reason retain_not_supported = 0x9A;
inline constexpr Reason qos_not_supported = 0x9B;

/// "server busy (0x89)"
std::string text_of(Reason code);
/// Why the broker has turned a connection down, and what to do about it.
std::string refusal_for(Reason code);

} // namespace reason

} // namespace gateway
