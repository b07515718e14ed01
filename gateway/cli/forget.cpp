#include "gateway/cli/commands.hpp"
#include "gateway/store/outside.hpp"
#include "mapping/core/text.hpp"

#include <fmt/format.h>
#include <thread>

namespace gateway::cli {
namespace {

using namespace std::chrono_literals;

void forget_in(const std::filesystem::path& directory, const std::string& serial) {
    std::vector<std::string> serials;
    for (const auto& record : peek_at_state(directory).image.devices) {
        serials.push_back(record.identity.serial);
    }
    if (std::ranges::count(serials, serial) == 0) {
        throw std::runtime_error(fmt::format("{} knows no inverter {}{}", directory.string(), mapping::quote(serial),
                                             serials.empty() ? "; give the gateway's -c FILE or --state-dir"
                                                             : mapping::suggestion(serial, serials)));
    }
    // The gateway does the work, since it alone has the image and the broker.
    ask_to_forget(directory, serial);
    for (int i = 0; i < 100 && gateway_is_running(directory); ++i) {
        std::this_thread::sleep_for(100ms);
        if (!waits_to_be_forgotten(directory, serial)) {
            print(serial + " is forgotten. If it still answers, it comes back as a new inverter.\n");
            return;
        }
    }
    print(serial + " will be forgotten when the gateway next runs.\n");
}

} // namespace

int forget(const Arguments& arguments) {
    if (arguments.words.size() != 1) {
        throw UsageError("usage: pvgate forget SERIAL [-c FILE]");
    }
    const auto directory = arguments.sources.load(Sources::Use::without_buses).state_dir;
    try {
        forget_in(directory, arguments.words.front());
    } catch (const StoreError& error) {
        throw std::runtime_error(fmt::format("{}: {}", state_file(directory).string(), error.what()));
    }
    return 0;
}

} // namespace gateway::cli
