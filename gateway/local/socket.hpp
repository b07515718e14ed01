// The Unix socket in the state directory, through which commands reach a running gateway. A request is one line.
#pragma once

#include "gateway/local/messages.hpp"
#include "gateway/system/loop.hpp"

#include <filesystem>
#include <list>

namespace gateway {

class LocalSocket {
public:
    /// To be called once, at any time. It does nothing if the client has gone.
    using Reply = std::function<void(const LocalReply&)>;
    using Handler = std::function<void(const LocalRequest&, const Reply&)>;

    /// Only its user and group may connect. A socket that cannot be made is a warning, since polling must go on.
    LocalSocket(Loop& loop, const std::filesystem::path& directory, Handler handler);
    LocalSocket(const LocalSocket&) = delete;
    ~LocalSocket();

private:
    struct Client;

    void accept(Fd socket);
    void hear(Client& client, protocols::ByteView bytes);
    void send(Client& client);
    void drop(const Client& client);

    Loop& loop_;
    std::filesystem::path path_;
    Handler handler_;
    std::list<std::shared_ptr<Client>> clients_;
    std::optional<Acceptor> acceptor_;
};

/// Blocks. Gives the reply, or why there is none.
std::expected<LocalReply, std::string> ask_gateway(const std::filesystem::path& directory, const LocalRequest& request,
                                                   std::chrono::seconds patience = std::chrono::seconds{15});

struct GatewayReply {
    std::filesystem::path directory;
    LocalReply reply;
};
/// Tries `first`, and then each of this user's gateways, until one does not answer `not_mine`.
std::optional<GatewayReply> ask_every_gateway(const LocalRequest& request, const std::filesystem::path& first = {});

} // namespace gateway
