// The Unix socket in the state directory, through which commands reach a running gateway. A request is one line.
#pragma once

#include "gateway/system/loop.hpp"

#include <filesystem>
#include <list>

namespace gateway {

class LocalSocket {
public:
    using Handler = std::function<std::string(std::string_view request)>;

    /// Only its user and group may connect. A socket that cannot be made is a warning, since polling must go on.
    LocalSocket(Loop& loop, const std::filesystem::path& directory, Handler handler);
    LocalSocket(const LocalSocket&) = delete;
    ~LocalSocket();

private:
    struct Client;

    void accept(Fd socket);

    Loop& loop_;
    std::filesystem::path path_;
    Handler handler_;
    std::list<Client> clients_;
    std::optional<Acceptor> acceptor_;
};

/// Blocks. Gives the reply, or why there is none.
std::expected<std::string, std::string> ask_gateway(const std::filesystem::path& directory, std::string_view request);

} // namespace gateway
