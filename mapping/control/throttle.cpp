#include "mapping/control/throttle.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace mapping {
namespace {

using namespace std::chrono_literals;

constexpr Duration read_back_after = 3s;
constexpr Duration look_period = 10s;
/// The governor does its own looking. This only notices that the limit has ceased to wear.
constexpr Duration worn_look_period = 5min;
constexpr Duration renewal = Throttle::revert_time / 3;
/// An inverter may show a limit that much later than it was written, or the one before for that long.
constexpr Duration longest_take_up = 10s;
constexpr Duration longest_rest = 30s;
constexpr int failures_to_give_up = 3;
constexpr Duration rest_out_of_touch = 3s;
constexpr Duration longest_response = 4s;
/// For the regulator to give a share to an inverter that is back.
constexpr Duration time_to_steer = 250ms;

/// By far: it has lost its limit, as in a restart.
bool gives_more_than(const Device& inverter, Decimal percent) {
    const auto rated = inverter.number("rated_power");
    return rated && inverter.number("ac_power") > *rated * (percent + Decimal{20}) * Decimal{1, 2};
}

} // namespace

Decimal Throttle::most() const {
    return std::min({own_, owners_.value_or(no_limit), controllers_.enabled ? controllers_.percent : no_limit});
}

bool Throttle::reverts() const {
    const bool lasting = controllers_.enabled && controllers_.percent < no_limit && controllers_ends_ == never;
    return manner_ && manner_->reverts && (own_ == no_limit || own_is_timed_) && !owners_ && !lasting;
}

std::string Throttle::obstacle() const { return failures_ >= failures_to_give_up ? failure_ : ""; }

bool Throttle::request(const LimitRequest& request, const Asker& asker, const Device& inverter, Instant now) {
    Report report{"power_limit", request.enabled ? request.percent.str() : "off", asker.origin, {Result::refused}};
    if (const std::string refusal = objection_to(request, inverter, manner_.has_value()); !refusal.empty()) {
        report.outcome.detail = refusal;
        reports_.push_back(std::move(report));
        return false;
    }
    const bool limits = request.enabled && request.percent < no_limit;
    if (!asker.controller || !request.enabled) {
        owners_ = limits ? std::optional{request.percent} : std::nullopt;
    }
    if (asker.controller || !limits) {
        controllers_ = asker.controller ? request : LimitRequest{};
        controllers_ends_ = limits && request.timeout.count() > 0 ? now + request.timeout : never;
    }
    if (unanswered_ && unanswered_->origin != asker.origin) {
        answer({Result::deferred, "a later request has replaced it"});
    }
    served_ = served_ && unanswered_ == report;
    unanswered_ = std::move(report);
    next_look_ = std::min(next_look_, looked_ + look_period / 2);
    return true;
}

void Throttle::answer(const Outcome& outcome) {
    if (auto report = std::exchange(unanswered_, std::nullopt)) {
        report->outcome = outcome;
        if (const auto asked = Decimal::parse(report->value); outcome.succeeded() && asked && *asked != most()) {
            report->outcome.detail =
                fmt::format("{} % was asked for, but {} is {} %", report->value,
                            most() == own_ ? "the inverter's own limit" : "another limit in force", most().str());
            report->value = most().str();
        }
        reports_.push_back(std::move(*report));
    }
}

/// It may come back with any limit, so it is looked at before the next write.
void Throttle::lose_touch() {
    in_touch_ = false;
    unconfirmed_.reset();
    next_look_ = long_ago;
}

std::optional<Throttle::Turn> Throttle::next_turn(const Device& inverter, Instant now) {
    if (now >= controllers_ends_) {
        controllers_.enabled = false;
        controllers_ends_ = never;
    }
    if (inverter.link() != Link::online) {
        answer({Result::refused, "the inverter fell silent before its turn came"});
        lose_touch();
        return std::nullopt;
    }
    if (under_way_ || now < next_try_) {
        return std::nullopt;
    }
    // A limit that cannot be read may have been dropped unseen, so it is renewed like one with a timer.
    const bool ours = holding_ && (present_ < own_ || unsure_);
    const bool due = ((timer_runs_ || !readable_) && now - written_ >= renewal) ||
                     (gives_more_than(inverter, present_) && now - written_ >= longest_response);
    const bool renew = ours && (due || (present_ < own_ && timer_runs_ != reverts()));
    if (is_volatile() && in_touch_ && (target() != present_ || renew)) {
        holding_ = served_ = true;
        under_way_ = {target(), present_, reverts() ? revert_time : 0s};
    } else if (now >= next_look_) {
        under_way_ = Turn{};
    }
    return under_way_;
}

