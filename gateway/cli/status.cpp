#include "gateway/cli/commands.hpp"
#include "gateway/local/socket.hpp"

namespace gateway::cli {

int status(const Arguments& arguments) {
    const auto directory = arguments.sources.load(Sources::Use::without_buses).state_dir;
    const auto reply = ask_gateway(directory, arguments.json ? "status --json" : "status");
    if (!reply) {
        throw std::runtime_error(reply.error());
    }
    print(*reply);
    return 0;
}

} // namespace gateway::cli
