// Other ways to limit export, each on a house's first inverter. The published ones are written from their descriptions,
// with their default settings, and aim at the house's export limit.
#pragma once

#include "tests/support/export_site.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

namespace tests::house {

inline double whole_percent(const House& house, double watts) {
    return std::floor(std::clamp(watts / house.inverters.front().rated, 0.0, 1.0) * 100);
}

/// It knows the load at once, and its commands take no time and are never lost. The inverter is as slow as ever.
inline std::function<void()> ideal_law(House& house) {
    return [&house] {
        Inverter& inverter = house.inverters.front();
        inverter.coming.emplace_back(house.now + inverter.dead_time,
                                     100 * (house.load(house.seconds()) + house.export_limit) / inverter.rated);
    };
}

/// OpenDTU-OnBattery: measured output plus the error. It waits for the answer, then for newer data from the inverter,
/// then for a meter reading 2 s newer still; for a lost answer, 30 s.
inline std::function<void()> opendtu_law(House& house) {
    struct State {
        Instant answered{};
        std::optional<Instant> fresh_output;
        Instant next{};
        double sent = -1;
    };
    return [&house, state = std::make_shared<State>()] {
        const auto& output = house.inverters.front().reading;
        if (!state->fresh_output && output && output->time > state->answered) {
            state->fresh_output = output->time;
        }
        if (!output || !state->fresh_output || !house.grid || house.grid->time < *state->fresh_output + 2s ||
            house.now < state->next) {
            return;
        }
        state->next = house.now + 500ms;
        const double percent = whole_percent(house, output->value + house.grid->value + house.export_limit);
        if (percent != state->sent) {
            *state = {.answered = house.now + 30s, .fresh_output = {}};
            house.command(0, percent, {}, [&house, state, percent](mapping::Result result, double) {
                const bool acknowledged = result == mapping::Result::applied;
                state->answered = acknowledged ? house.now : state->answered;
                state->sent = acknowledged ? percent : -1;
            });
        }
    };
}

/// HoymilesZeroExport: the last limit plus the error every 20 s, with a dead band of 25 W, large cuts a fifth smaller,
/// a floor of 5%, and straight to 100% on import.
inline std::function<void()> hoymiles_law(House& house) {
    struct State {
        double watts;
        Instant next{};
        bool acknowledged = true;
    };
    const double rated = house.inverters.front().rated;
    return [&house, rated, state = std::make_shared<State>(rated)] {
        const auto& output = house.inverters.front().reading;
        if (house.now.time_since_epoch() % 1s != 0s || !house.grid || !output) {
            return;
        }
        const double error = house.grid->value + house.export_limit;
        double watts = state->watts;
        if (house.grid->value > 0 && watts < rated) {
            watts = rated;
        } else if (house.now < state->next) {
            return;
        } else if (std::abs(error) > 25) {
            const double from = watts >= rated && error < 0 ? output->value : watts;
            watts = std::clamp(from + (error < -0.2 * rated ? 0.8 : 1) * error, 0.05 * rated, rated);
        }
        state->next = house.now + 20s;
        if (std::exchange(state->watts, watts) != watts || !state->acknowledged) {
            house.command(0, whole_percent(house, watts), {}, [&house, state](mapping::Result result, double) {
                const bool acknowledged = result == mapping::Result::applied;
                state->acknowledged = acknowledged;
                state->next = acknowledged ? state->next : house.now + 9s;
            });
        }
    };
}

} // namespace tests::house
