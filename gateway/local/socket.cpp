#include "gateway/local/socket.hpp"

#include "gateway/system/log.hpp"
#include "gateway/system/socket.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

namespace gateway {
namespace {

using namespace std::chrono_literals;

constexpr const char* socket_name = "pvgate.sock";
constexpr std::size_t most_clients = 8;
constexpr std::size_t longest_request = 4096;
constexpr std::chrono::seconds reply_patience{10};

/// The socket's address goes through the open directory, since a path may be longer than an address can hold.
template <class Call> int at_socket(const std::filesystem::path& directory, Call call) {
    const Fd folder{::open(directory.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)};
    if (!folder) {
        return errno;
    }
    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    std::string path = (directory / socket_name).string();
    if (path.size() >= sizeof address.sun_path) {
        path = fmt::format("/proc/self/fd/{}/{}", folder.get(), socket_name);
    }
    path.copy(static_cast<char*>(address.sun_path), path.size());
    return call(reinterpret_cast<const sockaddr*>(&address), socklen_t{sizeof address}) == 0 ? 0 : errno;
}

} // namespace

struct LocalSocket::Client {
    explicit Client(Loop& loop) : timer(loop) {}

    /// What the socket will not take at once follows in a moment.
    void send(const std::function<void()>& done) {
        const auto sent = ::send(out.get(), unsent.data(), unsent.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
        const bool broken = sent < 0 && errno != EAGAIN;
        unsent.erase(0, static_cast<std::size_t>(std::max<ssize_t>(sent, 0)));
        if (unsent.empty() || broken || steady_now() - began > reply_patience) {
            done();
        } else {
            timer.after(10ms, [this, done] { send(done); });
        }
    }

    Instant began = steady_now();
    std::optional<Stream> in;
    Fd out;
    std::string request;
    std::string unsent;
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
        clients_.pop_front();
    }
    const auto client = clients_.emplace(clients_.end(), loop_);
    const auto done = [this, client] { clients_.erase(client); };
    const auto hear = [this, client, done](protocols::ByteView bytes) {
        client->request.append(bytes.begin(), bytes.end());
        if (const auto end = client->request.find('\n'); end != std::string::npos) {
            client->out = client->in->duplicate();
            client->unsent = handler_(std::string_view{client->request}.substr(0, end));
            client->in.reset();
            client->send(done);
        } else if (client->request.size() > longest_request) {
            done();
        }
    };
    client->in.emplace(loop_, std::move(socket), hear, [done](const std::string&) { done(); });
}

std::expected<std::string, std::string> ask_gateway(const std::filesystem::path& directory, std::string_view request) {
    const Fd socket{::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
    const int error = at_socket(
        directory, [&](const sockaddr* address, socklen_t size) { return ::connect(socket.get(), address, size); });
    if (error == ENOENT || error == ECONNREFUSED) {
        return std::unexpected(fmt::format("no gateway is running with its state in {}; if one is, give its -c FILE or "
                                           "--state-dir",
                                           directory.string()));
    }
    const std::string line = std::string{request} + "\n";
    if (error != 0 || ::send(socket.get(), line.data(), line.size(), MSG_NOSIGNAL) < 0) {
        return std::unexpected(fmt::format("{}: {}{}", (directory / socket_name).string(),
                                           error_text(error != 0 ? error : errno),
                                           error == EACCES ? "; run this as the gateway's user, or in its group" : ""));
    }
    std::string reply;
    std::array<char, 4096> buffer{};
    while (is_ready(socket.get(), POLLIN, reply_patience)) {
        const auto size = ::read(socket.get(), buffer.data(), buffer.size());
        if (size <= 0) {
            break;
        }
        reply.append(buffer.data(), static_cast<std::size_t>(size));
    }
    if (!reply.ends_with('\n')) {
        return std::unexpected("the gateway does not answer");
    }
    return reply;
}

} // namespace gateway
