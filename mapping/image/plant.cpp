#include "mapping/image/plant.hpp"

#include "mapping/image/plant_sums.hpp"

#include <algorithm>

namespace mapping {
namespace {

using Cause = Counters::Step::Cause;

} // namespace

Plant::Plant(const std::string& name, const Grid& grid, const Now& now) {
    rename(name, now.steady);
    device_.set("manufacturer", "pvgate", now.steady);
    device_.set("model", "Plant", now.steady);
    device_.declare("energy_total");
    device_.declare("energy_today");
    device_.set_link(Link::lost, now);
    sum_live(device_, {}, grid, now);
}

void Plant::rename(const std::string& name, Instant now) {
    device_.set("name", name, now);
    device_.set("serial", "plant-" + name, now);
}

void Plant::book(const Member& member, Point point, const Counters::Step& step, const Now& now) {
    const Yield* yield = member.yield();
    if (yield == nullptr) {
        return;
    }
    if (point == Point{"energy_today"}) {
        book_today(step, now);
    } else if (point == yield->total) {
        total_.book(member.device().serial(), step, !settled_, now.steady);
        if (step.cause == Cause::first) {
            last_newcomer_ = now.steady;
        } else if (!yield->keeps_days) {
            book_today_from_total(step, now);
        }
    }
}

bool Plant::rebase(const Members& members) {
    Decimal sum;
    for (const auto& [serial, member] : members) {
        sum = sum + member.total().value_or(Decimal{});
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
    if (step.cause == Cause::new_day && pause(now) >= DailyGuard::shortest_evening) {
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

void Plant::book_today_from_total(const Counters::Step& step, const Now& now) {
    if (step.cause == Cause::correction) {
        return;
    }
    // Of a rise that a night may lie in, nobody knows which day it belongs to.
    const Decimal made = now.steady - step.confirmed < DailyGuard::shortest_night ? step.to - step.from : Decimal{};
    book_today({.cause = pause(now) >= DailyGuard::shortest_night ? Cause::new_day : Cause::rise, .to = made}, now);
}

Duration Plant::pause(const Now& now) const {
    return now.steady - (stored_output_ ? stored_output_->placed(now) : last_output_);
}

bool Plant::review(const Members& members, const Grid& grid, bool searching, const Now& now) {
    sum_live(device_, members, grid, now);
    // Power can be read before the counters, so only they can say whether a pause was a night.
    if (device_.number("ac_power") > Decimal{} && !stored_output_ && pause(now) < DailyGuard::shortest_evening) {
        last_output_ = now.steady;
    }
    total_.expire(now.steady);
    if (settled_) {
        return false;
    }
    const bool more_to_come =
        searching || std::ranges::any_of(members, [](const auto& entry) {
            const Device& device = entry.second.device();
            const Yield* yield = entry.second.yield();
            return yield != nullptr && device.link() == Link::online && !device.number(yield->total);
        });
    if (now.steady - last_newcomer_ < (more_to_come ? longest_settling : settling_time)) {
        return false;
    }
    settled_ = true;
    return true;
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
