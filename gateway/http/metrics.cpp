#include "gateway/http/metrics.hpp"

#include "gateway/version.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace gateway {
namespace {

using mapping::Decimal;
using mapping::Point;
using Labels = std::initializer_list<std::pair<std::string_view, std::string_view>>;

/// A metric's heading, written only if a sample follows.
class Family {
public:
    Family(std::string& text, std::string_view name, std::string help)
        : text_(text), name_("pvgate_" + std::string{name}), help_(std::move(help)) {}

    template <class Number> void add(Labels labels, const Number& value) {
        if (!help_.empty()) {
            text_ += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, std::exchange(help_, {}),
                                 name_.ends_with("_total") ? "counter" : "gauge");
        }
        text_ += name_;
        for (const auto& label : labels) {
            text_.append(&label == labels.begin() ? "{" : ",").append(label.first).append("=\"");
            for (const char c : label.second) {
                if (c == '"' || c == '\\') {
                    text_ += '\\';
                }
                text_ += c;
            }
            text_ += '"';
        }
        text_.append(labels.size() != 0 ? "} " : " ").append(fmt::to_string(value)).push_back('\n');
    }

private:
    std::string& text_;
    std::string name_;
    std::string help_;
};

struct BaseUnit {
    std::string_view unit;
    std::string_view suffix;
    Decimal factor{1};
};

constexpr auto base_units = std::to_array<BaseUnit>({
    {"W", "_watts"},
    {"A", "_amperes"},
    {"V", "_volts"},
    {"Hz", "_hertz"},
    {"°C", "_celsius"},
    {"var", "_var"},
    {"Ω", "_ohms"},
    {"%", "_ratio", Decimal{1, 2}},
    {"s", "_seconds"},
    {"h", "_seconds", Decimal{3600}},
    {"kWh", "_joules", Decimal{3'600'000}},
    {"W/m²", "_watts_per_square_meter"},
    {"Wh/m²", "_joules_per_square_meter", Decimal{3600}},
});

std::string metric_name(Point point, const BaseUnit& unit) {
    std::string name{point.name()};
    const bool tally = point.group() == mapping::Group::status && point.kind() == mapping::Kind::code;
    const bool counter = point.kind() == mapping::Kind::lifetime || tally;
    // Prometheus reserves these words for types and units.
    constexpr auto words = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{"_total", ""}, {"_hours", "_time"}, {"_count", "_number"}, {"_bits", "_flags"}});
    for (const auto& [word, other] : words) {
        if (const auto at = name.find(word); at != std::string::npos) {
            name.replace(at, word.size(), other);
        }
    }
    return fmt::format("{}{}{}", name, unit.suffix, counter ? "_total" : "");
}

void add_point(Family& family, Point point, const BaseUnit& unit, const mapping::Device& device) {
    if (!device.has(point)) {
        return;
    }
    const auto serial = device.text("serial");
    if (point.kind() == mapping::Kind::choice) {
        const auto current = device.text(point);
        for (const auto word : choices_of(point)) {
            family.add({{"serial", serial}, {point.name(), word}}, word == current ? 1 : 0);
        }
    } else if (const auto* names = std::get_if<mapping::Names>(&device.value(point))) {
        family.add({{"serial", serial}}, names->size());
    } else if (const auto number = device.number(point)) {
        // A lifetime in joules is beyond a Decimal, and whole anyway.
        const bool large = unit.factor > Decimal{1};
        family.add({{"serial", serial}}, large ? fmt::format("{:.0f}", number->to_double() * unit.factor.to_double())
                                               : (*number * unit.factor).str());
    }
}

