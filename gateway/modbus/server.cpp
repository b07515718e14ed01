#include "gateway/modbus/server.hpp"

#include "gateway/system/log.hpp"
#include "gateway/system/socket.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <cstring>
#include <netinet/tcp.h>
#include <poll.h>
#include <tuple>

namespace gateway {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

class ModbusServer::Connection : public std::enable_shared_from_this<Connection> {
public:
    Connection(ModbusServer& server, Responder& responder, Fd socket, const Endpoint& peer)
        : server_(server), responder_(responder),
          client_{socket.get(), peer.host, admits(server.config_.allow_writes, peer.host)},
          status_{peer.str(), steady_now(), steady_now()},
          // Asio needs the protocol only for calls that we do not make.
          socket_(server.loop_.context(), asio::ip::tcp::v6(), socket.release()) {}

    [[nodiscard]] const ClientStatus& status() const { return status_; }

    void read() {
        socket_.async_read_some(asio::buffer(buffer_) + filled_,
                                [self = shared_from_this()](const ErrorCode& error, std::size_t size) {
                                    self->filled_ += size;
                                    self->resume(error);
                                });
    }

    void close() {
        ErrorCode ignored;
        std::ignore = socket_.close(ignored);
    }

private:
    /// A socket that polls as writable has room for at least this many replies. It is also one client's turn.
    static constexpr int batch = 16;

    void resume(const ErrorCode& error) {
        if (socket_.is_open() && (error || !serve())) {
            close();
            std::erase(server_.connections_, shared_from_this());
        }
    }

    [[nodiscard]] std::optional<std::size_t> size_at(std::size_t offset) const {
        return request_size(std::span{buffer_}.first(filled_).subspan(offset));
    }

    /// Answers one batch and arranges what comes next. False if the connection must go.
    bool serve() {
        auto size = size_at(0);
        const bool pipelined = size > 0U && size_at(*size) > 0U;
        if (size > 0U && room_ < (pipelined ? batch : 1)) {
            if (!is_ready(client_.socket, POLLOUT)) {
                socket_.async_wait(asio::socket_base::wait_write,
                                   [self = shared_from_this()](const ErrorCode& error) { self->resume(error); });
                return true;
            }
            room_ = batch;
        }
        cork(pipelined, 1);
        std::size_t used = 0;
        for (; size > 0U && room_ > 0; size = size_at(used), --room_) {
            if (!responder_.answer(std::span{buffer_}.subspan(used, *size), client_)) {
                return false;
            }
            used += *size;
            ++status_.requests;
            ++server_.requests_;
        }
        cork(pipelined, 0);
        if (used > 0) {
            status_.last_request = steady_now();
            std::memmove(buffer_.data(), buffer_.data() + used, filled_ -= used);
        }
        if (size > 0U) {
            asio::post(socket_.get_executor(), [self = shared_from_this()] { self->resume({}); });
        } else if (size) {
            read();
        }
        return size.has_value();
    }

    void cork(bool pipelined, int value) const {
        if (pipelined) {
            set_option(client_.socket, IPPROTO_TCP, TCP_CORK, value);
        }
    }

    ModbusServer& server_;
    Responder& responder_;
    Responder::Client client_;
    ClientStatus status_;
    asio::basic_stream_socket<asio::ip::tcp, asio::io_context::executor_type> socket_;
    std::array<std::uint8_t, 1024> buffer_{};
    std::size_t filled_ = 0;
    int room_ = batch;
};

ModbusServer::ModbusServer(Loop& loop, const ModbusConfig& config, const mapping::Image& image,
                           const mapping::GatewayFacts& facts, const Responder::OnLimit& on_limit)
    : loop_(loop), config_(config) {
    for (const ListenerConfig& listener : config.listeners) {
        Fd socket = must_listen(listener.listen, "modbus.listen");
        endpoints_.push_back(local_end(socket));
        Responder* responder = &responders_.emplace_back(
            image, mapping::MapSettings{facts, listener.buses, config.plant_max_power, config.blocks}, on_limit);
        acceptors_.emplace_back(loop, std::move(socket),
                                [this, responder](Fd connection) { accept(std::move(connection), *responder); });
        log::info("Modbus-TCP on {}", endpoints_.back().str());
    }
}

ModbusServer::~ModbusServer() {
    for (const auto& connection : connections_) {
        connection->close();
    }
}

void ModbusServer::warn(const std::string& message) {
    const bool due = steady_now() >= next_warning_;
    log::write(due ? log::Level::warning : log::Level::debug, "Modbus: " + message);
    if (due) {
        next_warning_ = steady_now() + std::chrono::hours{1};
    }
}

void ModbusServer::accept(Fd socket, Responder& responder) {
    const Endpoint peer = far_end(socket);
    if (!admits(config_.allow, peer.host)) {
        warn(peer.host + " is not in modbus.allow, and was turned away");
        return;
    }
    if (connections_.size() >= config_.max_connections) {
        const auto idlest =
            std::ranges::min_element(connections_, {}, [](const auto& c) { return c->status().last_request; });
        warn(fmt::format("at the limit of {} connections, the longest idle ({}) makes way; see modbus.max_connections",
                         config_.max_connections, (*idlest)->status().address));
        (*idlest)->close();
        connections_.erase(idlest);
    }
    tune(socket, std::chrono::seconds{120});
    // The kernel would otherwise hold megabytes for each client that does not read.
    set_option(socket.get(), SOL_SOCKET, SO_SNDBUF, 64 * 1024);
    connections_.emplace_back(std::make_shared<Connection>(*this, responder, std::move(socket), peer))->read();
}

std::vector<ModbusServer::ClientStatus> ModbusServer::clients() const {
    std::vector<ClientStatus> all;
    all.reserve(connections_.size());
    for (const auto& connection : connections_) {
        all.push_back(connection->status());
    }
    return all;
}

} // namespace gateway
