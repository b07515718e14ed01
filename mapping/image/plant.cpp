#include "mapping/image/plant.hpp"

#include <algorithm>

namespace mapping {
namespace {

using Cause = Counters::Step::Cause;

constexpr std::array<Point, 3> summed{"ac_power", "dc_power", "rated_power"};
/// Victron shares the power out over the phases by these.
constexpr std::array<Point, 7> grid_points{"ac_frequency",  "ac_voltage_l1", "ac_voltage_l2", "ac_voltage_l3",
                                           "ac_current_l1", "ac_current_l2", "ac_current_l3"};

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

void Plant::book(Point point, const Counters::Step& step, const Now& now) {
    if (point == Point{"energy_today"}) {
        book_today(step, now);
    } else if (point == Point{"energy_total"}) {
        if (step.cause == Cause::rise || !settled_) {
            total_ = total_ + (step.to - step.from);
        }
        if (step.cause == Cause::first) {
            last_newcomer_ = now.steady;
        }
    }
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
    if (settled_) {
        return false;
    }
    const bool more_to_come = searching || std::ranges::any_of(inverters, [](const auto& entry) {
                                  const Device& device = entry.second.device();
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
        device_.set(point, value_of(sum_of(inverters, point, point != Point{"ac_power"})), now.steady);
    }
    for (const Point point : grid_points) {
        device_.set(point, value_of(on_the_grid(inverters, point)), now.steady);
    }
    const bool three_phase =
        std::ranges::any_of(inverters, [](const auto& entry) { return entry.second.device().has("ac_voltage_l3"); });
    device_.set("phases", inverters.empty() ? Value{} : Decimal{three_phase ? 3 : 1}, now.steady);
    device_.set("inverters", Decimal{online + asleep + lost}, now.steady);
    device_.set("inverters_online", Decimal{online}, now.steady);
    device_.set("inverters_lost", Decimal{lost}, now.steady);
    device_.set("power_complete", Decimal{complete ? 1 : 0}, now.steady);

    const bool producing = device_.number("ac_power") > Decimal{};
    Link link = Link::lost;
    Value state;
    if (online > 0) {
        link = Link::online;
        state = value_of(producing ? State::producing : State::standby);
    } else if (asleep > 0) {
        link = Link::asleep;
        state = value_of(State::sleeping);
    }
    device_.set("state", state, now.steady);
    if (link != device_.link() || device_.revision() != revision) {
        device_.set_link(link, now);
    }
    // Power can be read before the counters, so only they can say whether a pause was a night.
    if (producing && !stored_output_ && !paused(now)) {
        last_output_ = now.steady;
    }
}

PlantRecord Plant::record(const Now& now) const {
    return {settled_, total_, today_, stored_output_ ? stored_output_->wall : now.wall_at(last_output_)};
}

void Plant::restore(const PlantRecord& record, const Now& now) {
    settled_ = record.settled;
    total_ = record.total;
    today_ = record.today;
    stored_output_ = {record.last_output, now.steady};
    last_newcomer_ = total_ > Decimal{} ? now.steady : never;
    show(record, now);
}

void Plant::show(const PlantRecord& record, const Now& now) {
    if (record.settled) {
        device_.set("energy_total", record.total, now.steady);
        device_.set("energy_today", record.today, now.steady);
    }
}

} // namespace mapping