void Throttle::see(Decimal found, Instant now) {
    const bool lately_ours =
        std::ranges::any_of(lately_, [&](const auto& entry) { return is_same_limit(entry.first, found); });
    std::erase_if(lately_, [&](const auto& entry) { return now - entry.second > longest_take_up; });
    unsure_ = false;
    if (is_same_limit(found, present_)) {
        return;
    }
    if (!lately_ours && !(any_is_ours_ && found <= own_)) {
        // Somebody else has set it, or the inverter has dropped ours. The owner's limit outlasts only the latter.
        own_ = found;
        own_is_timed_ = false;
        owners_ = found < no_limit ? std::nullopt : owners_;
    }
    present_ = found;
}

void Throttle::fail(const Outcome& outcome, Instant now) {
    failure_ = outcome.detail.empty() ? "it does not answer" : outcome.detail;
    next_try_ = now + std::min<Duration>(failures_ * failures_ * 1s, longest_rest);
    failures_ = std::min(failures_ + 1, 2 * failures_to_give_up);
    // The request stands, and is tried again.
    if (failures_ >= failures_to_give_up) {
        answer(outcome);
    }
}

void Throttle::judge_last_write(Decimal found, Instant now) {
    if (const auto wanted = std::exchange(unconfirmed_, std::nullopt); wanted && found != *wanted) {
        fail({Result::unconfirmed, fmt::format("it acknowledges {} %, but keeps {} %", wanted->str(), found.str())},
             now);
    } else if (wanted || found == target() || wears()) {
        failures_ = 0;
        if (served_ || found == target()) {
            answer({served_ ? Result::applied : Result::unchanged});
        }
    }
}

void Throttle::finish(const Outcome& outcome, std::optional<Decimal> found, const std::optional<LimitManner>& manner,
                      Instant now) {
    const Turn turn = std::exchange(under_way_, std::nullopt).value_or(Turn{});
    if (!manner) {
        if (turn.percent) {
            // The port may have gone down after the write went out.
            lately_[*turn.percent] = now;
        }
        fail(outcome, now);
        next_try_ = std::min(next_try_, now + rest_out_of_touch);
        lose_touch();
        return;
    }
    if (!std::exchange(in_touch_, true)) {
        failures_ = 0;
        next_try_ = now + time_to_steer;
        unsure_ = holding_;
    }
    const bool first = !std::exchange(manner_, manner) && !holding_;
    readable_ = found.has_value();
    if (found) {
        see(*found, now);
        own_is_timed_ = own_is_timed_ || (first && manner->timed);
    } else {
        unsure_ = unsure_ || any_is_ours_;
        lately_.clear();
    }
    any_is_ours_ = false;
    judge_last_write(present_, now);
    looked_ = now;
    next_look_ = now + (manner->wears ? worn_look_period : look_period);
    if (!turn.percent || outcome.result == Result::deferred) {
        holding_ = holding_ && (steered_ || present_ != own_ || unsure_);
        return;
    }
    lately_[present_] = lately_[*turn.percent] = now;
    unsure_ = outcome.result != Result::applied;
    if (!unsure_) {
        unconfirmed_ = present_ = *turn.percent;
        written_ = now;
        timer_runs_ = turn.reverts_after.count() > 0;
    } else {
        written_ = long_ago;
        timer_runs_ = true;
        fail(outcome, now);
    }
    next_look_ = now + read_back_after;
}

LimitRequest Throttle::shown() const {
    if (controllers_.enabled || !owners_) {
        return controllers_;
    }
    return {.percent = *owners_, .timeout = controllers_.timeout, .enabled = true};
}

LimitRecord Throttle::record(const Now& now, bool at_exit) const {
    LimitRecord record{.request = controllers_, .own = {}, .fallback = {}, .ends = {}, .writes = {}, .owners = owners_};
    // A controller repeats a timed request, so that is not worth a write to the disk.
    if (controllers_ends_ != never) {
        record.request = at_exit ? controllers_ : LimitRequest{};
        record.ends = at_exit ? std::optional{now.wall_at(controllers_ends_)} : std::nullopt;
    }
    if (holding_) {
        record.own = own_is_timed_ ? no_limit : own_;
        const bool sure = !under_way_ && !any_is_ours_ && readable_ && !unsure_ && !unconfirmed_;
        record.written = at_exit && sure ? std::optional{present_} : std::nullopt;
    }
    return record;
}

void Throttle::restore(const LimitRecord& record, const Now& now) {
    owners_ = record.owners;
    controllers_ = record.request;
    if (record.ends) {
        controllers_ends_ =
            now.steady + std::clamp<std::chrono::milliseconds>(*record.ends - now.wall, {}, controllers_.timeout);
    }
    holding_ = timer_runs_ = record.own.has_value();
    own_ = record.own.value_or(no_limit);
    present_ = record.written.value_or(own_);
    any_is_ours_ = holding_ && !record.written;
}

} // namespace mapping
