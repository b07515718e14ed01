#include "mapping/documents/discovery.hpp"

#include "mapping/core/event.hpp"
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

void add_device(JsonWriter& json, const Topics& topics, const Device& device, const Origin& origin) {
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
    if (!origin.page.empty()) {
        json.add("configuration_url", origin.page);
    }
    json.end();
}

struct Entity {
    std::string_view platform;
    std::string_view key; ///< in its ids
    std::string title;
    std::string_view leaf; ///< of its topic
    bool follows_link = false;
};

void add_entity(JsonWriter& json, const Topics& topics, const Device& device, const Entity& entity,
                const Origin& origin) {
    const std::string owner = device.is_plant() ? "plant" : device.serial();
    json.object().add("name", entity.title);
    json.add("unique_id", fmt::format("{}_{}{}", topics.node(device.serial()), entity.key,
                                      entity.platform == "number" ? "_control" : ""));
    json.add("default_entity_id",
             fmt::format("{}.{}", entity.platform, slug(fmt::format("{} {} {}", topics.gateway, owner, entity.key))));
    json.add("state_topic", topics.of(device, entity.leaf));
    // The Energy dashboard objects to a counter that goes unavailable, and a kept value is as true as a fresh one.
    json.array("availability").object().add("topic", topics.status()).end();
    if (entity.follows_link) {
        json.object().add("topic", topics.of(device, "availability")).end();
    }
    json.end().add("availability_mode", "all");
    add_device(json, topics, device, origin);
    json.object("origin").add("name", "pvgate").add("sw_version", origin.version).end();
}

/// For the points whose device class brings none. The first beginning that fits counts.
std::string_view icon_of(Point point) {
    constexpr auto icons = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"link", "mdi:connection"},
        {"state", "mdi:solar-power-variant"},
        {"inverters_lost", "mdi:lan-disconnect"},
        {"inverters", "mdi:counter"},
        {"power_complete", "mdi:check-all"},
        {"power_limit", "mdi:speedometer"},
        {"relative_power", "mdi:gauge"},
        {"fault", "mdi:alert-circle-outline"},
        {"event", "mdi:history"},
        {"mode", "mdi:state-machine"},
        {"irradiation", "mdi:white-balance-sunny"},
        {"insulation", "mdi:omega"},
        {"grid", "mdi:transmission-tower"},
        {"clock", "mdi:clock-outline"},
    });
    if (!point.quantity().device_class.empty() && point.kind() != Kind::choice) {
        return "";
    }
    const auto* found =
        std::ranges::find_if(icons, [&](const auto& icon) { return point.name().starts_with(icon.first); });
    if (found != icons.end()) {
        return found->second;
    }
    return point.group() == Group::settings ? "mdi:tune" : "mdi:information-outline";
}

/// The decimals that a dashboard shows. The value keeps all of its own.
int precision_of(Point point) {
    const Quantity& quantity = point.quantity();
    if (quantity.unit == "W" || quantity.unit == "VA") {
        return 0;
    }
    return std::min(quantity.decimals, point.kind() == Kind::lifetime || quantity.unit == "%" ? 1 : 2);
}

std::string value_template(Point point) {
    if (point.kind() == Kind::list) {
        return fmt::format(
            "{{{{ None if value_json.{0} is none else (value_json.{0} | join(', ') or 'none')[:255] }}}}",
            point.name());
    }
    return fmt::format("{{{{ value_json.{} }}}}", point.name());
}

void add_point(JsonWriter& json, Point point) {
    json.add("value_template", value_template(point));
    for (const auto& [key, text] :
         {std::pair{"unit_of_measurement", point.quantity().unit}, {"icon", icon_of(point)}}) {
        if (!text.empty()) {
            json.add(key, text);
        }
    }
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

bool is_twin(Point point) {
    constexpr std::array<Point, 7> own{"inverters",  "inverters_online", "inverters_lost", "power_complete",
                                       "grid_power", "load_power",       "export_limit"};
    return std::ranges::count(own, point) == 0;
}

std::string sensor_config(const Topics& topics, const Device& device, Point point, const Origin& origin) {
    JsonWriter json;
    add_entity(json, topics, device,
               {"sensor", point.name(), point.title(), name_of(point.group()), follows_link(point)}, origin);
    add_point(json, point);
    if (point.kind() == Kind::gauge || point.is_counter()) {
        json.add("suggested_display_precision", precision_of(point));
    }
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

std::string problem_config(const Topics& topics, const Device& device, const Origin& origin) {
    JsonWriter json;
    add_entity(json, topics, device, {"binary_sensor", "problem", "Problem", "problem"}, origin);
    json.add("device_class", "problem").add("value_template", "{{ 'ON' if value_json.problem else 'OFF' }}");
    json.add("json_attributes_topic", topics.of(device, "problem"));
    return json.add("json_attributes_template", "{{ {'causes': value_json.causes} | to_json }}").finish();
}

std::string event_config(const Topics& topics, const Device& device, const Origin& origin) {
    JsonWriter json;
    // The point `event` is the last entry in a Danfoss inverter's own log.
    add_entity(json, topics, device, {"event", "events", "Events", "event"}, origin);
    json.add("icon", "mdi:bell-outline").add("event_types", Value{Names{event_names.begin(), event_names.end()}});
    return json
        .add("value_template", "{{ {'event_type': value_json.event, 'serial': value_json.serial, 'detail': "
                               "value_json.detail} | to_json }}")
        .finish();
}

std::string limit_config(const Topics& topics, const Device& device, Point point, const Origin& origin) {
    const auto most = device.limit() ? no_limit : device.highest_export_limit();
    if (!most) {
        return "";
    }
    JsonWriter json;
    add_entity(json, topics, device,
               {"number", point.name(), "Set " + lower(point.title()), name_of(point.group()), !device.is_plant()},
               origin);
    add_point(json, point);
    json.add("command_topic", topics.of(device, fmt::format("set/{}", point.name())));
    return json.add("min", 0).add("max", Value{*most}).add("step", 1).add("mode", "box").finish();
}

} // namespace mapping
