// Both ends of the Modbus benchmarks: the servers to compare with, and the clients. Results are printed as JSON.
#include "gateway/system/fd.hpp"

#include <algorithm>
#include <arpa/inet.h>
#include <array>
#include <chrono>
#include <cstring>
#include <fmt/format.h>
#include <modbus.h>
#include <netinet/tcp.h>
#include <span>
#include <sys/epoll.h>
#include <sys/select.h>
#include <utility>
#include <vector>

namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Request = std::array<std::uint8_t, 12>;

constexpr int first_register = 40000;
constexpr std::uint8_t registers = 120;
constexpr Request good_read{0, 1, 0, 0, 0, 6, 1, 3, first_register >> 8, first_register & 0xFF, 0, registers};
/// A quantity of 0 and an unknown function, at either of which libmodbus's own loop sleeps; and a unit that is absent.
constexpr std::array<Request, 3> bad_requests{{{0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, 0},
                                               {0, 1, 0, 0, 0, 6, 1, 99, 0, 0, 0, 1},
                                               {0, 1, 0, 0, 0, 6, 200, 3, 0, 0, 0, 1}}};
constexpr std::size_t data_reply = 9 + 2 * registers;
constexpr std::size_t exception_reply = 9;

void must(bool worked, const char* what) {
    if (!worked) {
        throw std::runtime_error(what);
    }
}

double seconds(Clock::duration duration) { return std::chrono::duration<double>(duration).count(); }

[[noreturn]] void serve(int port) {
    modbus_t* context = modbus_new_tcp("127.0.0.1", port);
    modbus_mapping_t* table = modbus_mapping_new_start_address(0, 0, 0, 0, first_register, registers, 0, 0);
    const int listener = modbus_tcp_listen(context, SOMAXCONN);
    must(listener >= 0, "cannot listen");
    fd_set all;
    FD_ZERO(&all);
    FD_SET(listener, &all);
    std::array<std::uint8_t, MODBUS_TCP_MAX_ADU_LENGTH> request{};
    for (int highest = listener;;) {
        fd_set ready = all;
        must(::select(highest + 1, &ready, nullptr, nullptr, nullptr) > 0, "select failed");
        for (int socket = 0; socket <= highest; ++socket) {
            if (!FD_ISSET(socket, &ready)) {
                continue;
            }
            if (socket == listener) {
                const int client = ::accept(listener, nullptr, nullptr);
                must(client >= 0 && client < FD_SETSIZE, "cannot accept");
                FD_SET(client, &all);
                highest = std::max(highest, client);
                continue;
            }
            modbus_set_socket(context, socket);
            const int size = modbus_receive(context, request.data());
            if (size > 0) {
                modbus_reply(context, request.data(), size, table);
            } else if (size < 0) {
                ::close(socket);
                FD_CLR(socket, &all);
            }
        }
    }
}

/// The least that any server can do for a request: one recv, and one send of a reply that is already made.
[[noreturn]] void serve_bare(int port) {
    const int listener = modbus_tcp_listen(modbus_new_tcp("127.0.0.1", port), SOMAXCONN);
    const int set = ::epoll_create1(0);
    const auto watch = [set](int socket) {
        epoll_event event{EPOLLIN, {.fd = socket}};
        must(::epoll_ctl(set, EPOLL_CTL_ADD, socket, &event) == 0, "cannot listen or accept");
    };
    watch(listener);
    constexpr std::array<std::uint8_t, data_reply> reply{0, 1, 0, 0, 0, data_reply - 6, 1, 3, 2 * registers};
    std::array<epoll_event, 64> events{};
    for (Request request{};;) {
        const int count = ::epoll_wait(set, events.data(), events.size(), -1);
        for (const epoll_event& event : std::span{events}.first(static_cast<std::size_t>(std::max(count, 0)))) {
            const int socket = event.data.fd;
            if (socket == listener) {
                watch(::accept(listener, nullptr, nullptr));
            } else if (::recv(socket, request.data(), request.size(), 0) > 0) {
                ::send(socket, reply.data(), reply.size(), MSG_NOSIGNAL);
            } else {
                ::close(socket);
            }
        }
    }
}

