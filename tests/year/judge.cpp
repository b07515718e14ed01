#include "tests/year/judge.hpp"

#include <cmath>
#include <fmt/format.h>
#include <utility>

namespace tests {
namespace {

using namespace mapping;
using namespace std::chrono_literals;
using Output = protocols::Generator::Output;

/// The coarsest step of any model's energy of today, in kWh, and a little more.
constexpr double energy_step = 0.11;
/// The judge and the simulators add up the same power in different steps of time.
constexpr double summing_error = 2e-4;

/// So long after a start, nothing may be left asleep or behind. That is five readings, of which noise may take some.
constexpr Duration catching_up = 75min;

struct Range {
    double lowest;
    double highest;
};

Range around(double value, double margin) { return {value - margin, value + margin}; }

double total_margin(const Installed& installed, const Output& truth) {
    return installed.total_step + 0.01 + summing_error * (truth.total_wh / 1000 - installed.kilowatt_hours);
}

/// What is made between two readings, with one of them missed.
double most_behind(const Installed& installed) { return installed.rated_watts / 1000 * 0.6; }

/// What a point that has just been read can truly be.
std::optional<Range> possible(Point point, const Installed& installed, const Output& truth) {
    // A cloud moves on while the values of one pass are read.
    const double watts = 0.05 * installed.rated_watts;
    const auto unit = point.quantity().unit;
    if (point == Point{"ac_power"}) {
        return around(truth.watts, watts);
    }
    if (point == Point{"energy_total"}) {
        return Range{installed.kilowatt_hours - installed.total_step - 0.01,
                     truth.total_wh / 1000 + total_margin(installed, truth)};
    }
    if (point == Point{"energy_today"}) {
        return Range{0, truth.today_wh / 1000 + energy_step};
    }
    if (point == Point{"temperature"}) {
        return around(truth.celsius, 1.5);
    }
    if (point == Point{"ac_voltage_l1"}) {
        return around(truth.grid_volts, 1.5);
    }
    if (point == Point{"ac_frequency"}) {
        return around(50, 0.05);
    }
    if (point == Point{"peak_power_today"}) {
        return Range{0, installed.rated_watts};
    }
    if (unit == "W") {
        // A pass of twenty requests takes longer still.
        return Range{0, truth.pv_watts + 1.5 * watts};
    }
    if (unit == "A") {
        // Some read high at low load.
        return Range{0, installed.rated_watts / 230 + 0.4};
    }
    if (unit == "V") {
        return Range{0, 620};
    }
    if (unit == "°C") {
        return Range{0, 50};
    }
    return unit == "kWh" ? std::optional{Range{0, truth.total_wh / 1000 + total_margin(installed, truth)}}
                         : std::nullopt;
}

double number_of(const Device& device, Point point) { return device.number(point).value_or(Decimal{-1}).to_double(); }

} // namespace

Judge::Judge(const protocols::Sky& sky, const std::vector<Installed>& inverters, const Glitches& glitches)
    : glitches_(glitches) {
    for (const Installed& one : inverters) {
        accounts_.emplace(one.serial, Account{one, {sky, one.rated_watts, one.kilowatt_hours * 1000}});
    }
}

void Judge::see(const Device& device, Instant now) {
    if (device.is_plant()) {
        see_plant(device, now);
        return;
    }
    const auto found = accounts_.find(device.serial());
    if (found == accounts_.end()) {
        complain("a stranger: " + device.serial(), now);
        return;
    }
    Account& account = found->second;
    const std::uint64_t seen = std::exchange(account.life, started_) == started_ ? account.revision : 0;
    account.revision = device.revision();
    for (const Sample& sample : device.samples()) {
        if (sample.revision <= seen || sample.point.group() != Group::live) {
            continue;
        }
        if (sample.point == Point{"energy_total"} && glitches_.excuses(device.serial())) {
            account.highest.erase(sample.point);
        } else if (const auto value = number_in(sample.value)) {
            see_value(account, sample, *value, now);
        } else if (account.highest.contains(sample.point)) {
            complain(fmt::format("{} has lost its {}", device.serial(), sample.point.name()), now);
        }
    }
    const Output& truth = account.truth.at(now);
    // Yesterday's figure is wrong without having changed. It may stand until the second reading, if noise takes the
    // first.
    account.online_since = device.link() == Link::online ? std::min(account.online_since, now) : never;
    if (now - account.online_since > 20min) {
        expect(number_of(device, "energy_today"), 0, truth.today_wh / 1000 + energy_step, device.serial(), "today",
               now);
    }
    if (now - started_ > catching_up && truth.sun > 0.3) {
        const double behind = most_behind(account.installed);
        const double total = truth.total_wh / 1000;
        const double margin = total_margin(account.installed, truth);
        if (!glitches_.excuses(device.serial())) {
            expect(number_of(device, "energy_total"), total - margin - behind, total + margin, device.serial(), "total",
                   now);
        }
        expect(number_of(device, "energy_today"), truth.today_wh / 1000 - behind, truth.today_wh / 1000 + energy_step,
               device.serial(), "today", now);
        if (device.link() != Link::online) {
            complain(device.serial() + " is not online by day", now);
        }
    }
}

void Judge::see_value(Account& account, const Sample& sample, Decimal value, Instant now) {
    const Point point = sample.point;
    const std::string& serial = account.installed.serial;
    if (point.kind() == Kind::lifetime && std::exchange(account.highest[point], value) > value) {
        complain(fmt::format("{}: {} has fallen to {}", serial, point.name(), value.str()), now);
    }
    // Until an inverter has answered, its stored day stands, and so does its sleep.
    const bool from_before = sample.quality != Quality::good && point.kind() != Kind::lifetime;
    if (const auto range = from_before ? std::nullopt : possible(point, account.installed, account.truth.at(now))) {
        expect(value.to_double(), range->lowest, range->highest, serial, point.name(), now);
    }
}

void Judge::see_plant(const Device& plant, Instant now) {
    double total = 0;
    double least = 0;
    double today = 0;
    bool broad_day = now - started_ > catching_up;
    for (auto& [serial, account] : accounts_) {
        const Output& truth = account.truth.at(now);
        total += truth.total_wh / 1000 + total_margin(account.installed, truth);
        least += truth.total_wh / 1000 - total_margin(account.installed, truth) - most_behind(account.installed);
        today += truth.today_wh / 1000 + energy_step;
        broad_day = broad_day && truth.sun > 0.3;
    }
    if (glitches_.excuses_any()) {
        plant_total_ = 0;
    } else if (plant_total_ > 0 || plant.number("energy_total")) {
        const double published = number_of(plant, "energy_total");
        expect(published, std::exchange(plant_total_, published), total, "plant", "energy_total", now);
        if (broad_day && left_out_) {
            expect(published + *left_out_, least, total, "plant", "energy_total by day", now);
        }
    }
    if (broad_day) {
        expect(number_of(plant, "energy_today"), 0, today, "plant", "energy_today", now);
    }
}

void Judge::hear(const std::string& message, bool warning, Instant now) {
    const bool corrected = message.contains("energy_total goes from") && glitches_.excuses_any();
    const bool dusk_missed =
        message.contains("was producing when the gateway stopped") && !accounts_.begin()->second.truth.at(now).awake;
    if (warning && !corrected && !dusk_missed) {
        complain(message, now);
    }
}

void Judge::settle(const Image& image, Instant now) {
    double total = 0;
    double today = 0;
    for (auto& [serial, account] : accounts_) {
        const Device* device = image.device(serial);
        if (device == nullptr) {
            complain(serial + " was never found", now);
            continue;
        }
        const Output& truth = account.truth.at(now);
        const Range right_total = around(truth.total_wh / 1000, total_margin(account.installed, truth));
        const Range right_today = around(truth.today_wh / 1000, energy_step);
        expect(number_of(*device, "energy_total"), right_total.lowest, right_total.highest, serial, "last total", now);
        expect(number_of(*device, "energy_today"), right_today.lowest, right_today.highest, serial, "last day", now);
        total += number_of(*device, "energy_total");
        today += number_of(*device, "energy_today");
        fmt::print("{}: {} kWh published, {:.1f} kWh made\n", serial, device->text("energy_total"),
                   truth.total_wh / 1000);
    }
    if (!left_out_) {
        left_out_ = total - number_of(image.plant(), "energy_total");
        check_first_sum(*left_out_, now);
    }
    total -= *left_out_;
    expect(number_of(image.plant(), "energy_total"), total - 1e-4, total + 1e-4, "plant", "last total", now);
    expect(number_of(image.plant(), "energy_today"), today - 1e-4, today + 1e-4, "plant", "last day", now);
}

/// An inverter that slept through the plant's first sum brings only what it makes once its true total is known.
void Judge::check_first_sum(double left_out, Instant now) {
    Range right = around(0, 1e-4);
    for (const auto& [serial, account] : accounts_) {
        if (const double start = account.installed.kilowatt_hours; std::abs(left_out - start) < 1000) {
            right = around(start, 0.5);
        }
    }
    expect(left_out, right.lowest, right.highest, "plant", "what the first sum left out", now);
}

void Judge::expect(double value, double lowest, double highest, std::string_view who, std::string_view what,
                   Instant now) {
    ++judged_;
    if (value < lowest || value > highest) {
        complain(fmt::format("{}: {} is {}, not {:.3f} to {:.3f}", who, what, value, lowest, highest), now);
    }
}

void Judge::complain(const std::string& complaint, Instant now) {
    if (complaints_.size() < 2000) {
        const auto minutes = whole_seconds(now - Instant{}) / 60;
        complaints_ += fmt::format("day {} {:02}:{:02}, {} min after a start: {}\n", minutes / 1440, minutes / 60 % 24,
                                   minutes % 60, whole_seconds(now - started_) / 60, complaint);
    }
}

} // namespace tests
