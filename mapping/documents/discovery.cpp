#include "mapping/documents/discovery.hpp"

#include "mapping/core/text.hpp"
#include "mapping/documents/json_writer.hpp"
#include "mapping/image/nature.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace mapping {
namespace {

/// These describe the device itself in Home Assistant, and need no entity.
constexpr std::array<Point, 5> device_facts{"serial", "name", "manufacturer", "model", "firmware"};

std::string slug(std::string_view text) {
    std::string result;
    for (const char c : lower(text)) {
        if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
            result += c;
        } else if (!result.empty() && result.back() != '_') {
            result += '_';
        }
    }
    return result;
}

void add_device(JsonWriter& json, const Topics& topics, const Device& device) {
    json.object("device").array("identifiers").add(topics.node(device.serial())).end();
    json.add("name", device.is_plant() ? device.text("name") + " plant" : device.text("name"));
    constexpr std::array<std::pair<std::string_view, Point>, 4> facts{{{"manufacturer", Point{"manufacturer"}},
                                                                       {"model", Point{"model"}},
                                                                       {"sw_version", Point{"firmware"}},
                                                                       {"serial_number", Point{"serial"}}}};
    for (const auto& [key, point] : facts) {
        if (const auto text = device.text(point); !text.empty()) {
            json.add(key, text);
        }
    }
    if (!device.is_plant()) {
        json.add("via_device", topics.node(""));
    }
    json.end();
}

void add_entity(JsonWriter& json, const Topics& topics, const Device& device, Point point, std::string_view platform,
                std::string_view version) {
    const bool control = platform == "number";
    json.object().add("name", point.title());
    json.add("unique_id",
             fmt::format("{}_{}{}", topics.node(device.serial()), point.name(), control ? "_control" : ""));
    json.add("default_entity_id",
             fmt::format("{}.{}", platform,
                         slug(fmt::format("{} {} {}", topics.gateway, device.is_plant() ? "plant" : device.serial(),
                                          point.name()))));
    json.add("state_topic", topics.of(device, name_of(point.group())));
    if (const auto unit = point.quantity().unit; !unit.empty()) {
        json.add("unit_of_measurement", unit);
    }
    // The Energy dashboard objects to a counter that goes unavailable, and a kept value is as true as a fresh one.
    json.array("availability").object().add("topic", topics.status()).end();
    if (follows_link(point) || (control && !device.is_plant())) {
        json.object().add("topic", topics.of(device, "availability")).end();
    }
    json.end().add("availability_mode", "all");
    add_device(json, topics, device);
    json.object("origin").add("name", "pvgate").add("sw_version", version).end();
}

std::string value_template(Point point) {
    if (point.kind() == Kind::list) {
        return fmt::format(
            "{{{{ None if value_json.{0} is none else (value_json.{0} | join(', ') or 'none')[:255] }}}}",
            point.name());
    }
    return fmt::format("{{{{ value_json.{} }}}}", point.name());
}

std::string_view state_class(Point point) {
    switch (point.kind()) {
    case Kind::lifetime:
        return "total";
    case Kind::daily:
        return "total_increasing";
    case Kind::gauge:
        return point.group() == Group::live ? "measurement" : "";
    default:
        return "";
    }
}

} // namespace

bool is_entity(const Sample& sample) {
    constexpr std::array<Point, 4> always{"ac_power", "energy_total", "energy_today", "state"};
    if (sample.point.group() == Group::status || std::ranges::count(device_facts, sample.point) != 0) {
        return false;
    }
    return sample.seen || std::ranges::count(always, sample.point) != 0;
}

std::string sensor_config(const Topics& topics, const Device& device, Point point, std::string_view version) {
    JsonWriter json;
    add_entity(json, topics, device, point, "sensor", version);
    json.add("value_template", value_template(point));
    if (const auto device_class = point.quantity().device_class; !device_class.empty()) {
        json.add("device_class", device_class);
    }
    if (const auto name = state_class(point); !name.empty()) {
        json.add("state_class", name);
    }
    if (point.kind() == Kind::choice) {
        json.array("options");
        for (const auto word : choices_of(point)) {
            json.add(word);
        }
        json.end();
    }
    const Rank rank = rank_of(device, point);
    if (rank != Rank::main) {
        json.add("entity_category", "diagnostic");
    }
    if (rank == Rank::extra) {
        json.add("enabled_by_default", false);
    }
    return json.finish();
}

std::string limit_config(const Topics& topics, const Device& device, Point point, std::string_view version) {
    const auto most = device.limit() ? Decimal{100} : device.highest_export_limit();
    if (!most) {
        return "";
    }
    JsonWriter json;
    add_entity(json, topics, device, point, "number", version);
    json.add("value_template", value_template(point))
        .add("command_topic", topics.of(device, fmt::format("set/{}", point.name())));
    return json.add("min", 0).add("max", Value{*most}).add("step", 1).add("mode", "box").finish();
}

} // namespace mapping
