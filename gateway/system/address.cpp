#include "gateway/system/address.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <arpa/inet.h>
#include <cctype>
#include <fmt/format.h>

namespace gateway {

std::optional<Endpoint> Endpoint::parse(std::string_view text, std::optional<std::uint16_t> default_port) {
    const bool bracketed = text.starts_with('[') && text.contains(']');
    const auto host_end = bracketed ? text.find(']') + 1 : std::min(text.find(':'), text.size());
    const std::string host{bracketed ? text.substr(1, host_end - 2) : text.substr(0, host_end)};
    const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '.' || c == '-' || c == '_'; };
    if (host.empty() || (bracketed ? !parse_ip(host) : !std::ranges::all_of(host, in_name))) {
        return std::nullopt;
    }
    const auto rest = text.substr(host_end);
    if (rest.empty()) {
        return default_port ? std::optional{Endpoint{host, *default_port}} : std::nullopt;
    }
    const auto port = mapping::parse_integer(rest.substr(1)).value_or(-1);
    if (!rest.starts_with(':') || port < 0 || port > 0xFFFF) {
        return std::nullopt;
    }
    return Endpoint{host, static_cast<std::uint16_t>(port)};
}

std::string Endpoint::str() const {
    return host.contains(':') ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
}

std::optional<IpAddress> parse_ip(const std::string& text) {
    IpAddress address{};
    const std::string six = text.contains(':') ? text : "::ffff:" + text;
    return ::inet_pton(AF_INET6, six.c_str(), address.data()) == 1 ? std::optional{address} : std::nullopt;
}

std::optional<Network> Network::parse(std::string_view text) {
    const auto slash = text.find('/');
    const auto address = parse_ip(std::string{text.substr(0, slash)});
    const int most = text.contains(':') ? 128 : 32;
    const auto bits =
        slash == std::string_view::npos ? most : mapping::parse_integer(text.substr(slash + 1)).value_or(-1);
    if (!address || bits < 0 || bits > most) {
        return std::nullopt;
    }
    return Network{*address, static_cast<int>(bits) + 128 - most};
}

bool Network::contains(const IpAddress& other) const {
    for (std::size_t i = 0; i < address.size(); ++i) {
        const int significant = std::clamp(bits - 8 * static_cast<int>(i), 0, 8);
        if ((address.at(i) ^ other.at(i)) >> (8 - significant) != 0) {
            return false;
        }
    }
    return true;
}

bool admits(const Networks& networks, const std::string& host) {
    const auto address = parse_ip(host);
    return !networks ||
           (address && std::ranges::any_of(*networks, [&](const Network& net) { return net.contains(*address); }));
}

std::string percent_decoded(std::string_view text) {
    std::string result;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const auto digits = text.substr(i + 1, 2);
        const auto byte = text[i] == '%' && digits.size() == 2 ? mapping::parse_integer(digits, 16).value_or(-1) : -1;
        result += byte >= 0 ? static_cast<char>(byte) : text[i];
        i += byte >= 0 ? 2 : 0;
    }
    return result;
}

} // namespace gateway
