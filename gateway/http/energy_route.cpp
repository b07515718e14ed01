#include "gateway/http/energy_route.hpp"

#include "gateway/http/query.hpp"
#include "mapping/documents/table.hpp"

namespace gateway {
namespace {

using mapping::Period;
using Sums = std::vector<mapping::PeriodEnergy>;

/// In the order of `mapping::booked_counters`.
constexpr std::array<std::string_view, 3> energy_keys{"energy", "energy_imported", "energy_exported"};

Field date_into(mapping::Day& day, mapping::Day (*end)(mapping::Day, Period)) {
    return [&day, end](const std::string& value) {
        const auto date = mapping::parse_date(value);
        day = date ? end(date->first, date->second) : day;
        return date.has_value();
    };
}

Field period_into(Period& period) {
    return [&period](const std::string& value) {
        const auto* found = std::ranges::find(mapping::period_names, value);
        period = static_cast<Period>(found - mapping::period_names.begin());
        return found != mapping::period_names.end();
    };
}

/// A meter's counters, or an inverter's. The days say which, since the device may have been forgotten.
std::vector<std::size_t> columns_of(const Sums& sums, bool meter) {
    const bool metered = std::ranges::any_of(sums, [](const auto& sum) { return sum.energy[1] || sum.energy[2]; });
    return meter || metered ? std::vector<std::size_t>{1, 2} : std::vector<std::size_t>{0};
}

std::string energy_csv(const Sums& sums, const EnergyQuery& query, std::span<const std::size_t> columns) {
    mapping::Table table{{"date", "serial"}};
    for (const std::size_t column : columns) {
        table.front().emplace_back(energy_keys.at(column));
    }
    table.front().emplace_back("partial");
    for (const auto& [first, energy, partial] : sums) {
        auto& row =
            table.emplace_back(mapping::Row{date_text(first, query.period), mapping::serial_or_plant(query.serial)});
        for (const std::size_t column : columns) {
            row.push_back(mapping::text_of(mapping::value_of(energy.at(column))));
        }
        row.emplace_back(partial ? "true" : "false");
    }
    return mapping::as_csv(table);
}

std::string energy_json(const Sums& sums, const EnergyQuery& query, std::span<const std::size_t> columns) {
    mapping::JsonWriter json;
    json.array();
    for (const auto& [first, energy, partial] : sums) {
        json.object().add("date", date_text(first, query.period));
        for (const std::size_t column : columns) {
            json.add(energy_keys.at(column), mapping::value_of(energy.at(column)));
        }
        json.add("partial", partial).end();
    }
    return json.finish() + "\n";
}

} // namespace

Response energy_response(Archive& archive, const mapping::Image& image, std::string_view query, bool csv) {
    EnergyQuery wanted;
    std::optional<std::string> serial;
    if (const auto mistake = read_query(query, {{"serial", serial_into(serial)},
                                                {"period", period_into(wanted.period)},
                                                {"from", date_into(wanted.from, mapping::first_day_of)},
                                                {"to", date_into(wanted.to, mapping::last_day_of)}})) {
        return {.status = 400,
                .body = *mistake +
                        "; use serial, period=day, month or year, and from and to as 2026, 2026-06 or 2026-06-21\n"};
    }
    wanted.serial = serial.value_or("");
    const mapping::Device* device = image.device(wanted.serial);
    const bool meter = device != nullptr && device->kind() == mapping::DeviceKind::meter;
    auto body = stored_body(archive, [wanted, meter, csv](Store& store) {
        const Sums sums = store.energy(wanted);
        return (csv ? energy_csv : energy_json)(sums, wanted, columns_of(sums, meter));
    });
    return {200, csv ? "text/csv; charset=utf-8" : "application/json", "", std::move(body),
            csv ? "pvgate-energy.csv" : ""};
}

} // namespace gateway