/// It never sleeps, so that it costs two system calls a turn and the server never has to wake it.
class Client {
public:
    Client(int port, std::size_t reply_size) : socket_(::socket(AF_INET, SOCK_STREAM, 0)), reply_size_(reply_size) {
        const sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}, {}};
        must(::connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0,
             "cannot connect");
        const int on = 1;
        ::setsockopt(socket_.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    }

    [[nodiscard]] std::size_t waiting() const { return waiting_; }

    void send(std::span<const Request> requests) {
        const auto size = static_cast<ssize_t>(requests.size_bytes());
        must(::send(socket_.get(), requests.data(), requests.size_bytes(), MSG_NOSIGNAL) == size, "cannot send");
        waiting_ += requests.size();
    }

    /// How many whole replies have come.
    std::size_t receive() {
        const ssize_t size = ::recv(socket_.get(), &buffer_[filled_], buffer_.size() - filled_, MSG_DONTWAIT);
        if (size < 0 && errno == EAGAIN) {
            return 0;
        }
        must(size > 0, "the server hung up");
        filled_ += static_cast<std::size_t>(size);
        for (std::size_t at = 0; at + exception_reply <= filled_; at += reply_size_) {
            must(buffer_[at + 5] == reply_size_ - 6, "a reply is of the wrong kind");
        }
        const std::size_t replies = filled_ / reply_size_;
        must(replies <= waiting_, "a reply came that was not asked for");
        filled_ %= reply_size_;
        std::memmove(buffer_.data(), &buffer_[replies * reply_size_], filled_);
        waiting_ -= replies;
        return replies;
    }

private:
    gateway::Fd socket_;
    std::size_t reply_size_;
    std::array<std::uint8_t, 8192> buffer_{};
    std::size_t filled_ = 0;
    std::size_t waiting_ = 0;
};

std::vector<Client> connect_all(int port, std::size_t count) {
    std::vector<Client> clients;
    clients.reserve(count);
    while (clients.size() < count) {
        clients.emplace_back(port, data_reply);
    }
    return clients;
}

/// Each client keeps `depth` requests under way.
void measure_rate(int port, Clock::duration duration, std::size_t count, std::size_t depth) {
    auto clients = connect_all(port, count);
    const std::vector<Request> batch(depth, good_read);
    const auto began = Clock::now();
    std::size_t replies = 0;
    while (Clock::now() - began < duration) {
        for (Client& client : clients) {
            replies += client.receive();
            if (client.waiting() < depth) {
                client.send(std::span{batch}.subspan(client.waiting()));
            }
        }
    }
    const double elapsed = seconds(Clock::now() - began);
    std::size_t unanswered = 1;
    for (const auto end = Clock::now() + 1s; unanswered > 0 && Clock::now() < end;) {
        unanswered = 0;
        for (Client& client : clients) {
            client.receive();
            unanswered += client.waiting();
        }
    }
    fmt::print(R"({{"replies": {}, "seconds": {}, "unanswered": {}}})", replies, elapsed, unanswered);
}

/// A read is timed from when it was due, so that a stall counts against every read that it holds up.
void measure_latency(int port, Clock::duration duration, bool with_bad_client) {
    constexpr Clock::duration period = 1ms;
    constexpr Clock::duration bad_period = 1013us; // drifts through every phase of the other
    Client good{port, data_reply};
    Client bad{port, exception_reply};
    std::vector<Clock::duration> latencies;
    latencies.reserve(static_cast<std::size_t>(duration / period));
    std::size_t refusals = 0;
    const auto began = Clock::now();
    for (auto due = began, bad_due = began; due < began + duration;) {
        const auto now = Clock::now();
        must(now - due < 30s, "the server does not answer");
        if (good.waiting() == 0 && now >= due) {
            good.send({&good_read, 1});
        } else if (good.waiting() > 0 && good.receive() > 0) {
            latencies.push_back(Clock::now() - std::exchange(due, due + period));
        } else if (with_bad_client && now >= bad_due) {
            refusals += bad.receive();
            bad.send({&bad_requests.at(refusals % bad_requests.size()), 1});
            bad_due = now + bad_period;
        }
    }
    std::ranges::sort(latencies);
    fmt::print(R"({{"p99": {}, "refusals": {}}})", seconds(latencies.at(latencies.size() * 99 / 100)), refusals);
}

} // namespace

int main(int argc, char** argv) try {
    const std::vector<std::string> words{argv + 1, argv + argc};
    const auto is = [&](std::string_view mode, std::size_t size) { return words.size() == size && words[0] == mode; };
    const auto duration = [&] { return std::chrono::seconds{std::stoi(words[2])}; };
    if (is("serve", 2)) {
        serve(std::stoi(words[1]));
    } else if (is("bare", 2)) {
        serve_bare(std::stoi(words[1]));
    } else if (is("rate", 5)) {
        measure_rate(std::stoi(words[1]), duration(), std::stoul(words[3]), std::stoul(words[4]));
    } else if (is("latency", 4)) {
        measure_latency(std::stoi(words[1]), duration(), words[3] == "bad");
    } else {
        std::fputs("usage: serve|bare PORT | rate PORT SECONDS CLIENTS DEPTH | latency PORT SECONDS quiet|bad\n",
                   stderr);
        return 2;
    }
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "bench_modbus: %s\n", error.what());
    return 1;
}
