#include "gateway/config/keys.hpp"
#include "gateway/config/ports.hpp"
#include "gateway/config/sections.hpp"
#include "gateway/config/text_file.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;

GridTopic read_grid_topic(const Node& node, Config& config) {
    node.allow(keys::grid_mqtt);
    if (!config.mqtt) {
        node.fail(R"(grid.mqtt needs a broker; add "mqtt:" with its url)");
    }
    const Node& topic = node.require("topic");
    GridTopic source{topic.text()};
    constexpr std::size_t longest_topic = 1000;
    if (source.topic.empty() || source.topic.size() > longest_topic ||
        source.topic.find_first_of("+#") != std::string::npos || !is_utf8(source.topic) ||
        mapping::readable(source.topic) != source.topic) {
        topic.expect("one topic without wildcards, such as tele/meter/SENSOR");
    }
    if (source.topic.starts_with(config.mqtt->topics.root() + "/")) {
        topic.fail("this topic is the gateway's own; name a meter that it reads with grid.meter");
    }
    config.mqtt->grid_topic = source.topic;
    if (const Node* field = node.find("field")) {
        source.field = read_label(*field);
    }
    if (const Node* scale = node.find("scale")) {
        source.scale = scale->number().value_or(Decimal{});
        if (source.scale == Decimal{} || std::abs(source.scale.to_double()) > 1e6) {
            scale->expect("a factor that gives watts of import, such as 1000 for kW or -1 where export is positive");
        }
    }
    return source;
}

StandInConfig read_stand_in(const Node& node, const Base& base) {
    using namespace protocols::stand_in;
    node.allow(keys::serve);
    StandInConfig line{.port = read_slave_port(node, base), .format = read_slave_format(node)};
    line.meter.model =
        static_cast<Model>(node.require("as").choice(keys::Keys{model_names.begin(), model_names.end()}));
    if (const Node* address = node.find("address")) {
        line.meter.address = address->integer(1, mapping::highest_unit);
    }
    if (const Node* type = node.find("meter_type")) {
        if (line.meter.model != Model::solax) {
            type->fail("meter_type is what a SolaX is told; it needs \"as: solax\"");
        }
        line.meter.type = type->integer(0, 0xFFFF);
    }
    return line;
}

void read_export_limit(const Node& section, Config& config) {
    const Node* limit = section.guard("export_limit", "give it a power such as 600 W, or remove the key for no limit");
    if (limit != nullptr && !limit->is_off()) {
        config.steering.export_limit = limit->watts(Decimal{});
        if (std::ranges::none_of(config.inverters, [](const auto& entry) { return entry.second.control; })) {
            limit->fail("no inverter may be limited: give each one \"control: power\" under \"inverters\". One that "
                        "regulates itself through grid.serve has the export limit in its own menu");
        }
    }
    if (const Node* adjustable = section.find("adjustable")) {
        config.steering.adjustable = adjustable->flag();
        if (config.steering.adjustable && !config.steering.export_limit) {
            adjustable->fail("grid.adjustable lets grid.export_limit be lowered, so that must be given too");
        }
    }
}

bool lists_a_grid_meter(const BusConfig& bus) {
    return std::ranges::count(bus.master.driver.devices.listed, mapping::Role::grid, &protocols::ListedDevice::role) !=
           0;
}

} // namespace

void read_grid(const Node& section, const Base& base, Config& config) {
    section.allow(keys::grid);
    if (const Node* node = section.find("meter")) {
        config.grid.meter = read_label(*node);
    }
    if (const Node* node = section.find("stale_after")) {
        config.grid.stale_after = node->duration(1s, 1h);
    }
    if (const Node* node = section.find("mqtt")) {
        if (!config.grid.meter.empty()) {
            node->fail("the grid's power comes from grid.meter or from grid.mqtt, not from both");
        }
        config.steering.topic = read_grid_topic(*node, config);
        config.grid.told = true;
    }
    read_export_limit(section, config);
    PortUsers users = port_users(config);
    const Node served = section.section("serve");
    for (const Node& node : served.items()) {
        claim_port(node, config.steering.stand_ins.emplace_back(read_stand_in(node, base)).port, users);
    }
    config.grid.steers = config.steering.export_limit || !config.steering.stand_ins.empty();
    if (!config.grid.steers) {
        return;
    }
    if (!config.grid.told && config.grid.meter.empty() && std::ranges::none_of(config.buses, lists_a_grid_meter)) {
        section.fail("nothing gives the grid's power: give a meter \"role: grid\", or add grid.meter or grid.mqtt");
    }
}

} // namespace gateway
