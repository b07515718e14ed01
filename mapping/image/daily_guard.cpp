#include "mapping/image/daily_guard.hpp"

#include <algorithm>

namespace mapping {
namespace {

/// A fall is believed when it is read this many times in a row.
constexpr int readings_to_believe = 3;

} // namespace

DailyGuard::Verdict DailyGuard::offer(Decimal raw, const Circumstances& at) {
    if (raw < Decimal{} || raw > at.possible_rise(std::chrono::hours{24})) {
        return Verdict::held;
    }
    if (!memory_) {
        memory_ = Memory{.value = raw, .raw = raw, .offset = Decimal{}, .last_output = at.now};
        day_began_ = raw_changed_ = at.now;
        return Verdict::first;
    }
    Memory& day = *memory_;
    const Duration pause = at.now - day.last_output;
    auto verdict = Verdict::same_day;
    if (!day.night_over && (pause >= shortest_night || (pause >= shortest_evening && raw < day.raw))) {
        begin_day(day, raw, at);
        verdict = Verdict::new_day;
    } else if (!continue_day(day, raw, at)) {
        return Verdict::held;
    }
    if (raw != day.raw) {
        raw_changed_ = at.now;
    }
    day.raw = raw;
    doubts_ = 0;
    if (at.producing) {
        day.last_output = at.now;
        day.night_over = false;
    } else if (day.night_over) {
        day_began_ = at.now;
    }
    return verdict;
}

void DailyGuard::begin_day(Memory& day, Decimal raw, const Circumstances& at) {
    // With full output and a figure of its own, the inverter is well into a day whose beginning we missed.
    const bool yesterdays = raw >= day.raw && (at.low_output || raw - day.raw <= at.resolution);
    day.offset = yesterdays ? Decimal{} - raw : Decimal{};
    day.value = raw + day.offset;
    day.night_over = true;
    day_began_ = at.now;
}

bool DailyGuard::continue_day(Memory& day, Decimal raw, const Circumstances& at) {
    const bool morning = at.now - day_began_ < longest_hangover;
    const bool lingering = day.offset < Decimal{};
    if (raw < day.raw) {
        if (!lingering && ++doubts_ < readings_to_believe) {
            return false;
        }
        if (lingering) {
            day.offset = Decimal{};
        } else if (morning && day.offset == Decimal{} && day.raw > at.possible_rise(at.now - day_began_)) {
            // More than this morning can have made: it was yesterday's figure, and we had no yesterday to tell by.
            day.value = raw;
        } else {
            day.offset = day.value;
        }
    } else if (raw - day.raw > at.possible_rise(at.now - raw_changed_)) {
        // The old figure is back after what looked like a restart, or the reading is wild.
        if (day.offset <= Decimal{} || raw > day.value + at.possible_rise(at.now - raw_changed_)) {
            return false;
        }
        day.offset = Decimal{};
    } else if (lingering && !morning && !day.night_over) {
        day.offset = Decimal{};
    }
    day.value = std::max(day.value, raw + day.offset);
    return true;
}

} // namespace mapping
