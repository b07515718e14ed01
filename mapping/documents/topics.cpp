#include "mapping/documents/topics.hpp"

#include "mapping/documents/discovery.hpp"
#include "mapping/documents/payloads.hpp"

#include <algorithm>
#include <cctype>
#include <fmt/compile.h>

namespace mapping {

std::string topic_level(std::string_view serial) {
    std::string level;
    for (const char c : serial) {
        const auto byte = static_cast<unsigned char>(c);
        const bool reserved = level.empty() && (serial == "plant" || serial == "status");
        if ((std::isalnum(byte) != 0 || c == '-') && !reserved) {
            level += c;
        } else {
            level += fmt::format("_{:02X}", byte);
        }
    }
    return level;
}

std::string Topics::of(std::string_view serial, std::string_view leaf) const {
    return fmt::format(FMT_COMPILE("{}/{}/{}/{}"), prefix, gateway, serial_or_plant(topic_level(serial)), leaf);
}

std::string Topics::point(const Device& device, Point point) const { return of(device, "point/").append(point.name()); }

std::string Topics::node(std::string_view serial) const {
    return fmt::format("pvgate_{}_{}", gateway, serial_or_plant(topic_level(serial)));
}

std::string Topics::config(const Device& device, std::string_view platform, std::string_view entity) const {
    return fmt::format("{}/{}/{}/{}/config", discovery_prefix, platform, node(device.serial()), entity);
}

std::vector<std::string> Topics::retained(const Device& device, Point one) const {
    std::vector<std::string> topics;
    if (per_point && one.group() != Group::status) {
        topics.push_back(point(device, one));
    }
    // Announced or not: an earlier run may have seen a value that this one has not.
    if (!discovery_prefix.empty() && is_entity({.point = one, .seen = true})) {
        topics.push_back(config(device, "sensor", one.name()));
    }
    if (!discovery_prefix.empty() && std::ranges::count(settable_points, one) != 0) {
        topics.push_back(config(device, "number", one.name()));
    }
    return topics;
}

std::vector<std::string> Topics::retained(const Device& device) const {
    std::vector<std::string> topics{of(device, "availability"), of(device, "problem")};
    if (!discovery_prefix.empty()) {
        topics.push_back(config(device, "binary_sensor", "problem"));
        topics.push_back(config(device, "event", "events"));
    }
    for (const Group group : published_groups) {
        topics.push_back(of(device, name_of(group)));
    }
    for (const Sample& sample : device.samples()) {
        std::ranges::move(retained(device, sample.point), std::back_inserter(topics));
    }
    return topics;
}

} // namespace mapping
