#include "mapping/image/daily_guard.hpp"

#include <algorithm>

namespace mapping {
namespace {

bool night_has_passed(const DailyGuard::Memory& day, Decimal raw, const Circumstances& at) {
    const Duration pause = at.now - day.last_output;
    if (raw < day.raw) {
        return pause >= (day.offset < Decimal{} ? DailyGuard::shortest_night : DailyGuard::shortest_evening);
    }
    // The inverter may have gone on producing out of our sight. At low output it takes more than a dusk to show that.
    const Decimal evidence = at.low_output ? at.possible_rise(2 * longest_lag) : at.resolution;
    return pause >= (raw - day.raw > evidence ? DailyGuard::longest_gap : DailyGuard::shortest_night);
}

} // namespace

DailyGuard::Verdict DailyGuard::offer(Decimal raw, const Circumstances& at) {
    if (raw < Decimal{} || raw > at.possible_rise(std::chrono::hours{24})) {
        return Verdict::held;
    }
    if (!memory_) {
        return take_first(raw, at);
    }
    Memory& day = *memory_;
    if (day.night_over || at.now - day.last_output >= shortest_evening) {
        resumed_ = at.now;
    }
    auto verdict = Verdict::held;
    if (day.night_over || night_has_passed(day, raw, at)) {
        verdict = begin_day(day, raw, at);
    } else {
        verdict = raw < day.raw ? follow_fall(day, raw, at) : follow_rise(day, raw, at);
    }
    if (verdict == Verdict::held) {
        return verdict;
    }
    if (at.producing || raw + day.offset > day.value) {
        day.last_output = at.now;
    }
    if (raw != day.raw) {
        raw_changed_ = at.now;
        gap_in_doubt_ = false;
    }
    day.raw = raw;
    day.value = std::max(day.value, raw + day.offset);
    fell_ = never;
    return verdict;
}

void DailyGuard::backdate(Instant last_output) {
    if (memory_) {
        memory_->last_output = last_output;
        raw_changed_ = last_output - longest_lag;
    }
}

DailyGuard::Verdict DailyGuard::take_first(Decimal raw, const Circumstances& at) {
    // At low output this may be dawn as well as dusk. Yesterday's figure stands still, so wait for this one to move.
    if (raw > at.resolution && (undated_ ? raw == *undated_ : at.low_output)) {
        undated_ = raw;
        return Verdict::held;
    }
    memory_ = Memory{.value = raw, .raw = raw, .offset = Decimal{}, .last_output = at.now};
    resumed_ = raw_changed_ = at.now;
    return Verdict::first;
}

DailyGuard::Verdict DailyGuard::begin_day(Memory& day, Decimal raw, const Circumstances& at) {
    const bool known = raw >= day.raw && raw - day.raw <= at.resolution;
    // With real output and a figure of its own, the inverter is well into a day whose beginning we missed.
    const bool yesterdays = raw == day.raw || (raw > at.resolution && (known || at.low_output));
    const bool begun = day.night_over;
    offset_in_doubt_ =
        (begun && offset_in_doubt_) || (!known && (raw < day.raw || at.now - day.last_output >= longest_gap));
    day.offset = yesterdays ? Decimal{} - raw : Decimal{};
    day.value = Decimal{};
    day.night_over = !at.producing && raw + day.offset == Decimal{};
    gap_in_doubt_ = false;
    return begun && day.night_over ? Verdict::same_day : Verdict::new_day;
}

DailyGuard::Verdict DailyGuard::follow_fall(Memory& day, Decimal raw, const Circumstances& at) {
    const bool morning = at.now - resumed_ < longest_hangover;
    if (day.offset < Decimal{} && (morning || day.value == Decimal{})) {
        day.offset = Decimal{};
        return Verdict::same_day;
    }
    fell_ = std::min(fell_, at.now);
    if (at.now - fell_ < fall_after) {
        return Verdict::held;
    }
    const bool restarted = raw <= at.possible_rise(at.now - day.last_output);
    const bool too_much_for_today = morning && day.raw > at.possible_rise(at.now - resumed_);
    if (too_much_for_today || (gap_in_doubt_ && !restarted)) {
        day.offset = day.value = Decimal{};
        return Verdict::corrected;
    }
    day.offset = restarted ? day.value : day.value - raw;
    return Verdict::same_day;
}

DailyGuard::Verdict DailyGuard::follow_rise(Memory& day, Decimal raw, const Circumstances& at) {
    const Decimal possible = at.possible_rise(at.now - raw_changed_);
    if (raw - day.raw > possible) {
        // The old figure is back after what looked like a restart, or the reading is wild.
        if (day.offset <= Decimal{} || raw > day.value + possible) {
            return Verdict::held;
        }
        day.offset = Decimal{};
    } else if (offset_in_doubt_ && day.offset < Decimal{} && raw > day.raw) {
        // It moves, so it is today's after all.
        day.offset = Decimal{};
    }
    offset_in_doubt_ = offset_in_doubt_ && day.offset < Decimal{};
    return Verdict::same_day;
}

} // namespace mapping
