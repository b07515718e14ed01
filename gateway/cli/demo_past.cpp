#include "gateway/cli/demo_past.hpp"

#include "gateway/store/store.hpp"

#include <cmath>
#include <numbers>
#include <random>

namespace gateway::cli {
namespace {

using namespace std::chrono_literals;
using mapping::Decimal;

constexpr int smoothing_steps = 97;

Decimal decimal_of(double value, int decimals) { return Decimal::from_double(value, decimals).value_or(Decimal{}); }

mapping::DayEntries past_days(mapping::Day today) {
    std::minstd_rand weather{1}; // NOLINT(cert-msc32-c,cert-msc51-cpp): the same past on every run
    mapping::DayEntries days;
    const std::chrono::year year = std::chrono::year_month_day{today}.year();
    for (mapping::Day day{(year - std::chrono::years{2}) / 1 / 1}; day < today; ++day) {
        // The simulated sun is always a summer's.
        const double season =
            0.62 + 0.38 * std::cos(2 * std::numbers::pi * static_cast<double>((today - day).count()) / 365);
        const double full_hours = 6.2 * season * std::min(0.25 + static_cast<double>(weather() % 100) / 90, 1.0);
        for (const DemoInverter& inverter : demo_inverters) {
            const mapping::DayEntry entry{decimal_of(inverter.rated_watts / 1000 * full_hours, 1)};
            days[{std::string{inverter.serial}, day}].add(entry);
            days[{"", day}].add(entry);
        }
    }
    return days;
}

/// With no counters, since the simulated inverters have their own.
Samples past_hours(const protocols::Sky& sky, const Now& now) {
    protocols::Sky earlier = sky;
    earlier.speed = 1;
    Samples samples;
    for (Duration ago = sky.time_of_day; ago >= 1min; ago -= 1min) {
        const Instant time = sky.start - ago;
        const auto add = [&](std::string_view serial, Decimal watts) -> mapping::HistorySample& {
            return samples.emplace_back(
                mapping::HistorySample{0, now.wall_at(time), std::string{serial}, watts, {}, {}});
        };
        Decimal production;
        for (const DemoInverter& inverter : demo_inverters) {
            const Decimal made = decimal_of(inverter.rated_watts * protocols::peak_share * earlier.sun(time), 0);
            production = production + *add(inverter.serial, made).ac_power;
        }
        // The simulated house switches faster than a day's chart can show.
        double watts = 0;
        for (int step = 0; step < smoothing_steps; ++step) {
            watts += protocols::house_watts(earlier.hours(time + 10s * step)) / smoothing_steps;
        }
        const Decimal load = decimal_of(watts, 0);
        add("mains", load - production);
        mapping::HistorySample& plant = add("", production);
        plant.load_power = load;
        plant.grid_power = load - production;
    }
    return samples;
}

} // namespace

void invent_past(const std::filesystem::path& state_dir, const protocols::Sky& sky) {
    const Now now = clock_now();
    {
        Store store{state_dir};
        store.add(past_hours(sky, now), HistoryConfig{});
        store.commit();
    }
    Database database{state_file(state_dir), Database::Mode::existing};
    database.execute("BEGIN");
    add_days(database, past_days(local_day(now.wall)));
    database.execute("COMMIT");
}

} // namespace gateway::cli
