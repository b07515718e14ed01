// A read-only HTTP server, with limits on size, time and connections.
#pragma once

#include "gateway/http/exchange.hpp"
#include "gateway/system/address.hpp"
#include "gateway/system/loop.hpp"

#include <list>

namespace gateway {

class HttpServer {
public:
    using Handler = std::function<Response(const Request&)>;

    /// Throws if the address cannot be listened on.
    /// Of those outside `allow`, only this machine's own requests reach the handler, for the sake of health checks.
    HttpServer(Loop& loop, const Endpoint& listen, Networks allow, Handler handler);
    ~HttpServer();

    [[nodiscard]] const Endpoint& endpoint() const { return endpoint_; }

private:
    class Connection;
    void accept(Fd socket);

    Loop& loop_;
    Networks allow_;
    Instant next_warning_ = mapping::long_ago;
    Handler handler_;
    Endpoint endpoint_;
    std::optional<Acceptor> acceptor_;
    std::list<std::weak_ptr<Connection>> connections_;
};

} // namespace gateway
