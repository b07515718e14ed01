#include "mapping/image/member.hpp"

#include "mapping/image/derived.hpp"

#include <algorithm>
#include <utility>

namespace mapping {
namespace {

/// Silence from no more than this, or this share of the rated power, is dusk.
constexpr Decimal dusk_watts{150};
constexpr Decimal dusk_share{5, 2};
/// A full bus brings every live value within 5 minutes, and one behind a slow link within this.
constexpr Duration shelf_life = std::chrono::minutes{30};
/// A power is stale after three missed readings, and by default no sooner than this.
constexpr int missed_readings = 3;
constexpr Duration shortest_lag = std::chrono::seconds{15};

} // namespace

Member::Member(const std::string& serial, DeviceKind kind, InverterSettings settings, const GridSettings& grid,
               const Now& now)
    : device_(serial), settings_(std::move(settings)), grid_(&grid), presence_(nature_of(kind).sleeps, now.steady) {
    device_.set_kind(kind);
    for (const Point point : nature().always) {
        device_.declare(point);
    }
    constexpr std::array<Point, 3> tallies{"replies", "timeouts", "rejected_frames"};
    for (const Point point : tallies) {
        device_.set(point, Decimal{}, now.steady);
    }
    device_.declare("age");
    device_.set_link(Link::lost, now);
}

void Member::introduce(const Identity& identity, const BusCondition& bus, const Now& now) {
    identity_ = identity;
    bus_ = &bus;
    declare(device_, identity, now.steady);
    device_.set("bus", bus.name, now.steady);
    apply_settings(now.steady);
}

void Member::restore(const DeviceRecord& record, const BusCondition& bus, const Now& now) {
    for (const Point point : record.seen) {
        device_.declare(point, true);
    }
    for (const auto& [point, value] : record.facts) {
        device_.set(point, value, now.steady, Quality::kept);
    }
    newcomer_ = false;
    introduce(record.identity, bus, now);
}

void Member::restore(const CounterRecords& records, const Now& now) {
    counters_.restore(records, now);
    show(records, now);
}

void Member::reconfigure(InverterSettings settings, Instant now) {
    if (settings_.rated_power && !settings.rated_power) {
        device_.set("rated_power", own_rating_, now);
    } else if (!settings_.rated_power) {
        own_rating_ = device_.value("rated_power");
    }
    settings_ = std::move(settings);
    apply_settings(now);
}

void Member::apply_settings(Instant now) {
    device_.set("name", settings_.name.empty() ? device_.serial() : settings_.name, now);
    if (settings_.rated_power) {
        device_.set("rated_power", *settings_.rated_power, now);
    }
}

void Member::update(const Readings& readings, const Now& now, const OnStep& on_step) {
    // Identity alone says nothing of the output, so it does not end a sleep. A newcomer has none to end.
    const bool live = std::exchange(newcomer_, false) ||
                      std::ranges::any_of(readings, [](const Reading& r) { return r.point.group() == Group::live; });
    if (live) {
        if (device_.link() != Link::online) {
            drop_live_values(Link::lost, now.steady);
            device_.set_link(Link::online, now);
            device_.set_awaited(false);
            online_since_ = now.steady;
        }
        presence_.hear(now.steady);
        device_.set("age", Decimal{}, now.steady);
        device_.stamp(now);
    }
    for (const auto& [point, value] : readings) {
        if (point == Point{"rated_power"} && settings_.rated_power) {
            own_rating_ = value;
        } else if (!point.is_counter()) {
            device_.set(point, value, now.steady);
        }
    }
    if (device_.link() == Link::online) {
        derive(device_, now.steady, power_life());
        const auto power = output();
        last_power_ = power.value_or(last_power_);
        // An inverter that is limited to 0 W is still in the middle of its day.
        last_producing_ = power > Decimal{} || device_.says_producing();
        if (power) {
            presence_.set_low_output(low_output());
        }
    }
    guard(readings, now, on_step);
}

void Member::guard(const Readings& readings, const Now& now, const OnStep& on_step) {
    const Activity activity{.now = now.steady,
                            .watched = std::max(now.steady - online_since_, Duration{}),
                            .producing = last_producing_,
                            .low_output = low_output()};
    for (const auto& [point, value] : readings) {
        const auto number = point.is_counter() ? number_in(value) : std::nullopt;
        const auto at = number ? nature().circumstances(point, device_, activity) : std::nullopt;
        if (const auto step = at ? counters_.offer(point, *number, *at, now) : Counters::Step{};
            step.cause != Counters::Step::Cause::none) {
            on_step(point, step);
        }
    }
}

void Member::show(const CounterRecords& records, const Now& now) {
    const auto quality = device_.link() == Link::online ? Quality::good : Quality::kept;
    for (const auto& record : records) {
        device_.set(record.point, record.value, now.steady, quality);
    }
}

void Member::count(Point point, Instant now) {
    const auto next = static_cast<std::uint32_t>(device_.number(point).value_or(Decimal{}).to_integer() + 1);
    device_.set(point, Decimal{next}, now);
}

std::optional<Decimal> Member::output() const {
    const auto power = device_.number("ac_power");
    return power && yield() != nullptr ? yield()->output(*power) : std::nullopt;
}

std::optional<Decimal> Member::total() const {
    return yield() != nullptr ? counters_.total(yield()->total) : std::nullopt;
}

Duration Member::power_life() const {
    // Chargers and batteries are steered by the grid's power. Any other is as old as the link allows.
    const Duration missed = grid_->steers ? Duration{} : bus_->interval * missed_readings;
    return meters_grid() ? grid_->stale_after.value_or(std::max(GridSettings::shortest_usual_life, missed))
                         : patience() * 2;
}

bool Member::lags(Instant now) const {
    const Duration life =
        std::max({shortest_lag, bus_->interval * missed_readings, grid_->stale_after.value_or(Duration{})});
    const Sample* power = device_.find("ac_power");
    return power->quality == Quality::good && now - power->time > life;
}

bool Member::low_output() const {
    return last_power_ <= std::max(dusk_watts, device_.number("rated_power").value_or(Decimal{}) * dusk_share);
}

bool Member::link_is_certain(Instant now) const { return presence_.heard() || now - presence_.started() >= patience(); }

Daylight Member::daylight(Instant now) const {
    if (device_.link() != Link::online || !last_producing_ ||
        now - presence_.heard().value_or(long_ago) >= patience()) {
        return Daylight::none;
    }
    return low_output() ? Daylight::little : Daylight::real;
}

void Member::review(Daylight daylight, const Now& now) {
    if (const auto heard = presence_.heard()) {
        device_.set("age", Decimal{whole_seconds(now.steady - *heard)}, now.steady);
    }
    presence_.review({bus_->up, patience(), daylight}, now.steady);
    device_.set_awaited(presence_.status() == Presence::Status::awaited);
    const Link link = presence_.link();
    if (link == Link::online) {
        expire(now.steady);
    } else if (link != device_.link()) {
        fall_silent(link, now.steady);
        device_.set_link(link, now);
    }
}

void Member::fall_silent(Link link, Instant now) {
    drop_live_values(link, now);
    for (const Sample& sample : device_.samples()) {
        if (sample.quality == Quality::good && sample.point.group() != Group::status) {
            device_.set(sample.point, sample.value, sample.time, Quality::kept);
        }
    }
}

void Member::drop_live_values(Link link, Instant now) {
    for (const Sample& sample : device_.samples()) {
        const Point point = sample.point;
        if (!point.is_perishable()) {
            continue;
        }
        if (link == Link::asleep && point == Point{"state"}) {
            device_.set(point, value_of(State::sleeping), now, Quality::assumed);
        } else if (link == Link::asleep && point.quantity().zero_asleep &&
                   (sample.seen || point == Point{"ac_power"})) {
            device_.set(point, Decimal{}, now, Quality::assumed);
        } else {
            device_.set(point, {}, now);
        }
    }
}

void Member::expire(Instant now) {
    if (const Sample* power = device_.find("ac_power"); is_known(power->value) && now - power->time > power_life()) {
        device_.set("ac_power", {}, now);
    }
    const Duration life = std::max(shelf_life, patience() * 4);
    if (now - oldest_live_ <= life) {
        return;
    }
    oldest_live_ = now;
    for (const Sample& sample : device_.samples()) {
        if (!is_known(sample.value) || !sample.point.is_perishable()) {
            continue;
        }
        if (now - sample.time > life && sample.point != Point{"ac_power"}) {
            device_.set(sample.point, {}, now);
        }
        oldest_live_ = std::min(oldest_live_, sample.time);
    }
}

DeviceRecord Member::record() const {
    DeviceRecord record{.identity = identity_, .bus = bus_->name, .unit = device_.unit()};
    for (const Sample& sample : device_.samples()) {
        if (sample.seen) {
            record.seen.push_back(sample.point);
        }
        const bool configured = sample.point == Point{"rated_power"} && settings_.rated_power;
        const Group group = sample.point.group();
        if ((group == Group::info || group == Group::settings) && is_known(sample.value) && !configured) {
            record.facts.push_back({sample.point, sample.value});
        }
    }
    return record;
}

} // namespace mapping
