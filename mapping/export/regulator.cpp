#include "mapping/export/regulator.hpp"

#include "mapping/export/sharing.hpp"

#include <algorithm>

namespace mapping {
namespace {

using namespace std::chrono_literals;
using Allowance = Regulation::Allowance;

/// A reading of the grid may be of a moment this long before the previous one arrived.
constexpr Duration meter_delay = 3s;
constexpr Duration longest_gap = 20s;
/// A change that is not urgent waits for readings of the output that bear it out.
constexpr Duration confirmation = 3s;
/// A load that is on for less than this is gone before following it pays.
constexpr Duration short_pulse = 7s;
constexpr Duration pulse_memory = 30s;
/// Shares of the rated power: an excess and a room that are no mere noise of the load, and the height of a pulse.
constexpr double plain_excess = 0.004;
constexpr double plain_room = 0.03;
constexpr double pulse_share = 0.1;
/// In percent.
constexpr double finest_raise = 0.5;

/// The inverters that follow their limits, taken together.
struct Fleet {
    std::vector<Track*> tracks;
    double rated = 0;
    double ceiling = 0;
    double step = 0; ///< the coarsest, in watts
    double others = 0;
    bool held = false;
};

Fleet fleet_of(Regulation& state, const Site& site) {
    const std::size_t left = std::erase_if(state.inverters, [&](const auto& entry) {
        return std::ranges::count(site.inverters, entry.first, &Steered::serial) == 0;
    });
    bool changed = left > 0;
    Fleet fleet{.tracks = {}, .others = site.others};
    for (const Steered& inverter : site.inverters) {
        const auto [entry, fresh] = state.inverters.try_emplace(inverter.serial, inverter);
        Track& track = entry->second;
        const bool was_deaf = track.deaf();
        track.observe(inverter, site.now);
        changed = changed || fresh || track.deaf() != was_deaf;
        if (track.deaf()) {
            track.allow(0, site.now);
            fleet.others += track.output();
            continue;
        }
        fleet.tracks.push_back(&track);
        fleet.rated += track.rated();
        fleet.step = std::max(fleet.step, std::max(inverter.step, finest_raise) * track.rated() / 100);
        fleet.ceiling += track.ceiling();
        fleet.held = fleet.held || track.held();
    }
    if (changed) {
        state.allowances.clear();
        state.meter.start_afresh();
    }
    return fleet;
}

/// What has held throughout the last `time`: at least `low` was allowed, and at most `high`.
Span throughout(const std::deque<Allowance>& allowances, Duration time) {
    Span all = allowances.back().watts;
    for (const Allowance& one : allowances) {
        if (one.time >= allowances.back().time - time) {
            all = {std::min(all.low, one.watts.low), std::max(all.high, one.watts.high)};
        }
    }
    return all;
}

/// Whether a load has come and gone among these.
bool shows_a_pulse(const std::deque<Allowance>& allowances, double height) {
    double before = allowances.front().watts.high;
    return std::ranges::any_of(allowances, [&](const Allowance& one) {
        before = std::min(before, one.watts.high);
        return one.watts.low > std::max(before, allowances.back().watts.high) + height;
    });
}

void take_reading(Regulation& state, const Site& site, const Fleet& fleet, const Watts& grid, double safe) {
    auto& allowances = state.allowances;
    const Instant previous = allowances.empty() ? grid.time : std::max(allowances.back().time, grid.time - longest_gap);
    Span output;
    for (const Track* track : fleet.tracks) {
        const Span own = track->output_during(previous - meter_delay, grid.time);
        output = {output.low + own.low, output.high + own.high};
    }
    state.meter.observe({grid, output, fleet.rated, safe, fleet.others});
    // A meter that shows no export can only keep the site at a little import.
    const double room = grid.value + (state.meter.one_way() ? -plain_excess * fleet.rated : site.export_limit);
    allowances.push_back({grid.time, {output.low + room, output.high + room}});
    std::erase_if(allowances, [&](const Allowance& one) { return one.time < grid.time - short_pulse; });
    if (shows_a_pulse(allowances, pulse_share * fleet.rated)) {
        state.last_short_pulse = grid.time;
    }
}

/// The ends between which the inverters' ceiling is left alone.
Span bounds_by_meter(const Regulation& state, const Site& site, const Fleet& fleet) {
    const bool over = site.grid && -site.grid->value > site.export_limit + plain_excess * fleet.rated;
    const bool pulsing = site.now - state.last_short_pulse < pulse_memory;
    const bool wanting = fleet.held && state.allowances.back().watts.low > fleet.ceiling + plain_room * fleet.rated;
    const Duration before_raise = pulsing ? short_pulse : wanting ? Duration{} : confirmation;
    return {state.meter.may_raise() ? throughout(state.allowances, before_raise).low : 0,
            throughout(state.allowances, over ? Duration{} : confirmation).high};
}

} // namespace

Regulation regulate(Regulation state, const Site& site) {
    const Fleet fleet = fleet_of(state, site);
    const double safe = std::max(site.export_limit - fleet.others, 0.0);
    const bool informed =
        site.grid && !fleet.tracks.empty() &&
        std::ranges::all_of(site.inverters, [](const Steered& inverter) { return inverter.output.has_value(); });
    if (!informed) {
        state.allowances.clear();
    } else if (state.allowances.empty() || site.grid->time > state.allowances.back().time) {
        take_reading(state, site, fleet, *site.grid, safe);
    }
    state.by_meter = informed && state.meter.trusted();

    const Span bounds = state.by_meter ? bounds_by_meter(state, site, fleet) : Span{safe, safe};
    double total = fleet.ceiling;
    if (total > bounds.high || total + fleet.step <= bounds.low) {
        total = std::min(std::max(total, bounds.low), bounds.high);
    }
    total = state.meter.one_way() ? std::max(total, safe) : total;
    if (total != fleet.ceiling || is_lopsided(fleet.tracks)) {
        share_out(total, fleet.tracks, site.now);
    }
    return state;
}

} // namespace mapping
