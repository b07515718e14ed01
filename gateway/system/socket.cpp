#include "gateway/system/socket.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <memory>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>

namespace gateway {
namespace {

using AddressList = std::unique_ptr<addrinfo, void (*)(addrinfo*)>;

std::expected<AddressList, std::string> look_up(const Endpoint& endpoint) {
    addrinfo hints{};
    hints.ai_socktype = SOCK_STREAM;
    addrinfo* found = nullptr;
    if (::getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(), &hints, &found) != 0) {
        return std::unexpected("the host name cannot be resolved");
    }
    return AddressList{found, ::freeaddrinfo};
}

/// Gives each of the endpoint's addresses a socket, until `attempt` returns no error for one.
template <class Attempt> Opened first_that_works(const Endpoint& endpoint, const Attempt& attempt) {
    const auto found = look_up(endpoint);
    if (!found) {
        return std::unexpected(found.error());
    }
    int first_error = 0;
    for (const addrinfo* address = found->get(); address != nullptr; address = address->ai_next) {
        Fd socket{::socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
        const int error = socket ? attempt(socket, *address) : errno;
        if (error == 0) {
            return socket;
        }
        first_error = first_error != 0 ? first_error : error;
    }
    return std::unexpected(error_text(first_error));
}

Endpoint end_of(const Fd& socket, int (*query)(int, sockaddr*, socklen_t*)) {
    sockaddr_storage storage{};
    auto* address = reinterpret_cast<sockaddr*>(&storage);
    socklen_t size = sizeof storage;
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{};
    if (query(socket.get(), address, &size) == 0) {
        ::getnameinfo(address, size, host.data(), NI_MAXHOST, port.data(), NI_MAXSERV, NI_NUMERICHOST | NI_NUMERICSERV);
    }
    std::string_view text{host.data()};
    text = text.substr(0, text.find('%'));
    constexpr std::string_view mapped = "::ffff:";
    return {std::string{text.starts_with(mapped) && text.contains('.') ? text.substr(mapped.size()) : text},
            static_cast<std::uint16_t>(mapping::parse_integer(port.data()).value_or(0))};
}

} // namespace

void set_option(int socket, int level, int option, int value) {
    ::setsockopt(socket, level, option, &value, sizeof value);
}

bool is_ready(int fd, short events, std::chrono::milliseconds limit) {
    pollfd wanted{fd, events, 0};
    return ::poll(&wanted, 1, static_cast<int>(limit.count())) == 1;
}

Opened listen_on(const Endpoint& endpoint) {
    return first_that_works(endpoint, [](const Fd& socket, const addrinfo& address) {
        set_option(socket.get(), SOL_SOCKET, SO_REUSEADDR, 1);
        set_option(socket.get(), IPPROTO_IPV6, IPV6_V6ONLY, 0);
        const bool bound = ::bind(socket.get(), address.ai_addr, address.ai_addrlen) == 0;
        return bound && ::listen(socket.get(), SOMAXCONN) == 0 ? 0 : errno;
    });
}

Fd must_listen(const Endpoint& endpoint, std::string_view key) {
    Opened socket = listen_on(endpoint);
    if (!socket) {
        throw std::runtime_error(fmt::format("cannot listen on {}: {}; change {}{}", endpoint.str(), socket.error(),
                                             key, endpoint.port < 1024 ? ", or grant CAP_NET_BIND_SERVICE" : ""));
    }
    return std::move(*socket);
}

std::expected<std::vector<std::string>, std::string> addresses_of(const std::string& host) {
    const auto found = look_up({host});
    if (!found) {
        return std::unexpected(found.error());
    }
    std::vector<std::string> all;
    for (const addrinfo* address = found->get(); address != nullptr; address = address->ai_next) {
        std::array<char, NI_MAXHOST> text{};
        ::getnameinfo(address->ai_addr, address->ai_addrlen, text.data(), NI_MAXHOST, nullptr, 0, NI_NUMERICHOST);
        if (std::ranges::count(all, text.data()) == 0) {
            all.emplace_back(text.data());
        }
    }
    std::ranges::stable_partition(all, [](const std::string& address) { return !address.contains(':'); });
    return all;
}

Opened connect_to(const Endpoint& endpoint, std::chrono::milliseconds limit) {
    return first_that_works(endpoint, [limit](const Fd& socket, const addrinfo& address) -> int {
        if (::connect(socket.get(), address.ai_addr, address.ai_addrlen) != 0 && errno != EINPROGRESS) {
            return errno;
        }
        int error = ETIMEDOUT;
        socklen_t size = sizeof error;
        if (is_ready(socket.get(), POLLOUT, limit)) {
            ::getsockopt(socket.get(), SOL_SOCKET, SO_ERROR, &error, &size);
        }
        // Retrying a closed local port long enough makes a socket connect to itself.
        return error == 0 && local_end(socket) == far_end(socket) ? ECONNREFUSED : error;
    });
}

Endpoint local_end(const Fd& socket) { return end_of(socket, ::getsockname); }
Endpoint far_end(const Fd& socket) { return end_of(socket, ::getpeername); }

void tune(const Fd& socket, std::chrono::seconds patience) {
    const int seconds = static_cast<int>(patience.count());
    set_option(socket.get(), IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(socket.get(), SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(socket.get(), IPPROTO_TCP, TCP_KEEPIDLE, std::max(1, seconds / 2));
    set_option(socket.get(), IPPROTO_TCP, TCP_KEEPINTVL, std::max(1, seconds / 6));
    set_option(socket.get(), IPPROTO_TCP, TCP_USER_TIMEOUT, seconds * 1000);
}

} // namespace gateway
