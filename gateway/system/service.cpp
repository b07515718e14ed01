#include "gateway/system/service.hpp"

#include "gateway/system/fd.hpp"

#include <cstdlib>
#include <sys/socket.h>
#include <sys/un.h>

namespace gateway {

std::optional<std::string> environment(const std::string& name) {
    const char* value = std::getenv(name.c_str());
    return value != nullptr && *value != '\0' ? std::optional<std::string>{value} : std::nullopt;
}

void notify_systemd(std::string_view state) {
    sockaddr_un address{AF_UNIX, {}};
    const auto path = environment("NOTIFY_SOCKET");
    if (!path || path->size() >= sizeof address.sun_path) {
        return;
    }
    path->copy(address.sun_path, path->size());
    if (path->starts_with('@')) {
        address.sun_path[0] = '\0';
    }
    const Fd socket{::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)};
    ::sendto(socket.get(), state.data(), state.size(), 0, reinterpret_cast<const sockaddr*>(&address),
             static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + path->size()));
}

std::string host_name() {
    std::array<char, 256> name{};
    return ::gethostname(name.data(), name.size() - 1) == 0 && name.front() != '\0' ? name.data() : "localhost";
}

std::filesystem::path default_state_dir() {
    if (const auto directories = environment("STATE_DIRECTORY")) {
        return directories->substr(0, directories->find(':'));
    }
    const auto home = environment("HOME");
    const auto base = environment("XDG_STATE_HOME").value_or(home ? *home + "/.local/state" : "/var/lib");
    return std::filesystem::path{base} / "pvgate";
}

} // namespace gateway
