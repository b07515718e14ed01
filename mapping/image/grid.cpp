#include "mapping/image/grid.hpp"

#include <algorithm>

namespace mapping {

std::vector<const Member*> answering_grid_meters(const Members& members) {
    std::vector<const Member*> meters;
    for (const auto& [serial, member] : members) {
        if (member.meters_grid() && member.device().number("ac_power")) {
            meters.push_back(&member);
        }
    }
    return meters;
}

bool Grid::is_measured(const Members& members) const {
    return settings_->told ||
           std::ranges::any_of(members, [](const auto& entry) { return entry.second.meters_grid(); });
}

std::optional<GridReading> Grid::reading(const Members& members, Instant now) const {
    if (told_ && settings_->told) {
        return now - told_->time <= settings_->stale_after.value_or(GridSettings::shortest_usual_life) ? told_
                                                                                                       : std::nullopt;
    }
    const auto meters = answering_grid_meters(members);
    if (meters.size() != 1) {
        return std::nullopt;
    }
    const Device& meter = meters.front()->device();
    const Sample& power = *meter.find("ac_power");
    if (now - power.time > meters.front()->power_life()) {
        return std::nullopt;
    }
    return GridReading{number_in(power.value).value_or(Decimal{}), power.time, &meter};
}

} // namespace mapping
