#include "mapping/documents/payloads.hpp"

#include "mapping/core/text.hpp"

#include <algorithm>

namespace mapping {

bool has_group(const Device& device, Group group) {
    return std::ranges::any_of(device.samples(), [&](const Sample& sample) { return sample.point.group() == group; });
}

void add_points(JsonWriter& json, const Device& device, Group group) {
    for (const Sample& sample : device.samples()) {
        if (sample.point.group() == group) {
            json.add(sample.point.name(), sample.value);
        }
    }
}

std::string group_payload(const Device& device, Group group, WallTime now) {
    JsonWriter json;
    json.object().add("time", rfc3339(group == Group::live ? device.time() : now));
    add_points(json, device, group);
    if (group == Group::live) {
        json.add("name", device.value("name"));
    } else if (group == Group::info) {
        json.add("unit", device.unit() != 0 ? Value{Decimal{device.unit()}} : Value{});
    }
    return json.finish();
}

std::string point_payload(const Value& value) {
    if (!is_known(value)) {
        return "null";
    }
    const std::string text = text_of(value);
    return text.empty() ? "none" : readable(text);
}

std::string report_payload(const Report& report, WallTime now) {
    const auto number = Decimal::parse(report.value);
    return JsonWriter{}
        .object()
        .add("time", rfc3339(now))
        .add("point", report.point)
        .add("value", number ? Value{*number} : Value{report.value})
        .add("result", name_of(report.outcome.result))
        .add("reason", unless_empty(report.outcome.detail))
        .add("origin", report.origin)
        .finish();
}

std::string event_payload(const Event& event) {
    JsonWriter json;
    json.object().add("time", rfc3339(event.time)).add("serial", serial_or_plant(event.serial));
    return json.add("event", event.name).add("detail", event.detail).finish();
}

std::string problem_payload(const Device& device) {
    return JsonWriter{}
        .object()
        .add("problem", !device.problems().empty())
        .add("causes", Value{device.problems()})
        .finish();
}

HistorySample sample_of(const Device& device, WallTime time) {
    HistorySample sample{0, time, device.serial(), {}, {}, {}};
    for (const HistoryField& field : history_fields) {
        sample.*field.member = device.number(field.point);
    }
    return sample;
}

void add_sample(JsonWriter& json, const HistorySample& sample) {
    json.add("id", sample.id).add("time", rfc3339(sample.time));
    for (const auto& [point, member, metered] : history_fields) {
        if (!metered || sample.*member) {
            json.add(point.name(), value_of(sample.*member));
        }
    }
}

std::string history_payload(const HistorySample& sample) {
    JsonWriter json;
    add_sample(json.object(), sample);
    return json.finish();
}

void add_device(JsonWriter& json, const Device& device, Instant now) {
    json.add("serial", device.value("serial")).add("name", device.value("name")).add("unit", device.unit());
    json.add("link", name_of(device.link())).add("time", rfc3339(device.time()));
    json.add("problems", Value{device.problems()}).object("points");
    for (const Sample& sample : device.samples()) {
        json.object(sample.point.name()).add("value", sample.value).add("quality", name_of(sample.quality));
        json.add("age", is_known(sample.value) ? Value{Decimal{whole_seconds(now - sample.time)}} : Value{}).end();
    }
    json.end();
}

} // namespace mapping
