#include "tests/e2e/rig/scripted_broker.hpp"

#include "gateway/system/socket.hpp"
#include "protocols/wire/capture.hpp"

#include <algorithm>
#include <poll.h>
#include <sys/socket.h>

namespace e2e {
namespace {

using gateway::Fd;

std::string bytes_in(const std::string& hex) {
    const auto bytes = protocols::hex_in(hex);
    return {bytes.begin(), bytes.end()};
}

std::size_t byte_at(const std::string& bytes, std::size_t index) { return static_cast<std::uint8_t>(bytes.at(index)); }

/// Takes the first packet off `input` if it is whole, and gives its first byte and its body.
std::optional<std::pair<std::uint8_t, std::string>> take_packet(std::string& input) {
    std::size_t length = 0;
    for (std::size_t i = 1; i < input.size(); ++i) {
        length |= (byte_at(input, i) & 0x7F) << (7 * (i - 1));
        if (byte_at(input, i) < 0x80) {
            if (input.size() <= i + length) {
                break;
            }
            std::pair packet{static_cast<std::uint8_t>(input[0]), input.substr(i + 1, length)};
            input.erase(0, i + 1 + length);
            return packet;
        }
    }
    return std::nullopt;
}

} // namespace

ScriptedBroker::ScriptedBroker(Script script)
    : script_(std::move(script)), thread_([this, listening = gateway::must_listen({"127.0.0.1", port_}, "")](
                                              const std::stop_token& stop) { serve(stop, listening); }) {}

std::string ScriptedBroker::section() const { return "mqtt:\n  url: mqtt://127.0.0.1:" + std::to_string(port_) + "\n"; }

std::vector<ScriptedBroker::Packet> ScriptedBroker::heard(Type type) const {
    const std::scoped_lock lock{mutex_};
    return heard_.contains(type) ? heard_.at(type) : std::vector<Packet>{};
}

bool ScriptedBroker::has_heard(Type type, std::string_view text) const {
    return std::ranges::any_of(heard(type), [&](const Packet& packet) { return packet.body.contains(text); });
}

void ScriptedBroker::part_with(const std::string& hex) {
    const std::scoped_lock lock{mutex_};
    send(bytes_in(hex));
    ::shutdown(client_.get(), SHUT_WR);
}

void ScriptedBroker::send(std::string_view bytes) const {
    ::send(client_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

void ScriptedBroker::serve(const std::stop_token& stop, const Fd& listening) {
    std::string input;
    for (; !stop.stop_requested(); pause(2ms)) {
        const std::scoped_lock lock{mutex_};
        if (!client_) {
            client_ = Fd{::accept4(listening.get(), nullptr, nullptr, SOCK_CLOEXEC)};
            input.clear();
        } else if (gateway::is_ready(client_.get(), POLLIN)) {
            std::array<char, 16384> buffer{};
            const auto size = ::read(client_.get(), buffer.data(), buffer.size());
            input.append(buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
            while (const auto packet = take_packet(input)) {
                answer(packet->first, packet->second);
            }
            if (size <= 0) {
                client_ = Fd{};
            }
        }
    }
}

void ScriptedBroker::answer(std::uint8_t header, const std::string& body) {
    const int type = header >> 4;
    heard_[type].push_back({body, std::chrono::steady_clock::now()});
    if (type == connect) {
        level_ = static_cast<int>(byte_at(body, 6));
        const std::string connack = bytes_in(script_.connack[level_]);
        send(connack);
        if (connack.empty() || connack.at(3) != 0) {
            client_ = Fd{};
        }
    } else if (type == subscribe) {
        const std::string rest =
            body.substr(0, 2) + std::string(level_ == 5 ? 1 : 0, '\0') + static_cast<char>(script_.suback);
        send(std::string{'\x90', static_cast<char>(rest.size())} + rest);
    } else if (type == publish && (header & 0x06) != 0) {
        send("\x40\x02" + body.substr(2 + (byte_at(body, 0) << 8 | byte_at(body, 1)), 2));
    } else if (type == ping) {
        send(bytes_in("D0 00"));
    }
}

} // namespace e2e
