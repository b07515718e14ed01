#include "tests/e2e/rig/wire.hpp"

#include "gateway/modbus/rtu_framer.hpp"
#include "gateway/simulation/pty.hpp"
#include "gateway/system/socket.hpp"
#include "protocols/drivers/comlynx/codec.hpp"
#include "protocols/wire/capture.hpp"
#include "tests/protocols/captures.hpp"

#include <algorithm>
#include <fcntl.h>
#include <map>
#include <poll.h>
#include <random>
#include <sys/socket.h>
#include <utility>

namespace e2e {
namespace {

namespace captures = tests::captures;
using gateway::Fd;
using protocols::Bytes;
using Replies = std::map<std::string, std::string_view>;

/// Answers by the control and function bytes, which begin at `offset`, and makes an offer until it has an address.
Script registering(std::size_t offset, const std::string& query, const Replies& replies, bool registered) {
    return [=, owned = std::map<std::string, std::string>(replies.begin(), replies.end())](
               const std::string& request) mutable {
        const std::string code = request.size() > 3 * offset ? request.substr(3 * offset, 5) : "";
        const bool reading = !code.starts_with(query.substr(0, 2));
        if (!owned.contains(code) || reading != registered) {
            return std::string{};
        }
        registered = code != query;
        return owned.at(code);
    };
}

bool send(const Fd& line, const Bytes& bytes) { return ::write(line.get(), bytes.data(), bytes.size()) >= 0; }

} // namespace

Script solax(std::string_view live, bool is_registered) {
    const Script unit = registering(6, "10 00",
                                    {{"10 00", captures::solax_offer},
                                     {"10 01", captures::solax_confirm},
                                     {"11 02", live},
                                     {"11 03", captures::solax_identity},
                                     {"11 04", captures::solax_settings}},
                                    is_registered);
    return [unit](const std::string& request) {
        const bool for_us = request.size() > 17 && (request.substr(15, 2) == "0A" || request.substr(15, 2) == "00");
        return for_us ? unit(request) : "";
    };
}

Script jfy_suntree() {
    return registering(4, "30 40",
                       {{"30 40", captures::jfy_offer},
                        {"30 41", captures::jfy_confirm},
                        {"31 40", captures::jfy_description},
                        {"31 42", captures::jfy_suntree},
                        {"31 43", captures::jfy_identity}},
                       false);
}

Script danfoss() {
    return [](const std::string& hex) {
        const auto& codec = protocols::comlynx::codec();
        const auto requests = frames_in(codec, protocols::hex_in(hex));
        constexpr std::uint16_t address = 0x2C37;
        if (requests.empty() || (requests[0].destination != address && requests[0].destination != 0xFFFF)) {
            return std::string{};
        }
        const protocols::Frame& request = requests[0];
        if (request.function == 0x13) {
            return std::string{captures::comlynx_padded_node};
        }
        // The captures come from several inverters, so their data is put into frames from this one.
        protocols::Frame reply{address, request.source, request.control,
                               static_cast<std::uint8_t>(request.function | 0x80)};
        if (request.function == 0x01) {
            const Bytes& asked = request.data;
            reply.data = {0xC8, 0x0D, static_cast<std::uint8_t>(asked[1] << 4), asked[3], asked[4], 0x60, 0, 0, 0, 0};
            for (const auto capture : {captures::comlynx_total, captures::comlynx_mode, captures::comlynx_frost}) {
                const Bytes known = frames_in(codec, protocols::hex_in(capture)).at(0).data;
                if (known[3] == asked[3] && known[4] == asked[4]) {
                    std::copy(known.begin() + 5, known.end(), reply.data.begin() + 5);
                }
            }
            // No capture has the grid power, parameter 02/46. This is 4321 W as the guide lays out a 32-bit number.
            if (asked[3] == 0x02 && asked[4] == 0x46) {
                std::ranges::copy(Bytes{0x47, 0xE1, 0x10, 0, 0}, reply.data.begin() + 5);
            }
        }
        return protocols::to_hex(codec.encode(reply));
    };
}

std::string eastron_reply(const std::string& hex, const std::map<std::uint32_t, std::uint32_t>& floats) {
    const protocols::Bytes request = protocols::hex_in(hex);
    if (request.size() != 8) {
        return "";
    }
    const std::uint32_t first = protocols::big_endian(std::span{request}.subspan(2, 2));
    protocols::Bytes reply{request[1], static_cast<std::uint8_t>(2 * request[5])};
    for (std::uint32_t address = first; address < first + request[5]; ++address) {
        const auto found = request[1] == 4 ? floats.find(address & ~1U) : floats.end();
        protocols::append_big_endian(reply, found == floats.end() ? 0 : found->second >> (address % 2 == 0 ? 16 : 0),
                                     2);
    }
    return protocols::to_hex(gateway::rtu_frame(1, reply));
}

Wire::Wire(Script script, Kind kind) : kind_(kind), script_(std::move(script)) { plug(); }

std::string Wire::port() const {
    return kind_ == Kind::pty ? (directory_.path() / "adapter").string()
                              : "tcp://127.0.0.1:" + std::to_string(tcp_port_);
}

std::string Wire::heard() const {
    const std::scoped_lock lock{mutex_};
    return heard_;
}

void Wire::play(Script script) {
    const std::scoped_lock lock{mutex_};
    script_ = std::move(script);
}

void Wire::plug() {
    if (kind_ == Kind::server) {
        thread_ = std::jthread{[this, listening = gateway::must_listen({"127.0.0.1", tcp_port_}, "")](
                                   const std::stop_token& stop) { serve(stop, Fd{}, listening); }};
        return;
    }
    gateway::Pty pty;
    device_ = pty.path;
    ::fcntl(pty.master.get(), F_SETFL, O_NONBLOCK);
    std::filesystem::create_symlink(device_, port());
    thread_ = std::jthread{[this, pty = std::move(pty)](const std::stop_token& stop) mutable {
        serve(stop, std::move(pty.master), Fd{});
    }};
}

void Wire::unplug() {
    std::filesystem::remove(directory_.path() / "adapter");
    thread_ = {};
}

void Wire::serve(const std::stop_token& stop, Fd line, const Fd& listening) {
    std::vector<Fd> abandoned;
    std::minstd_rand random{1};
    while (!stop.stop_requested()) {
        if (Fd client{::accept4(listening.get(), nullptr, nullptr, SOCK_CLOEXEC)}) {
            const linger reset_on_close{1, 0};
            ::setsockopt(client.get(), SOL_SOCKET, SO_LINGER, &reset_on_close, sizeof reset_on_close);
            line = std::move(client);
        }
        if (frozen_ && line) {
            abandoned.push_back(std::exchange(line, Fd{}));
        }
        if (gateway::is_ready(line.get(), POLLIN, 10ms) && !answer(line)) {
            line = Fd{};
        }
        if (noisy_) {
            Bytes noise(20);
            std::ranges::generate(noise, [&] { return static_cast<std::uint8_t>(random() >> 8); });
            send(line, noise);
        }
    }
}

bool Wire::answer(const Fd& line) {
    Bytes request(512);
    const auto size = ::read(line.get(), request.data(), request.size());
    if (size <= 0) {
        return size < 0 && errno == EAGAIN;
    }
    request.resize(static_cast<std::size_t>(size));
    const std::scoped_lock lock{mutex_};
    heard_ += protocols::to_hex(request) + "\n";
    if (script_ && !noisy_) {
        pause(5ms);
        send(line, protocols::hex_in(script_(protocols::to_hex(request))));
    }
    return true;
}

} // namespace e2e
