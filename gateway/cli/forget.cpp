#include "gateway/cli/running.hpp"
#include "gateway/local/unknown_serial.hpp"
#include "gateway/store/outside.hpp"

#include <fmt/format.h>

namespace gateway::cli {
namespace {

void forget_in(const std::filesystem::path& directory, const std::string& serial) {
    std::vector<std::string> serials;
    for (const auto& record : peek_at_state(directory).image.devices) {
        serials.push_back(record.identity.serial);
    }
    if (const auto mistake = unknown_serial(serial, directory.string(), serials)) {
        throw std::runtime_error(*mistake + (serials.empty() ? "; give the gateway's -c FILE or --state-dir" : ""));
    }
    ask_to_forget(directory, serial);
    print(serial + " will be forgotten when the gateway next runs.\n");
}

} // namespace

int forget(const Arguments& arguments) {
    if (arguments.words.size() != 1) {
        throw UsageError("usage: pvgate forget SERIAL [-c FILE]");
    }
    const auto directory = arguments.sources.state_dir();
    if (gateway_is_running(directory)) {
        print(text_of(ask_gateway(directory, {"forget", {{"serial", arguments.words.front()}}})));
        return 0;
    }
    try {
        forget_in(directory, arguments.words.front());
    } catch (const StoreError& error) {
        throw std::runtime_error(fmt::format("{}: {}", state_file(directory).string(), error.what()));
    }
    return 0;
}

} // namespace gateway::cli
