#include "mapping/export/track.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mapping {
namespace {

using namespace std::chrono_literals;

/// From the acknowledgement of a limit until a reading shows its effect.
constexpr Duration response_time = 3s;
constexpr Duration output_memory = 30s;
constexpr Duration steady_time = 2s;
constexpr Duration deaf_after = 30s;
/// Shares of the rated power.
constexpr double output_noise = 0.005;
constexpr double near_ceiling = 0.015;
constexpr double largest_offset = 0.03;
constexpr double low_limit = 0.2;
constexpr double real_fall = 0.1;
/// An inverter's 100% need not be the power that it is rated at.
constexpr Span gains{0.8, 1.25};

} // namespace

void Track::observe(const Steered& inverter, Instant now) {
    inverter_ = inverter;
    if (percent_ > inverter.most) {
        allow(most(), now);
    }
    const bool caught_up = std::abs(inverter.in_force - percent_) < inverter.step / 2;
    for (Move& move : moves_) {
        if (move.done == never && (caught_up || (move.asked < inverter.since && &move != &moves_.back()))) {
            move.done = now;
        }
    }
    if (!inverter.output || (!outputs_.empty() && inverter.output->time <= outputs_.back().time)) {
        return;
    }
    const Watts& output = outputs_.emplace_back(*inverter.output);
    while (outputs_.size() > 1 && outputs_[1].time < output.time - output_memory) {
        outputs_.pop_front();
    }
    std::erase_if(moves_, [&](const Move& move) { return output.time - move.done >= response_time; });
    if (moves_.empty() && caught_up) {
        calibrate();
    }
    check_hearing(output);
}

/// Too little output may be the sun's doing, so it counts only where a cut has just brought the output there.
void Track::calibrate() {
    const Instant latest = outputs_.back().time;
    if (output_during(latest - steady_time, latest).width() > output_noise * rated()) {
        return;
    }
    const double nominal = percent_ * rated() / 100;
    if (!std::exchange(was_cut_, false) && output() <= ceiling()) {
        return;
    }
    if (nominal < low_limit * rated()) {
        const double offset = std::max(output() - gain_ * nominal, 0.0);
        offset_ = offset <= largest_offset * rated() ? offset : offset_;
    } else if (const double gain = (output() - offset_) / nominal; gain >= gains.low && gain <= gains.high) {
        gain_ = gain;
    }
}

void Track::check_hearing(const Watts& output) {
    const double explained = gains.high * inverter_.in_force * rated() / 100 + largest_offset * rated();
    if (output.value <= explained) {
        over_since_.reset();
        deaf_ = deaf_ && inverter_.in_force > 0;
    } else if (!over_since_ || output.value < over_since_->value - real_fall * rated()) {
        over_since_ = output;
    } else if (output.time - over_since_->time >= deaf_after) {
        deaf_ = true;
    }
}

void Track::allow(double watts, Instant now) {
    constexpr double rounding = 1e-6;
    const double exact = std::clamp((watts - offset_) / gain_ / rated() * 100, 0.0, inverter_.most);
    const double percent = std::floor(exact / inverter_.step + rounding) * inverter_.step;
    if (std::abs(percent - percent_) < inverter_.step / 2) {
        return;
    }
    moves_.push_back({now, never, ceiling(), watts_at(percent), held()});
    percent_ = percent;
    was_cut_ = ceiling() < output() - real_fall * rated();
}

Span Track::output_during(Instant from, Instant to) const {
    Span span{output(), output()};
    for (std::size_t i = outputs_.size(); i > 1 && outputs_[i - 1].time > from; --i) {
        span = {std::min(span.low, outputs_[i - 2].value), std::max(span.high, outputs_[i - 2].value)};
    }
    for (const Move& move : moves_) {
        if (move.asked < to) {
            span = {std::min(span.low, move.to), move.held ? std::max(span.high, move.to) : span.high};
        }
    }
    return span;
}

bool Track::held() const {
    double lowest = ceiling();
    for (const Move& move : moves_) {
        lowest = std::min(lowest, move.from);
    }
    return output() >= lowest - near_ceiling * rated();
}

} // namespace mapping