void add_buses(std::string& text, const Status& status) {
    Family up{text, "bus_up", "Whether the bus's port is open."};
    for (const BusStatus& bus : status.buses) {
        up.add({{"bus", bus.config->name}}, bus.failure.empty() ? 1 : 0);
    }
    using protocols::Traffic;
    constexpr auto counts = std::to_array<std::pair<std::string_view, std::uint64_t Traffic::*>>(
        {{"requests", &Traffic::requests}, {"replies", &Traffic::replies}, {"timeouts", &Traffic::timeouts}});
    for (const auto& [name, member] : counts) {
        Family family{text, fmt::format("bus_{}_total", name), fmt::format("The {} on the bus.", name)};
        for (const BusStatus& bus : status.buses) {
            family.add({{"bus", bus.config->name}}, bus.traffic->*member);
        }
    }
    Family rejected{text, "bus_rejected_total", "What was dropped: noise in bytes, the rest in frames."};
    for (const BusStatus& bus : status.buses) {
        for (std::size_t i = 0; i < protocols::rejection_names.size(); ++i) {
            rejected.add({{"bus", bus.config->name}, {"reason", protocols::rejection_names.at(i)}},
                         bus.traffic->rejected.at(i));
        }
    }
}

void add_serial_slaves(std::string& text, const Status& status) {
    Family up{text, "modbus_serial_up", "Whether the RTU slave's port is open."};
    for (const SerialSlaveStatus& slave : status.serial_slaves) {
        up.add({{"port", slave.port}}, slave.failure.empty() ? 1 : 0);
    }
    Family requests{text, "modbus_serial_requests_total", "The requests that the RTU slave has answered."};
    for (const SerialSlaveStatus& slave : status.serial_slaves) {
        requests.add({{"port", slave.port}}, slave.requests);
    }
}

void add_identities(std::string& text, const mapping::Image& image, mapping::DeviceKind kind) {
    Family info{text, fmt::format("{}_info", name_of(kind)), fmt::format("The {}'s identity.", name_of(kind))};
    for (const auto& [serial, member] : image.members()) {
        if (const mapping::Device& device = member.device(); device.kind() == kind) {
            info.add({{"serial", serial},
                      {"name", device.text("name")},
                      {"model", device.text("model")},
                      {"protocol", device.text("protocol")},
                      {"bus", device.text("bus")},
                      {"unit", std::to_string(device.unit())}},
                     1);
        }
    }
}

} // namespace

std::string gateway_metrics(const Status& status, const mapping::Image& image) {
    std::string text;
    Family{text, "build_info", "The gateway's name and version."}.add({{"name", image.name()}, {"version", version}},
                                                                      1);
    Family{text, "uptime_seconds", "The time since the start."}.add({}, mapping::whole_seconds(status.uptime));
    Family{text, "store_up", "Whether state can be saved."}.add({}, status.store_failure.empty() ? 1 : 0);
    Family{text, "modbus_clients", "Open Modbus connections."}.add({}, status.modbus_clients.size());
    Family{text, "modbus_requests_total", "Modbus requests."}.add({}, status.modbus_requests);
    if (status.broker) {
        Family{text, "mqtt_up", "Whether the broker is connected."}.add({}, status.broker->connected ? 1 : 0);
        Family{text, "mqtt_published_total", "Messages that the broker has taken."}.add({}, status.broker->published);
    }
    add_buses(text, status);
    add_serial_slaves(text, status);
    for (const mapping::DeviceKind kind : mapping::device_kinds) {
        add_identities(text, image, kind);
    }
    return text;
}

std::string point_metrics(Point point, const mapping::Image& image) {
    std::string text;
    if (point.group() == mapping::Group::logs) {
        return text;
    }
    const auto* found = std::ranges::find(base_units, point.quantity().unit, &BaseUnit::unit);
    const BaseUnit unit = found != base_units.end() ? *found : BaseUnit{};
    const std::string name = metric_name(point, unit);
    // Other kinds and the plant have names of their own, so that a sum over the inverters is their production.
    for (const mapping::DeviceKind kind : mapping::device_kinds) {
        const bool plain = kind == mapping::DeviceKind::inverter;
        Family each{text, plain ? name : fmt::format("{}_{}", name_of(kind), name), point.title() + "."};
        for (const auto& [serial, member] : image.members()) {
            if (member.device().kind() == kind) {
                add_point(each, point, unit, member.device());
            }
        }
    }
    Family plant{text, "plant_" + name, point.title() + ", for the whole plant."};
    add_point(plant, point, unit, image.plant());
    return text;
}

} // namespace gateway
