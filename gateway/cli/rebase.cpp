#include "gateway/cli/commands.hpp"
#include "gateway/store/outside.hpp"
#include "mapping/image/nature.hpp"

#include <fmt/format.h>
#include <thread>

namespace gateway::cli {
namespace {

using namespace std::chrono_literals;

std::string plant_total(const Stored& stored) {
    const auto& plant = stored.image.plant;
    return plant && plant->settled ? plant->total.str() + " kWh" : "unknown";
}

bool has_total(const Stored& stored, const mapping::Identity& producer) {
    const auto& all = stored.image.counters;
    const auto own = std::ranges::find(all, producer.serial, [](const auto& entry) { return entry.first; });
    return own != all.end() &&
           std::ranges::count(own->second, mapping::yield_of(producer)->total, &mapping::CounterRecord::point) != 0;
}

/// A running gateway does the work itself, since it would overwrite ours.
bool rebase_in(const std::filesystem::path& directory) {
    if (rebase_at_rest(directory)) {
        return true;
    }
    ask_to_rebase(directory);
    for (int i = 0; i < 100 && waits_to_be_rebased(directory); ++i) {
        std::this_thread::sleep_for(100ms);
    }
    return !waits_to_be_rebased(directory);
}

void rebase_and_tell(const std::filesystem::path& directory) {
    const Stored before = peek_at_state(directory);
    std::vector<std::string> uncounted;
    bool any_total = false;
    for (const auto& record : before.image.devices) {
        if (mapping::yield_of(record.identity) == nullptr) {
            continue;
        }
        if (has_total(before, record.identity)) {
            any_total = true;
        } else {
            uncounted.push_back(record.identity.serial);
        }
    }
    if (!any_total) {
        throw std::runtime_error(
            fmt::format("{} knows no inverter's total; give the gateway's -c FILE or --state-dir", directory.string()));
    }
    if (!rebase_in(directory)) {
        print("The gateway has not taken the request yet. It will as soon as it can save its state.\n");
        return;
    }
    print(fmt::format("The plant's total was {}, and is now {}: the sum of its inverters'.\n", plant_total(before),
                      plant_total(peek_at_state(directory))));
    for (const std::string& serial : uncounted) {
        print(serial + " has given no total yet, and is not in the sum.\n");
    }
}

} // namespace

int rebase(const Arguments& arguments) {
    const auto directory = arguments.sources.load(Sources::Use::without_buses).state_dir;
    try {
        rebase_and_tell(directory);
    } catch (const StoreError& error) {
        throw std::runtime_error(fmt::format("{}: {}", state_file(directory).string(), error.what()));
    }
    return 0;
}

} // namespace gateway::cli
