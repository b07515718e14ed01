#include "gateway/cli/commands.hpp"
#include "gateway/store/outside.hpp"
#include "gateway/system/clock.hpp"
#include "mapping/registers/tag_list.hpp"

#include <fmt/format.h>

namespace gateway::cli {

int map(const Arguments& arguments) {
    const std::vector<std::string> names{"table", "csv", "markdown", "json"};
    constexpr std::array formats{mapping::as_columns, mapping::as_csv, mapping::as_markdown, mapping::tag_list_json};
    const Node chosen = flag_value("--format", arguments.json ? "json" : arguments.format);
    const auto format = formats.at(chosen.choice(names));

    const Config config = arguments.sources.load(Sources::Use::without_buses);
    mapping::Image image{config.image_settings(), {[](const auto&, auto) {}, [](const auto&, bool) {}}, clock_now()};
    try {
        image.restore(peek_at_state(config.state_dir).image, clock_now());
    } catch (const StoreError& error) {
        fmt::print(stderr, "{}: {}; the map lists no inverters\n", state_file(config.state_dir).string(), error.what());
    }
    print(format(mapping::tag_list(
        image, {.gateway = {}, .plant_max_power = config.modbus.plant_max_power, .blocks = config.modbus.blocks})));
    return 0;
}

} // namespace gateway::cli
