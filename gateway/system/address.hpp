// Host names, IP addresses and networks, as values.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gateway {

struct Endpoint {
    std::string host;
    std::uint16_t port = 0;

    /// "host:port" or "[::1]:port"; without a port only where there is a default.
    static std::optional<Endpoint> parse(std::string_view text, std::optional<std::uint16_t> default_port = {});
    [[nodiscard]] std::string str() const;
    [[nodiscard]] bool is_wildcard() const { return host == "0.0.0.0" || host == "::"; }
    [[nodiscard]] bool is_loopback() const { return host.starts_with("127.") || host == "::1"; }
    /// How this machine reaches a server that listens here.
    [[nodiscard]] Endpoint from_here() const { return {is_wildcard() ? "127.0.0.1" : host, port}; }

    friend bool operator==(const Endpoint&, const Endpoint&) = default;
};

/// IPv4 is held in its IPv6-mapped form.
using IpAddress = std::array<std::uint8_t, 16>;
std::optional<IpAddress> parse_ip(const std::string& text);

struct Network {
    IpAddress address;
    int bits;

    /// "192.168.1.0/24", "fd00::/8", or one address.
    static std::optional<Network> parse(std::string_view text);
    [[nodiscard]] bool contains(const IpAddress& other) const;

    friend bool operator==(const Network&, const Network&) = default;
};

/// An absent list admits everyone, an empty one nobody.
using Networks = std::optional<std::vector<Network>>;
bool admits(const Networks& networks, const std::string& host);

/// Undoes a URL's escapes. A "%" that begins none stands for itself.
std::string percent_decoded(std::string_view text);

} // namespace gateway
