#include "gateway/cli/running.hpp"
#include "gateway/config/ports.hpp"
#include "gateway/store/outside.hpp"
#include "mapping/core/text.hpp"
#include "mapping/registers/tag_list.hpp"

#include <fmt/format.h>

namespace gateway::cli {
namespace {

/// Keeps the rows that have every word, in any letter case.
void narrow(mapping::Table& table, const std::vector<std::string>& words) {
    const auto lacks_one = [&](const mapping::Row& row) {
        const std::string text = mapping::lower(mapping::join(row, " "));
        return std::ranges::any_of(words,
                                   [&](const std::string& word) { return !text.contains(mapping::lower(word)); });
    };
    table.erase(std::remove_if(table.begin() + 1, table.end(), lacks_one), table.end());
    if (table.size() == 1) {
        fmt::print(stderr, "No register matches {}.\n", mapping::quote(mapping::join(words, " ")));
    }
}

void warn_of_unsearched(const Config& config, const mapping::Image& image) {
    for (const BusConfig& bus : config.buses) {
        const auto reply = ask_gateway(config.state_dir, {"bus", {{"port", true_name(bus.port)}}});
        const auto report = reply ? report_in(reply->text) : std::nullopt;
        if (std::ranges::none_of(image.members(),
                                 [&](const auto& entry) { return entry.second.bus().name == bus.name; })) {
            fmt::print(
                stderr,
                "warning: the bus \"{}\" has not been searched yet, or nothing on it has answered, so the map lacks "
                "its devices; run the gateway in daylight first\n",
                bus.name);
        } else if (report && report->view.state == protocols::BusState::searching) {
            fmt::print(stderr,
                       "warning: the bus \"{}\" is still being searched, so the map may lack some of its devices\n",
                       bus.name);
        }
    }
}

} // namespace

int map(const Arguments& arguments) {
    const std::vector<std::string> names{"table", "csv", "markdown", "json"};
    constexpr std::array formats{mapping::as_columns, mapping::as_csv, mapping::as_markdown, mapping::tag_list_json};
    const Node chosen = flag_value("--format", arguments.json ? "json" : arguments.format);
    const auto format = formats.at(chosen.choice(names));

    const Config config = arguments.sources.load(Sources::Use::without_buses);
    mapping::Image image{config.image_settings(), {[](const auto&, auto) {}, [](const auto&, bool) {}}, clock_now()};
    try {
        image.restore(peek_at_state(config.state_dir).image, clock_now());
        warn_of_unsearched(config, image);
    } catch (const StoreError& error) {
        fmt::print(stderr, "{}: {}; the map lists no inverters\n", state_file(config.state_dir).string(), error.what());
    }
    mapping::Table table = mapping::tag_list(
        image, {.gateway = {}, .plant_max_power = config.modbus.plant_max_power, .blocks = config.modbus.blocks});
    narrow(table, arguments.words);
    print(format(table));
    return 0;
}

} // namespace gateway::cli
