#include "gateway/http/server.hpp"

#include "gateway/system/log.hpp"
#include "gateway/system/socket.hpp"

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <fmt/format.h>
#include <tuple>

namespace gateway {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using ErrorCode = boost::system::error_code;
using namespace std::chrono_literals;

constexpr std::size_t most_connections = 64;
constexpr std::size_t largest_request = 8192;
/// For a whole request to arrive, and for each part of a response to be taken.
constexpr Duration patience = 10s;

std::string head_of(const Response& response, bool keep_alive, bool chunked) {
    const auto reason = http::obsolete_reason(static_cast<http::status>(response.status));
    std::string head = fmt::format(
        "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nConnection: {}\r\nCache-Control: no-store\r\n"
        "X-Content-Type-Options: nosniff\r\nContent-Security-Policy: default-src 'self'; base-uri 'none'\r\n",
        response.status, std::string_view{reason.data(), reason.size()}, response.type,
        keep_alive ? "keep-alive" : "close");
    if (!response.more) {
        head += fmt::format("Content-Length: {}\r\n", response.body.size());
    } else if (chunked) {
        head += "Transfer-Encoding: chunked\r\n";
    }
    if (response.status == 401) {
        head += "WWW-Authenticate: Basic realm=\"pvgate\", charset=\"UTF-8\"\r\n";
    }
    if (response.status == 405) {
        head += "Allow: GET, HEAD\r\n";
    }
    if (!response.file_name.empty()) {
        head += fmt::format("Content-Disposition: attachment; filename=\"{}\"\r\n", response.file_name);
    }
    return head + "\r\n";
}

} // namespace

class HttpServer::Connection : public std::enable_shared_from_this<Connection> {
public:
    Connection(Loop& loop, const Handler& handler, Fd socket, bool allowed)
        : handler_(handler), peer_(far_end(socket).host), allowed_(allowed),
          socket_(loop.context(), asio::ip::tcp::v6(), socket.release()), deadline_(loop) {}

    void await_request() {
        parser_.emplace().header_limit(largest_request);
        wind_up();
        parse();
    }

    void close() {
        ErrorCode ignored;
        std::ignore = socket_.close(ignored);
    }
    [[nodiscard]] Instant since() const { return since_; }

private:
    void wind_up() {
        since_ = steady_now();
        deadline_.after(patience, [this] { close(); });
    }

    void parse() {
        ErrorCode error = http::error::need_more;
        if (!input_.empty()) {
            input_.erase(0, parser_->put(asio::buffer(input_), error));
        }
        if (!error) {
            respond(parser_->get(), parser_->is_done());
        } else if (error != http::error::need_more || input_.size() > largest_request) {
            const bool large = error == http::error::header_limit || error == http::error::need_more;
            keep_alive_ = false;
            send({large ? 431U : 400U, Response{}.type, large ? "the request is too large\n" : "this is not HTTP\n"},
                 true);
        } else {
            socket_.async_read_some(asio::buffer(buffer_),
                                    [self = shared_from_this()](const ErrorCode& failure, std::size_t size) {
                                        if (!failure && self->socket_.is_open()) {
                                            self->input_.append(self->buffer_.data(), size);
                                            self->parse();
                                        }
                                    });
        }
    }

    void respond(const http::request<http::empty_body>& request, bool bodiless) {
        const bool head = request.method() == http::verb::head;
        chunked_ = request.version() >= 11;
        keep_alive_ = request.keep_alive() && bodiless && chunked_;
        if (request.method() != http::verb::get && !head) {
            send({405, Response{}.type, "pvgate's HTTP is read-only\n"}, true);
        } else {
            send(handler_({std::string{request.target()}, std::string{request[http::field::authorization]}, allowed_,
                           peer_}),
                 !head);
        }
    }

    void send(const Response& response, bool with_body) {
        more_ = with_body ? response.more : nullptr;
        std::string text = head_of(response, keep_alive_, chunked_);
        if (with_body && !response.body.empty()) {
            text += more_ ? chunk(response.body) : response.body;
        }
        write(std::move(text));
    }

    [[nodiscard]] std::string chunk(const std::string& part) const {
        return chunked_ ? fmt::format("{:x}\r\n{}\r\n", part.size(), part) : part;
    }

    void write(std::string text) {
        output_ = std::move(text);
        wind_up();
        asio::async_write(socket_, asio::buffer(output_),
                          [self = shared_from_this()](const ErrorCode& error, std::size_t) {
                              if (!error && self->socket_.is_open()) {
                                  self->carry_on();
                              }
                          });
    }

    void carry_on() {
        if (const auto more = more_) {
            more([self = shared_from_this()](const std::optional<std::string>& part) {
                if (!part || part->empty()) {
                    self->more_ = nullptr;
                }
                // A body that breaks off gets no last chunk, so that the client knows.
                if (part) {
                    self->write(self->chunk(*part));
                }
            });
        } else if (keep_alive_) {
            await_request();
        }
    }

    const Handler& handler_;
    std::string peer_;
    bool allowed_;
    asio::basic_stream_socket<asio::ip::tcp, asio::io_context::executor_type> socket_;
    Timer deadline_;
    Instant since_;
    std::optional<http::request_parser<http::empty_body>> parser_;
    std::array<char, 4096> buffer_{};
    std::string input_;
    std::string output_;
    std::function<void(Response::Sink)> more_;
    bool keep_alive_ = false;
    bool chunked_ = true;
};

HttpServer::HttpServer(Loop& loop, const Endpoint& listen, Networks allow, Handler handler)
    : loop_(loop), allow_(std::move(allow)), handler_(std::move(handler)) {
    Fd socket = must_listen(listen, "http.listen");
    endpoint_ = local_end(socket);
    acceptor_.emplace(loop, std::move(socket), [this](Fd connection) { accept(std::move(connection)); });
}

HttpServer::~HttpServer() {
    for (const auto& weak : connections_) {
        if (const auto connection = weak.lock()) {
            connection->close();
        }
    }
}

void HttpServer::accept(Fd socket) {
    const std::string peer = far_end(socket).host;
    const bool allowed = admits(allow_, peer);
    if (!allowed && peer != local_end(socket).host) {
        if (steady_now() >= next_warning_) {
            next_warning_ = steady_now() + 1h;
            log::warning("HTTP: {} is not in http.allow, and was turned away", peer);
        }
        return;
    }
    connections_.remove_if([](const auto& weak) { return weak.expired(); });
    if (connections_.size() == most_connections) {
        // The newcomer gets the place, or idle sockets could make the gateway look dead to its health check.
        const auto idlest =
            std::ranges::min_element(connections_, {}, [](const auto& weak) { return weak.lock()->since(); });
        idlest->lock()->close();
        connections_.erase(idlest);
    }
    tune(socket, 60s);
    const auto connection = std::make_shared<Connection>(loop_, handler_, std::move(socket), allowed);
    connections_.push_back(connection);
    connection->await_request();
}

} // namespace gateway
