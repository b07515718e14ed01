#include "mapping/image/plant_sums.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <functional>

namespace mapping {
namespace {

using Selection = std::vector<const Member*>;

constexpr std::array<Point, 2> summed{"dc_power", "rated_power"};
/// Victron shares the power out over the phases by these.
constexpr std::array<Point, 7> grid_points{"ac_frequency",  "ac_voltage_l1", "ac_voltage_l2", "ac_voltage_l3",
                                           "ac_current_l1", "ac_current_l2", "ac_current_l3"};

template <class Test> Selection select(const Members& members, Test test) {
    Selection chosen;
    for (const auto& [serial, member] : members) {
        if (test(member)) {
            chosen.push_back(&member);
        }
    }
    return chosen;
}

template <class Test> bool any_device(const Selection& members, Test test) {
    return std::ranges::any_of(members, [&](const Member* member) { return std::invoke(test, member->device()); });
}

std::optional<Decimal> highest_of(const Selection& producers, Point point) {
    std::optional<Decimal> highest;
    for (const Member* member : producers) {
        highest = std::max(highest, member->device().number(point));
    }
    return highest;
}

Value state_of(const Selection& producers, std::optional<Decimal> power) {
    if (power ? *power > Decimal{} : any_device(producers, &Device::says_producing)) {
        return value_of(State::producing);
    }
    // Some inverters answer all night, and say that they sleep.
    const bool awake = any_device(producers, [](const Device& device) {
        return device.link() == Link::online && device.value("state") != value_of(State::sleeping);
    });
    return power ? value_of(awake ? State::standby : State::sleeping) : Value{};
}

Link link_of(const Selection& producers) {
    Link best = Link::lost;
    for (const Member* member : producers) {
        best = std::min(best, member->device().link());
    }
    return best;
}

std::optional<Decimal> sum_of_all(const Selection& producers, Point point) {
    std::optional<Decimal> sum;
    for (const Member* member : producers) {
        const auto number = member->device().number(point);
        if (!number) {
            return std::nullopt;
        }
        sum = sum.value_or(Decimal{}) + *number;
    }
    return sum;
}

/// Over those that have the point. A current is their sum, which needs them all; the rest is a mean.
std::optional<Decimal> on_the_grid(const Selection& producers, Point point) {
    const bool current = point.quantity().zero_asleep;
    Decimal sum;
    int count = 0;
    for (const Member* member : producers) {
        if (const auto number = member->device().number(point)) {
            // Some meters give the current the sign of the power.
            sum = sum + std::max(*number, Decimal{} - *number);
            ++count;
        } else if (current && member->device().has(point)) {
            return std::nullopt;
        }
    }
    if (count == 0) {
        return std::nullopt;
    }
    return current ? sum : Decimal{sum.millionths() / count, Decimal::max_decimals}.rounded(point.quantity().decimals);
}

/// Gives the production if no part of it is missing or stale.
std::optional<Decimal> sum_power(Device& plant, const Selection& producers, Instant now) {
    std::optional<Decimal> power;
    bool complete = !producers.empty();
    for (const Member* member : producers) {
        const auto output = member->output();
        power = output ? power.value_or(Decimal{}) + *output : power;
        complete = complete && output && member->link_is_certain(now);
    }
    const bool awaited = any_device(producers, &Device::awaited);
    if (awaited && power == Decimal{}) {
        // Those that sleep do not speak for one that was at work a moment ago.
        power.reset();
    }
    plant.set("ac_power", value_of(power), now);
    plant.set("power_complete", Decimal{complete ? 1 : 0}, now);
    plant.set("state", state_of(producers, power), now);
    plant.set_awaited(awaited);
    const bool stale = std::ranges::any_of(producers, [&](const Member* member) { return member->lags(now); });
    return complete && !stale ? power : std::nullopt;
}

void sum_details(Device& plant, const Selection& producers, Instant now) {
    for (const Point point : summed) {
        plant.set(point, value_of(sum_of_all(producers, point)), now);
    }
    plant.set("temperature", value_of(highest_of(producers, "temperature")), now);
    for (const Point point : grid_points) {
        plant.set(point, value_of(on_the_grid(producers, point)), now);
    }
    const bool three_phase = any_device(producers, [](const Device& device) { return device.has("ac_voltage_l3"); });
    plant.set("phases", producers.empty() ? Value{} : Decimal{three_phase ? 3 : 1}, now);
}

void count_inverters(Device& plant, const Members& members, Instant now) {
    std::array<int, 3> links{};
    for (const auto& [serial, member] : members) {
        links.at(static_cast<std::size_t>(member.device().link())) +=
            member.device().kind() == DeviceKind::inverter ? 1 : 0;
    }
    const auto [online, asleep, lost] = links;
    plant.set("inverters", Decimal{online + asleep + lost}, now);
    plant.set("inverters_online", Decimal{online}, now);
    plant.set("inverters_lost", Decimal{lost}, now);
}

void balance(Device& plant, const Members& members, const Grid& source, std::optional<Decimal> production,
             Instant now) {
    if (!source.is_measured(members)) {
        plant.withdraw("grid_power");
        plant.withdraw("load_power");
        return;
    }
    const auto grid = source.reading(members, now);
    plant.set("grid_power", grid ? Value{grid->power} : Value{}, now);
    plant.set("load_power", grid && production ? Value{*production + grid->power} : Value{}, now);
}

} // namespace

void sum_live(Device& plant, const Members& members, const Grid& grid, const Now& now) {
    const Selection producers = select(members, [](const Member& member) { return member.yield() != nullptr; });
    const auto revision = plant.revision();
    balance(plant, members, grid, sum_power(plant, producers, now.steady), now.steady);
    sum_details(plant, producers, now.steady);
    count_inverters(plant, members, now.steady);
    if (const Link link = link_of(producers); link != plant.link() || plant.revision() != revision) {
        plant.set_link(link, now);
    }
}

std::vector<std::string> doubts_about(const Members& members, const GridSettings& grid) {
    std::vector<std::string> doubts;
    if (const Selection meters = answering_grid_meters(members); meters.size() > 1) {
        doubts.push_back(fmt::format(R"(grid_power is withheld: {} and {} both have the role "grid"; give it to one)",
                                     meters[0]->device().serial(), meters[1]->device().serial()));
    }
    for (const auto& [serial, member] : members) {
        if (serial == grid.meter && !member.meters_grid()) {
            doubts.push_back(fmt::format("there is no grid_power: grid.meter names {}, which measures production; "
                                         "name the meter at the connection to the grid",
                                         serial));
        }
        if (member.meters_grid() && !grid.steers && grid.stale_after && *grid.stale_after <= member.bus().interval) {
            doubts.push_back(fmt::format(R"(grid_power goes stale between two readings of {}: give the bus "{}" an )"
                                         "interval of a third of grid.stale_after, or less",
                                         serial, member.bus().name));
        }
        if (member.yield() != nullptr && member.device().number("ac_power") && !member.output()) {
            doubts.push_back(fmt::format(R"({} has the role "pv" but measures import, so its power is left out; )"
                                         "wire it so that production reads as export, or change its role",
                                         serial));
        }
    }
    return doubts;
}

} // namespace mapping
