#include "mapping/image/counters.hpp"

namespace mapping {
namespace {

/// How long after a restart a box with no clock of its own may still learn the time.
constexpr Duration clock_set_within = std::chrono::minutes{15};

} // namespace

Counters::Step Counters::offer(Point point, Decimal reading, const Circumstances& at, const Now& now) {
    const bool lifetime = point.kind() == Kind::lifetime;
    const auto stored = stored_.find(point);
    if (stored != stored_.end() && lifetime) {
        lifetime_.at(point).backdate(stored->second.placed(now));
    } else if (stored != stored_.end()) {
        daily_.at(point).backdate(stored->second.placed(now));
    }
    const auto step = lifetime ? offer_lifetime(point, reading, at) : offer_daily(point, reading, at);
    if (step && stored != stored_.end() &&
        (step->cause != Step::Cause::none || now.steady - stored->second.loaded >= clock_set_within)) {
        stored_.erase(stored);
    }
    return step.value_or(Step{});
}

std::optional<Counters::Step> Counters::offer_lifetime(Point point, Decimal reading, const Circumstances& at) {
    auto& guard = lifetime_[point];
    const auto before = guard.value();
    const Instant confirmed = guard.confirmed();
    const auto step = [&](Step::Cause cause) {
        const auto moved = before == reading ? Step::Cause::none : cause;
        return Step{moved, before.value_or(Decimal{}), reading, guard.landing(), confirmed, at.most_per_hour};
    };
    switch (guard.offer(reading, at)) {
    case CounterGuard::Verdict::first:
        return step(Step::Cause::first);
    case CounterGuard::Verdict::accepted:
        return step(Step::Cause::rise);
    case CounterGuard::Verdict::caught_up:
        return step(Step::Cause::catch_up);
    case CounterGuard::Verdict::corrected:
        return step(Step::Cause::correction);
    case CounterGuard::Verdict::held:
        break;
    }
    return std::nullopt;
}

std::optional<Counters::Step> Counters::offer_daily(Point point, Decimal reading, const Circumstances& at) {
    auto& guard = daily_[point];
    const auto before = guard.memory().value_or(DailyGuard::Memory{});
    const auto verdict = guard.offer(reading, at);
    const auto after = guard.memory().value_or(DailyGuard::Memory{});
    const auto step = [&](Step::Cause cause) { return Step{cause, before.value, after.value}; };
    switch (verdict) {
    case DailyGuard::Verdict::first:
        return step(Step::Cause::first);
    case DailyGuard::Verdict::new_day:
        return step(Step::Cause::new_day);
    case DailyGuard::Verdict::corrected:
        return step(Step::Cause::correction);
    case DailyGuard::Verdict::same_day:
        return step(after.value != before.value || after.raw != before.raw ? Step::Cause::rise : Step::Cause::none);
    case DailyGuard::Verdict::held:
        break;
    }
    return std::nullopt;
}

std::optional<Decimal> Counters::total(Point point) const {
    const auto found = lifetime_.find(point);
    return found != lifetime_.end() ? found->second.value() : std::nullopt;
}

CounterRecords Counters::records(const Now& now) const {
    const auto time = [&](Point point, Instant instant) {
        const auto stored = stored_.find(point);
        return stored != stored_.end() ? stored->second.wall : now.wall_at(instant);
    };
    CounterRecords records;
    for (const auto& [point, guard] : lifetime_) {
        if (const auto value = guard.value()) {
            records.push_back({.point = point,
                               .value = *value,
                               .time = time(point, guard.confirmed()),
                               .uncounted = guard.uncounted()});
        }
    }
    for (const auto& [point, guard] : daily_) {
        if (const auto& day = guard.memory()) {
            records.push_back(
                {point, day->value, time(point, day->last_output), day->raw, day->offset, day->night_over});
        }
    }
    return records;
}

void Counters::restore(const CounterRecords& records, const Now& now) {
    for (const auto& record : records) {
        stored_[record.point] = {record.time, now.steady};
        if (record.point.kind() == Kind::lifetime) {
            lifetime_[record.point] = CounterGuard{record.value, record.uncounted};
        } else {
            daily_[record.point] = DailyGuard{{record.value, record.raw, record.offset, now.steady, record.night_over}};
        }
    }
}

} // namespace mapping
