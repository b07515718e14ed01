#include "gateway/mqtt/paho_route.hpp"

#include <cstdlib>
#include <dlfcn.h>
#include <fmt/format.h>
#include <map>
#include <mutex>
#include <netdb.h>

namespace gateway {
namespace {

struct Pins {
    std::mutex mutex;
    std::map<std::string, std::string> addresses; ///< by host name
};

Pins& pins() {
    // Never destroyed, since Paho's threads can outlive main.
    static auto& all = *new Pins;
    return all;
}

std::string pinned_or_itself(const std::string& host) {
    const std::scoped_lock lock{pins().mutex};
    const auto found = pins().addresses.find(host);
    return found != pins().addresses.end() ? found->second : host;
}

} // namespace

void ignore_proxy_variables() {
    ::unsetenv("http_proxy");
    ::unsetenv("https_proxy");
}

std::string paho_uri(const MqttConfig& config, const std::string& address) {
    // An IPv6 address gets no brackets. Paho splits at the last colon, and would match "[::1" against the certificate.
    if (!config.tls) {
        return fmt::format("tcp://{}:{}", address, config.broker.port);
    }
    const std::scoped_lock lock{pins().mutex};
    pins().addresses[config.broker.host] = address;
    return fmt::format("ssl://{}:{}", config.broker.host, config.broker.port);
}

} // namespace gateway

/// Stands in front of the C library's. For TLS, Paho must be given the name, and it would look that up again under its
/// global lock and try one address only. Its lookups are the ones without a service; ours always name one.
extern "C" int getaddrinfo(const char* name, const char* service, const addrinfo* hints, addrinfo** result) {
    static const auto next = reinterpret_cast<decltype(&getaddrinfo)>(::dlsym(RTLD_NEXT, "getaddrinfo"));
    if (name == nullptr || service != nullptr) {
        return next(name, service, hints, result);
    }
    return next(gateway::pinned_or_itself(name).c_str(), service, hints, result);
}
