#include "gateway/local/socket.hpp"

#include "gateway/system/log.hpp"
#include "gateway/system/socket.hpp"

#include <fcntl.h>
#include <fstream>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

namespace gateway {
namespace {

using namespace std::chrono_literals;

constexpr const char* socket_name = "pvgate.sock";
constexpr std::size_t most_clients = 32;
constexpr std::size_t longest_request = 4096;
constexpr std::chrono::seconds reply_patience{10};

/// The socket's address goes through the open directory, since a path may be longer than an address can hold.
template <class Call> int at_socket(const std::filesystem::path& directory, Call call) {
    const Fd folder{::open(directory.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)};
    if (!folder) {
        return errno;
    }
    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    std::string path = absolute(directory / socket_name).string();
    if (path.size() >= sizeof address.sun_path) {
        path = fmt::format("/proc/self/fd/{}/{}", folder.get(), socket_name);
    }
    path.copy(static_cast<char*>(address.sun_path), path.size());
    return call(reinterpret_cast<const sockaddr*>(&address), socklen_t{sizeof address}) == 0 ? 0 : errno;
}

} // namespace

struct LocalSocket::Client : std::enable_shared_from_this<Client> {
    explicit Client(Loop& loop) : timer(loop) {}

    std::optional<Stream> in;
    Fd out;
    std::string request;
    std::string unsent;
    Instant answered;
    Timer timer;
};

LocalSocket::LocalSocket(Loop& loop, const std::filesystem::path& directory, Handler handler)
    : loop_(loop), path_(directory / socket_name), handler_(std::move(handler)) {
    // The directory's lock is ours, so a socket that is there has been left by a crash.
    ::unlink(path_.c_str());
    Fd socket{::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
    const int error = at_socket(directory, [&](const sockaddr* address, socklen_t size) {
        const bool bound = ::bind(socket.get(), address, size) == 0 && ::chmod(path_.c_str(), 0660) == 0;
        return bound ? ::listen(socket.get(), static_cast<int>(most_clients)) : -1;
    });
    if (error != 0) {
        log::warning("{} cannot be made: {}; \"pvgate status\" will not work", path_.string(), error_text(error));
        return;
    }
    acceptor_.emplace(loop, std::move(socket), [this](Fd client) { accept(std::move(client)); });
}

LocalSocket::~LocalSocket() { ::unlink(path_.c_str()); }

void LocalSocket::accept(Fd socket) {
    if (clients_.size() == most_clients) {
        // One that is waiting for its answer keeps its place if it can.
        const auto idle = std::ranges::find_if(clients_, [](const auto& client) { return client->in.has_value(); });
        clients_.erase(idle != clients_.end() ? idle : clients_.begin());
    }
    Client& client = *clients_.emplace_back(std::make_shared<Client>(loop_));
    client.in.emplace(
        loop_, std::move(socket), [this, &client](protocols::ByteView bytes) { hear(client, bytes); },
        [this, &client](const std::string&) { drop(client); });
}

void LocalSocket::drop(const Client& client) {
    clients_.remove_if([&](const auto& one) { return one.get() == &client; });
}

void LocalSocket::hear(Client& client, protocols::ByteView bytes) {
    client.request.append(bytes.begin(), bytes.end());
    const auto end = client.request.find('\n');
    if (std::min(end, client.request.size()) > longest_request) {
        drop(client);
        return;
    }
    if (end == std::string::npos) {
        return;
    }
    client.out = client.in->duplicate();
    client.in.reset();
    const Reply reply = [this, weak = client.weak_from_this()](const LocalReply& answer) {
        if (const auto waiting = weak.lock()) {
            waiting->unsent = encode(answer) + "\n";
            waiting->answered = steady_now();
            send(*waiting);
        }
    };
    if (const auto request = request_in(std::string_view{client.request}.substr(0, end))) {
        handler_(*request, reply);
    } else {
        reply({LocalReply::Status::failed, "the request cannot be read"});
    }
}

/// What the socket will not take at once follows in a moment.
void LocalSocket::send(Client& client) {
    const auto sent = ::send(client.out.get(), client.unsent.data(), client.unsent.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    const bool broken = sent < 0 && errno != EAGAIN;
    client.unsent.erase(0, static_cast<std::size_t>(std::max<ssize_t>(sent, 0)));
    if (client.unsent.empty() || broken || steady_now() - client.answered > reply_patience) {
        drop(client);
    } else {
        client.timer.after(10ms, [this, &client] { send(client); });
    }
}

std::expected<LocalReply, std::string> ask_gateway(const std::filesystem::path& directory, const LocalRequest& request,
                                                   std::chrono::seconds patience) {
    const Fd socket{::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
    const int error = at_socket(
        directory, [&](const sockaddr* address, socklen_t size) { return ::connect(socket.get(), address, size); });
    if (error == ENOENT || error == ECONNREFUSED) {
        return std::unexpected(fmt::format("no gateway is running with its state in {}; if one is, give its -c FILE or "
                                           "--state-dir",
                                           directory.string()));
    }
    const std::string line = encode(request) + "\n";
    if (error != 0 || ::send(socket.get(), line.data(), line.size(), MSG_NOSIGNAL) < 0) {
        return std::unexpected(fmt::format("{}: {}{}", (directory / socket_name).string(),
                                           error_text(error != 0 ? error : errno),
                                           error == EACCES ? "; run this as the gateway's user, or in its group" : ""));
    }
    std::string reply;
    std::array<char, 4096> buffer{};
    while (is_ready(socket.get(), POLLIN, patience)) {
        const auto size = ::read(socket.get(), buffer.data(), buffer.size());
        if (size <= 0) {
            break;
        }
        reply.append(buffer.data(), static_cast<std::size_t>(size));
    }
    if (const auto understood = reply_in(reply)) {
        return *understood;
    }
    return std::unexpected(reply.empty()
                               ? "the gateway does not answer"
                               : "the gateway's answer cannot be read; restart it if pvgate has been upgraded");
}

std::optional<GatewayReply> ask_every_gateway(const LocalRequest& request, const std::filesystem::path& first) {
    std::vector<std::filesystem::path> directories(first.empty() ? 0 : 1, first);
    std::ifstream table{"/proc/net/unix"};
    for (std::string row; std::getline(table, row);) {
        const std::filesystem::path path = row.substr(std::min(row.find(" /"), row.size() - 1) + 1);
        // Anybody could make such a socket, and pose as a gateway.
        if (struct stat file{}; path.filename() == socket_name && ::stat(path.c_str(), &file) == 0 &&
                                file.st_uid == ::geteuid() &&
                                std::ranges::count(directories, path.parent_path()) == 0) {
            directories.push_back(path.parent_path());
        }
    }
    for (const auto& directory : directories) {
        if (const auto reply = ask_gateway(directory, request, 3s);
            reply && reply->status != LocalReply::Status::not_mine) {
            return GatewayReply{directory, *reply};
        }
    }
    return std::nullopt;
}

} // namespace gateway
