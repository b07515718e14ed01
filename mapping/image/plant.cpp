#include "mapping/image/plant.hpp"

#include <algorithm>

namespace mapping {
namespace {

using Cause = Counters::Step::Cause;

constexpr std::array<Point, 2> summed{"dc_power", "rated_power"};
/// Victron shares the power out over the phases by these.
constexpr std::array<Point, 7> grid_points{"ac_frequency",  "ac_voltage_l1", "ac_voltage_l2", "ac_voltage_l3",
                                           "ac_current_l1", "ac_current_l2", "ac_current_l3"};

template <class Test> bool any_device(const Inverters& inverters, Test test) {
    return std::ranges::any_of(inverters, [&](const auto& entry) { return std::invoke(test, entry.second.device()); });
}

std::optional<Decimal> highest_of(const Inverters& inverters, Point point) {
    std::optional<Decimal> highest;
    for (const auto& [serial, inverter] : inverters) {
        highest = std::max(highest, inverter.device().number(point));
    }
    return highest;
}

Value state_of(const Inverters& inverters, std::optional<Decimal> power) {
    if (power ? *power > Decimal{} : any_device(inverters, &Device::says_producing)) {
        return value_of(State::producing);
    }
    // Some inverters answer all night, and say that they sleep.
    const bool awake = any_device(inverters, [](const Device& device) {
        return device.link() == Link::online && device.value("state") != value_of(State::sleeping);
    });
    return power ? value_of(awake ? State::standby : State::sleeping) : Value{};
}

std::optional<Decimal> sum_of(const Inverters& inverters, Point point, bool needs_all) {
    std::optional<Decimal> sum;
    for (const auto& [serial, inverter] : inverters) {
        if (const auto number = inverter.device().number(point)) {
            sum = sum.value_or(Decimal{}) + *number;
        } else if (needs_all) {
            return std::nullopt;
        }
    }
    return sum;
}

/// Over the inverters that have the point. A current is their sum, which needs them all; the rest is a mean.
std::optional<Decimal> on_the_grid(const Inverters& inverters, Point point) {
    const bool current = point.quantity().zero_asleep;
    Decimal sum;
    int count = 0;
    for (const auto& [serial, inverter] : inverters) {
        if (const auto number = inverter.device().number(point)) {
            sum = sum + *number;
            ++count;
        } else if (current && inverter.device().has(point)) {
            return std::nullopt;
        }
    }
    if (count == 0) {
        return std::nullopt;
    }
    return current ? sum : Decimal{sum.millionths() / count, Decimal::max_decimals}.rounded(point.quantity().decimals);
}

} // namespace

Plant::Plant(const std::string& name, const Now& now) {
    device_.set("name", name, now.steady);
    device_.set("serial", "plant-" + name, now.steady);
    device_.set("manufacturer", "pvgate", now.steady);
    device_.set("model", "Plant", now.steady);
    device_.declare("energy_total");
    device_.declare("energy_today");
    device_.set_link(Link::lost, now);
    sum_live({}, now);
}

void Plant::book(const std::string& serial, Point point, const Counters::Step& step, const Now& now) {
    if (point == Point{"energy_today"}) {
        book_today(step, now);
    } else if (point == Point{"energy_total"}) {
        total_.book(serial, step, !settled_, now.steady);
        if (step.cause == Cause::first) {
            last_newcomer_ = now.steady;
        }
    }
}

bool Plant::rebase(const Inverters& inverters) {
    Decimal sum;
    for (const auto& [serial, inverter] : inverters) {
        sum = sum + inverter.total().value_or(Decimal{});
    }
    if (sum == Decimal{}) {
        return false;
    }
    total_.rebase(sum);
    settled_ = true;
    return true;
}

void Plant::book_today(const Counters::Step& step, const Now& now) {
    // The first inverter to begin a day begins the plant's; the others join it.
    if (step.cause == Cause::new_day && paused(now)) {
        today_ = Decimal{};
    }
    if (step.cause == Cause::first && settled_) {
        return;
    }
    const Decimal made = step.cause == Cause::new_day ? step.to : step.to - step.from;
    today_ = std::max(today_ + made, Decimal{});
    if (made > Decimal{}) {
        last_output_ = now.steady;
        stored_output_.reset();
    }
}

bool Plant::paused(const Now& now) const {
    return now.steady - (stored_output_ ? stored_output_->placed(now) : last_output_) >= DailyGuard::shortest_evening;
}

bool Plant::review(const Inverters& inverters, bool searching, const Now& now) {
    sum_live(inverters, now);
    total_.expire(now.steady);
    if (settled_) {
        return false;
    }
    const bool more_to_come = searching || any_device(inverters, [](const Device& device) {
                                  return device.link() == Link::online && !device.number("energy_total");
                              });
    if (now.steady - last_newcomer_ < (more_to_come ? longest_settling : settling_time)) {
        return false;
    }
    settled_ = true;
    return true;
}

void Plant::sum_live(const Inverters& inverters, const Now& now) {
    std::array<int, 3> links{};
    bool complete = !inverters.empty();
    for (const auto& [serial, inverter] : inverters) {
        ++links.at(static_cast<std::size_t>(inverter.device().link()));
        complete = complete && inverter.device().number("ac_power") && inverter.link_is_certain(now.steady);
    }
    const auto [online, asleep, lost] = links;
    const auto revision = device_.revision();
    for (const Point point : summed) {
        device_.set(point, value_of(sum_of(inverters, point, true)), now.steady);
    }
    const bool awaited = any_device(inverters, &Device::awaited);
    auto power = sum_of(inverters, "ac_power", false);
    if (awaited && power == Decimal{}) {
        // Those that sleep do not speak for one that was at work a moment ago.
        power.reset();
    }
    device_.set("ac_power", value_of(power), now.steady);
    device_.set("temperature", value_of(highest_of(inverters, "temperature")), now.steady);
    for (const Point point : grid_points) {
        device_.set(point, value_of(on_the_grid(inverters, point)), now.steady);
    }
    const bool three_phase = any_device(inverters, [](const Device& device) { return device.has("ac_voltage_l3"); });
    device_.set("phases", inverters.empty() ? Value{} : Decimal{three_phase ? 3 : 1}, now.steady);
    device_.set("inverters", Decimal{online + asleep + lost}, now.steady);
    device_.set("inverters_online", Decimal{online}, now.steady);
    device_.set("inverters_lost", Decimal{lost}, now.steady);
    device_.set("power_complete", Decimal{complete ? 1 : 0}, now.steady);

    Link link = Link::lost;
    if (online + asleep > 0) {
        link = online > 0 ? Link::online : Link::asleep;
    }
    device_.set("state", state_of(inverters, power), now.steady);
    device_.set_awaited(awaited);
    if (link != device_.link() || device_.revision() != revision) {
        device_.set_link(link, now);
    }
    // Power can be read before the counters, so only they can say whether a pause was a night.
    if (power > Decimal{} && !stored_output_ && !paused(now)) {
        last_output_ = now.steady;
    }
}

PlantRecord Plant::record(const Now& now) const {
    return {settled_, total_.value(), today_, stored_output_ ? stored_output_->wall : now.wall_at(last_output_),
            total_.records(now)};
}

void Plant::restore(const PlantRecord& record, const Now& now) {
    settled_ = record.settled;
    total_.restore(record.total, record.departures, now);
    today_ = record.today;
    stored_output_ = {record.last_output, now.steady};
    last_newcomer_ = record.total > Decimal{} ? now.steady : never;
    show(record, now);
}

void Plant::show(const PlantRecord& record, const Now& now) {
    if (record.settled) {
        device_.set("energy_total", record.total, now.steady);
        device_.set("energy_today", record.today, now.steady);
    }
}

} // namespace mapping
