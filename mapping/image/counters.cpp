#include "mapping/image/counters.hpp"

namespace mapping {
namespace {

/// Above the largest model that the drivers know.
constexpr Decimal rated_power_if_unknown{25'000};
/// An external meter may count a whole plant.
constexpr Decimal most_metered_kilowatts{2'000};

Circumstances circumstances(Point point, const Counters::Output& output, Instant now) {
    const Decimal kilowatts = output.rated_power.value_or(rated_power_if_unknown) * Decimal{1, 3};
    Circumstances at{.now = now,
                     .most_per_hour = kilowatts * Decimal{15, 1},
                     .resolution = Decimal{1, 1},
                     .producing = output.producing,
                     .low_output = output.low};
    if (point.quantity().unit == "h") {
        at.most_per_hour = Decimal{11, 1};
        at.resolution = Decimal{1};
    } else if (point == Point{"irradiation_total"}) {
        at.most_per_hour = Decimal{2'000};
        at.resolution = Decimal{100};
    } else if (point == Point{"meter_energy_today"}) {
        at.most_per_hour = most_metered_kilowatts;
    }
    return at;
}

} // namespace

Counters::Step Counters::offer(Point point, Decimal reading, const Output& output, Instant now) {
    const auto at = circumstances(point, output, now);
    return point.kind() == Kind::lifetime ? offer_lifetime(point, reading, at) : offer_daily(point, reading, at);
}

Counters::Step Counters::offer_lifetime(Point point, Decimal reading, const Circumstances& at) {
    auto& guard = lifetime_[point];
    const Decimal from = guard.value().value_or(Decimal{});
    switch (guard.offer(reading, at)) {
    case CounterGuard::Verdict::first:
        return {Step::Cause::first, from, reading};
    case CounterGuard::Verdict::corrected:
        return {Step::Cause::correction, from, reading};
    case CounterGuard::Verdict::accepted:
        return {from == reading ? Step::Cause::none : Step::Cause::rise, from, reading};
    case CounterGuard::Verdict::held:
        break;
    }
    return {};
}

Counters::Step Counters::offer_daily(Point point, Decimal reading, const Circumstances& at) {
    auto& guard = daily_[point];
    const auto before = guard.memory().value_or(DailyGuard::Memory{});
    const auto verdict = guard.offer(reading, at);
    const auto after = guard.memory().value_or(DailyGuard::Memory{});
    Step step{Step::Cause::none, before.value, after.value};
    if (verdict == DailyGuard::Verdict::first) {
        step.cause = Step::Cause::first;
    } else if (verdict == DailyGuard::Verdict::new_day || after.value < before.value) {
        step.cause = Step::Cause::new_day;
    } else if (after.value != before.value || after.raw != before.raw) {
        step.cause = Step::Cause::rise;
    }
    return step;
}

CounterRecords Counters::records(const Now& now) const {
    CounterRecords records;
    for (const auto& [point, guard] : lifetime_) {
        if (const auto value = guard.value()) {
            records.push_back({point, *value, now.wall_at(guard.confirmed())});
        }
    }
    for (const auto& [point, guard] : daily_) {
        if (const auto& day = guard.memory()) {
            records.push_back(
                {point, day->value, now.wall_at(day->last_output), day->raw, day->offset, day->night_over});
        }
    }
    return records;
}

void Counters::restore(const CounterRecords& records, const Now& now) {
    for (const auto& record : records) {
        const Instant time = now.steady_at_past(record.time);
        if (record.point.kind() == Kind::lifetime) {
            lifetime_[record.point] = CounterGuard{record.value, time};
        } else {
            daily_[record.point] =
                DailyGuard{{record.value, record.raw, record.offset, time, record.night_over}, now.steady};
        }
    }
}

} // namespace mapping
