#include "mapping/image/counter_guard.hpp"

#include <algorithm>

namespace mapping {
namespace {

/// Some counters are brought up to date in steps, so a value that was just confirmed may be this old.
constexpr Duration longest_lag = std::chrono::minutes{10};

} // namespace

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
        if (!at.producing && follow_rival(reading, at) < first_after) {
            return Verdict::held;
        }
        accept(reading, at.now);
        return Verdict::first;
    }
    const Duration elapsed = std::min(at.now - changed_, at.now - confirmed_ + longest_lag);
    if (reading >= *value_ && reading - *value_ <= at.possible_rise(elapsed)) {
        accept(reading, at.now);
        return Verdict::accepted;
    }
    if (follow_rival(reading, at) < correction_after) {
        return Verdict::held;
    }
    accept(reading, at.now);
    return Verdict::corrected;
}

Duration CounterGuard::follow_rival(Decimal reading, const Circumstances& at) {
    if (!rival_ || reading < rival_->value || reading - rival_->value > at.possible_rise(at.now - rival_->changed)) {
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
