#include "gateway/cli/running.hpp"
#include "gateway/store/outside.hpp"

#include <fmt/format.h>

namespace gateway::cli {

int rebase(const Arguments& arguments) {
    const auto directory = arguments.sources.state_dir();
    if (gateway_is_running(directory)) {
        print(text_of(ask_gateway(directory, {"rebase"})));
        return 0;
    }
    try {
        const auto news = rebase_at_rest(directory);
        if (!news) {
            throw std::runtime_error(fmt::format(
                "{} knows no inverter's total; give the gateway's -c FILE or --state-dir", directory.string()));
        }
        print(*news);
    } catch (const StoreError& error) {
        throw std::runtime_error(fmt::format("{}: {}", state_file(directory).string(), error.what()));
    }
    return 0;
}

} // namespace gateway::cli
