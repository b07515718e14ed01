#include "mapping/image/counter_guard.hpp"

#include <algorithm>
#include <utility>

namespace mapping {

Decimal gain(Decimal per_hour, Duration elapsed) {
    return per_hour * Decimal::from_double(to_seconds(elapsed) / 3600, Decimal::max_decimals).value_or(Decimal{});
}

Decimal Circumstances::explained_rise(Duration elapsed) const {
    return gain(likely_per_hour, std::min(elapsed, watched)) + std::max(resolution, small_step);
}

CounterGuard::Verdict CounterGuard::offer(Decimal reading, const Circumstances& at) {
    // Zero is what inverters say before they have read their own memory, however long they say it.
    const bool unmoved = at.may_be_zero && value_.value_or(Decimal{}) == Decimal{};
    if (reading < Decimal{} || (reading == Decimal{} && !unmoved)) {
        return Verdict::held;
    }
    const Duration passed = std::clamp(at.now - std::exchange(offered_, at.now), Duration{}, at.watched);
    uncounted_ = uncounted_ + gain(at.likely_per_hour, passed);
    const Rival& rival = follow_rival(reading, at);
    if (!value_) {
        return !at.low_output || rival.held >= sure_after ? accept(reading, at.now, Verdict::first) : Verdict::held;
    }
    const Duration elapsed = std::min(at.now - changed_, at.now - confirmed_ + longest_lag);
    const Decimal rise = reading - *value_;
    const bool possible = rise <= at.possible_rise(elapsed);
    // A counter that has stuck while the inverter produced may make up for it.
    if (rise < Decimal{} || (!possible && rise > uncounted_)) {
        return rival.produced >= correction_after ? accept(reading, at.now, Verdict::corrected) : Verdict::held;
    }
    if (possible && rise <= at.explained_rise(elapsed)) {
        return accept(reading, at.now, Verdict::accepted);
    }
    return rival.held >= sure_after ? accept(reading, at.now, Verdict::caught_up) : Verdict::held;
}

void CounterGuard::backdate(Instant confirmed) {
    confirmed_ = confirmed;
    changed_ = confirmed - longest_lag;
}

bool CounterGuard::continues_rival(Decimal reading, const Circumstances& at) const {
    return rival_ && reading >= rival_->value && reading - rival_->value <= at.possible_rise(at.now - rival_->changed);
}

const CounterGuard::Rival& CounterGuard::follow_rival(Decimal reading, const Circumstances& at) {
    if (!rival_ || !continues_rival(reading, at)) {
        rival_ = Rival{.first = reading, .value = reading, .changed = at.now, .seen = at.now};
    }
    // A night between two readings proves nothing, and neither does a dark morning.
    const Duration passed = std::min(at.now - rival_->seen, longest_lag);
    rival_->held += passed;
    rival_->produced += at.producing ? passed : Duration{};
    if (reading != rival_->value) {
        rival_->value = reading;
        rival_->changed = at.now;
    }
    rival_->seen = at.now;
    return *rival_;
}

CounterGuard::Verdict CounterGuard::accept(Decimal reading, Instant now, Verdict verdict) {
    if (value_ != reading) {
        changed_ = now;
        uncounted_ = Decimal{};
    }
    value_ = reading;
    landing_ = rival_ ? rival_->first : reading;
    confirmed_ = now;
    rival_.reset();
    return verdict;
}

} // namespace mapping
