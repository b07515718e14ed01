#include "gateway/cli/commands.hpp"
#include "gateway/system/socket.hpp"
#include "mapping/core/text.hpp"
#include "mapping/documents/json_writer.hpp"

#include <poll.h>

namespace gateway::cli {
namespace {

constexpr std::chrono::seconds patience{3};

struct Verdict {
    bool healthy;
    std::string detail;
};

Verdict ask(const Endpoint& server) {
    const Opened socket = connect_to(server, patience);
    if (!socket) {
        return {false, "no gateway answers on " + server.str() + ": " + socket.error()};
    }
    constexpr std::string_view request = "GET /healthz HTTP/1.0\r\n\r\n";
    std::string reply;
    std::array<char, 4096> buffer{};
    auto size = ::write(socket->get(), request.data(), request.size());
    while (size > 0 && reply.size() < 16 * buffer.size() && is_ready(socket->get(), POLLIN, patience)) {
        size = ::read(socket->get(), buffer.data(), buffer.size());
        reply.append(buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    }
    const auto body = reply.find("\r\n\r\n");
    const std::string detail{body == std::string::npos ? "" : mapping::trim(std::string_view{reply}.substr(body + 4))};
    if (reply.starts_with("HTTP/1.1 503")) {
        return {false, detail};
    }
    const bool healthy = reply.starts_with("HTTP/1.1 200") && detail == "ok";
    return {healthy, healthy ? detail : "what listens on " + server.str() + " does not answer as pvgate does"};
}

} // namespace

int health(const Arguments& arguments) {
    const Config config = arguments.sources.load(Sources::Use::without_buses);
    if (!config.http) {
        throw UsageError("http is off in this configuration, so the gateway cannot be asked");
    }
    const auto [healthy, detail] = ask(config.http->listen.from_here());
    if (arguments.json) {
        print(mapping::JsonWriter{}.object().add("healthy", healthy).add("detail", detail).finish() + "\n");
    } else {
        for (const auto line : mapping::split(detail, '\n')) {
            print(mapping::readable(line) + "\n");
        }
    }
    return healthy ? 0 : 1;
}

} // namespace gateway::cli
