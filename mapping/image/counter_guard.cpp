#include "mapping/image/counter_guard.hpp"

#include <algorithm>

namespace mapping {

Decimal Circumstances::possible_rise(Duration elapsed) const {
    const auto hours = Decimal::from_double(to_seconds(elapsed) / 3600, Decimal::max_decimals).value_or(Decimal{});
    return most_per_hour * hours + resolution;
}

CounterGuard::Verdict CounterGuard::offer(Decimal reading, const Circumstances& at) {
    // Zero is what inverters say before they have read their own memory, however long they say it.
    if (reading <= Decimal{}) {
        return Verdict::held;
    }
    if (!value_) {
        if (at.low_output && follow_rival(reading, at) < first_after) {
            return Verdict::held;
        }
        accept(reading, at.now);
        return Verdict::first;
    }
    const Duration elapsed = std::min(at.now - changed_, at.now - confirmed_ + longest_lag);
    const Decimal rise = reading - *value_;
    // After a long silence much is possible, so a large rise has to be read twice.
    if (rise >= Decimal{} && rise <= at.possible_rise(elapsed) &&
        (rise <= at.possible_rise(longest_lag) || continues_rival(reading, at))) {
        accept(reading, at.now);
        return Verdict::accepted;
    }
    if (follow_rival(reading, at) < correction_after) {
        return Verdict::held;
    }
    accept(reading, at.now);
    return Verdict::corrected;
}

void CounterGuard::backdate(Instant confirmed) {
    confirmed_ = confirmed;
    changed_ = confirmed - longest_lag;
}

bool CounterGuard::continues_rival(Decimal reading, const Circumstances& at) const {
    return rival_ && reading >= rival_->value && reading - rival_->value <= at.possible_rise(at.now - rival_->changed);
}

Duration CounterGuard::follow_rival(Decimal reading, const Circumstances& at) {
    if (!rival_ || !continues_rival(reading, at)) {
        rival_ = Rival{.value = reading, .changed = at.now, .seen = at.now};
    }
    // A night between two readings proves nothing, and neither does a dark morning.
    if (at.producing || !value_) {
        rival_->persisted += std::min(at.now - rival_->seen, longest_lag);
    }
    if (reading != rival_->value) {
        rival_->value = reading;
        rival_->changed = at.now;
    }
    rival_->seen = at.now;
    return rival_->persisted;
}

void CounterGuard::accept(Decimal reading, Instant now) {
    if (value_ != reading) {
        changed_ = now;
    }
    value_ = reading;
    confirmed_ = now;
    rival_.reset();
}

} // namespace mapping
