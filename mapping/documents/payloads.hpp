// The image as JSON and plain text, for MQTT, HTTP and the command line.
#pragma once

#include "mapping/control/outcome.hpp"
#include "mapping/core/event.hpp"
#include "mapping/documents/json_writer.hpp"
#include "mapping/image/device.hpp"

namespace mapping {

inline constexpr std::array published_groups{Group::live, Group::info, Group::settings, Group::logs};

/// One stored sample of a device, or with an empty serial number of the plant.
struct HistorySample {
    std::int64_t id = 0; ///< rises with every sample stored
    WallTime time;
    std::string serial;
    std::optional<Decimal> ac_power;
    std::optional<Decimal> energy_today;
    std::optional<Decimal> energy_total;
    std::optional<Decimal> energy_imported{};
    std::optional<Decimal> energy_exported{};
    std::optional<Decimal> grid_power{};
    std::optional<Decimal> load_power{};
};

struct HistoryField {
    Point point;
    std::optional<Decimal> HistorySample::* member;
    bool metered = false; ///< a plant without a meter has no such key or column
};

/// In the order of the columns, in the store and in CSV.
inline constexpr auto history_fields = std::to_array<HistoryField>({
    {"ac_power", &HistorySample::ac_power},
    {"energy_today", &HistorySample::energy_today},
    {"energy_total", &HistorySample::energy_total},
    {"energy_imported", &HistorySample::energy_imported, true},
    {"energy_exported", &HistorySample::energy_exported, true},
    {"grid_power", &HistorySample::grid_power, true},
    {"load_power", &HistorySample::load_power, true},
});

HistorySample sample_of(const Device& device, WallTime time);

bool has_group(const Device& device, Group group);
/// Adds the group's points to the open object.
void add_points(JsonWriter& json, const Device& device, Group group);
/// A flat object of the group's points and `time`.
std::string group_payload(const Device& device, Group group, WallTime now);
/// The value alone. Unknown is "null", since an empty retained message would delete the topic.
std::string point_payload(const Value& value);
std::string report_payload(const Report& report, WallTime now);
std::string event_payload(const Event& event);
std::string problem_payload(const Device& device);
/// Adds the sample to the open object.
void add_sample(JsonWriter& json, const HistorySample& sample);
std::string history_payload(const HistorySample& sample);
/// Adds everything about the device to the open object, with each point's quality and age.
void add_device(JsonWriter& json, const Device& device, Instant now);

} // namespace mapping
