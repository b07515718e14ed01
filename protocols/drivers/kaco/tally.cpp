#include "protocols/drivers/kaco/tally.hpp"

#include <algorithm>

namespace protocols::kaco {
namespace {

constexpr std::string_view given_key = "total_step";
constexpr std::string_view seen_key = "seen_total_step";
constexpr std::array<std::int64_t, 3> steps_in_wh{1, 100, 1000};
/// Over less of a day's energy, two of the steps could both fit.
constexpr std::int64_t telling_wh = 500;

std::optional<std::int64_t> step_in(const Notes& notes, std::string_view key) {
    const auto kwh = Decimal::parse(note_in(notes, key));
    const std::int64_t step = kwh.value_or(Decimal{}).in_steps_of(Decimal{1, 3});
    return std::ranges::count(steps_in_wh, step) != 0 ? std::optional{step} : std::nullopt;
}

/// By how much a total's rise may differ from that of today's energy.
std::int64_t leeway(std::int64_t today_rise, std::int64_t step) { return step + today_rise / 20 + 5; }

/// The total is sent twice, and so is the time. Damage to either reply would have to change both alike.
bool follows(const Counters& before, const Counters& now, std::int64_t step) {
    const std::int64_t rise = now.total - before.total;
    const std::int64_t today_rise = now.today_wh - before.today_wh;
    return rise == now.second_total - before.second_total &&
           now.minutes - before.minutes == now.second_minutes - before.second_minutes && today_rise >= 0 && rise >= 0 &&
           rise * step <= today_rise + leeway(today_rise, step);
}

} // namespace

Option total_step_option() { return {std::string{given_key}, {"1", "0.1", "0.001"}}; }

void Tally::note(const Readings& readings, bool generic) {
    generic_ = generic;
    const auto before = today_wh_;
    today_wh_ = number_in(readings, "energy_today").value_or(Decimal{}).in_steps_of(Decimal{1, 3});
    // Counters that lie between two checked readings are this unit's, however far apart those are.
    previous_ours_ =
        previous_ours_ || (previous_ && before && previous_->today_wh >= *before && previous_->today_wh <= today_wh_);
    watts_ = number_in(readings, "ac_power").value_or(Decimal{}).to_integer();
}

std::optional<std::int64_t> Tally::step(bool named) const {
    if (given_step_) {
        return given_step_;
    }
    if (!named) {
        return 1000;
    }
    return generic_ ? std::optional<std::int64_t>{1} : seen_step_;
}

void Tally::learn_step(const Counters& counters) {
    if (!anchor_ || counters.today_wh < anchor_->today_wh || counters.minutes_today < anchor_->minutes_today) {
        anchor_ = counters;
    }
    const std::int64_t rise = counters.total - anchor_->total;
    const std::int64_t today_rise = counters.today_wh - anchor_->today_wh;
    for (const std::int64_t step : steps_in_wh) {
        if (today_rise >= telling_wh && rise > 0 && std::abs(rise * step - today_rise) <= leeway(today_rise, step)) {
            seen_step_ = step;
        }
    }
}

addressed::Understood Tally::read(const Counters& counters, bool named) {
    // Three minutes of output may lie between the readings and the counters.
    const bool ours =
        named || previous_ours_ || (today_wh_ && std::abs(counters.today_wh - *today_wh_) <= 20 + watts_ / 20);
    const auto before = std::exchange(previous_, counters);
    const bool believed = ours && before && follows(*before, counters, step(named).value_or(1));
    previous_ours_ = believed;
    // Today's energy has no twin, so it measures the step only where the checked readings agree with it.
    if (believed && !step(named) && today_wh_ && std::abs(counters.today_wh - *today_wh_) <= 50) {
        learn_step(counters);
    }

    addressed::Understood understood{believed ? addressed::Verdict::value : addressed::Verdict::failed};
    const auto add = [&](bool supported, Point point, Decimal value) {
        (believed && supported ? understood.readings : understood.unproven).push_back({point, value});
    };
    if (const auto wh = step(named); wh && counters.total < 1'000'000'000) {
        add(true, "energy_total", Decimal{counters.total * *wh, 3});
    } else if (believed) {
        understood.trouble = "does not say in what steps it counts its total, so that is withheld until the day's "
                             "energy has shown it; total_step in the configuration says it at once";
    }
    add(true, "operating_hours", Decimal{counters.minutes / 60});
    add(before && before->peak_watts == counters.peak_watts, "peak_power_today", Decimal{counters.peak_watts});
    add(before && counters.minutes_today - before->minutes_today == counters.minutes - before->minutes,
        "operating_time_today", Decimal{std::min<std::int64_t>(counters.minutes_today, 100'000) * 60});
    return understood;
}

std::optional<Decimal> Tally::read_total(std::int64_t kwh) {
    const auto before = std::exchange(xp_total_, XpTotal{kwh, today_wh_.value_or(0)});
    if (!before) {
        return std::nullopt;
    }
    const std::int64_t rise = kwh - before->kwh;
    const std::int64_t today_rise = today_wh_.value_or(0) - before->today_wh;
    // Either may be out by one in its last digit, so the lower is given.
    return rise >= 0 && today_rise >= 0 && std::abs(rise * 1000 - today_rise) <= leeway(today_rise, 1000)
               ? std::optional{Decimal{before->kwh}}
               : std::nullopt;
}

void Tally::adopt(const Notes& notes) {
    given_step_ = given_step_ ? given_step_ : step_in(notes, given_key);
    if (const auto seen = step_in(notes, seen_key)) {
        seen_step_ = seen;
    }
}

Notes Tally::notes() const {
    return seen_step_ ? Notes{{std::string{seen_key}, Decimal{*seen_step_, 3}.str()}} : Notes{};
}

} // namespace protocols::kaco
