#include "mapping/control/limit_governor.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace mapping {
namespace {

constexpr Duration day = std::chrono::hours{24};
/// An end that the inverter will not take is tried again ever more slowly, up to once in this time.
constexpr Duration longest_retry = std::chrono::hours{1};
constexpr Duration first_retry = std::chrono::seconds{10};
/// A reading this long after an unanswered write shows what became of it.
constexpr Duration longest_write = std::chrono::seconds{10};
constexpr Decimal no_limit{100};

} // namespace

std::optional<LimitGovernor::Present> LimitGovernor::present(const Device& inverter) const {
    // A limit remembered from yesterday or from an earlier run may have been changed at the inverter since.
    const Sample* sample = inverter.find("power_limit");
    const auto percent =
        sample != nullptr && sample->quality == Quality::good ? number_in(sample->value) : std::nullopt;
    return percent ? std::optional{Present{*percent, sample->time > unanswered_ + longest_write}} : std::nullopt;
}

std::optional<Outcome> LimitGovernor::request(const LimitRequest& request, const std::string& origin,
                                              const Device& inverter, Instant now) {
    if (request.percent < Decimal{} || request.percent > no_limit) {
        return Outcome{Result::refused, "the limit must be from 0 to 100 %"};
    }
    if (inverter.link() != Link::online) {
        return Outcome{Result::refused, fmt::format("the inverter is {}", name_of(inverter.link()))};
    }
    const auto current = present(inverter);
    if (!current) {
        return Outcome{Result::refused, "the inverter's present limit has not been read yet"};
    }
    forget_old_writes(now);
    auto outcome = request.enabled ? impose(request, origin, *current, now) : release(origin, *current, now);
    if (outcome && outcome->result == Result::refused) {
        return outcome;
    }
    request_ = request;
    staged_ = true;
    if (outcome && outcome->result == Result::unchanged && !writing_) {
        rest_at(current->percent);
    }
    return outcome;
}

std::optional<Outcome> LimitGovernor::impose(const LimitRequest& request, const std::string& origin, Present current,
                                             Instant now) {
    const bool timed = request.timeout.count() > 0;
    const auto& unwritten = waiting_ ? waiting_ : writing_;
    const Decimal before = unwritten ? unwritten->percent : current.percent;
    auto outcome = aim({request.percent, origin}, current, now);
    if (outcome && outcome->result == Result::refused) {
        // Victron ends a limit by asking for the full power, and the budget does not stand in the way of an end.
        if (fallback_ == request.percent || (fallback_ > current.percent && fallback_ < request.percent)) {
            ends_ = now;
            return std::nullopt;
        }
        // The controller is alive and wants a limit, so the one in force must not lapse.
        if (timed && fallback_) {
            ends_ = now + request.timeout;
        }
        return outcome;
    }
    own_ = own_.value_or(current.percent);
    // A lasting limit does away with a time-out only once it is in force.
    if (timed) {
        fallback_ = fallback_.value_or(before);
        ends_ = now + request.timeout;
    }
    return outcome;
}

std::optional<Outcome> LimitGovernor::release(const std::string& origin, Present current, Instant now) {
    if (!own_) {
        return Outcome{Result::unchanged};
    }
    if (!fallback_) {
        return aim({*own_, origin}, current, now);
    }
    waiting_.reset();
    fallback_ = own_;
    ends_ = now;
    return settled_at(*own_, current) ? std::optional{Outcome{Result::unchanged}} : std::nullopt;
}

std::optional<Outcome> LimitGovernor::aim(const Write& write, Present current, Instant now) {
    if (settled_at(write.percent, current)) {
        waiting_.reset();
        return Outcome{Result::unchanged};
    }
    if (std::ssize(writes_) >= limits_.writes_per_day) {
        return Outcome{Result::refused,
                       fmt::format("the budget of {} writes in 24 hours is spent", limits_.writes_per_day)};
    }
    waiting_ = write;
    if (writing_ || now < next_allowed()) {
        return Outcome{Result::deferred, fmt::format("writes are at least {} s apart", whole_seconds(limits_.spacing))};
    }
    return std::nullopt;
}

bool LimitGovernor::settled_at(Decimal percent, Present current) const {
    return writing_ ? writing_->percent == percent : current.certain && current.percent == percent;
}

Instant LimitGovernor::next_allowed() const { return writes_.empty() ? long_ago : writes_.back() + limits_.spacing; }

void LimitGovernor::forget_old_writes(Instant now) {
    while (!writes_.empty() && now - writes_.front() >= day) {
        writes_.pop_front();
    }
}

void LimitGovernor::rest_at(Decimal percent) {
    if (fallback_ == percent || (wants_lasting_limit() && request_.percent == percent)) {
        fallback_.reset();
        ends_ = never;
        failed_ends_ = 0;
        next_end_ = long_ago;
    }
    // With nothing of ours in force, a limit that is later set at the inverter becomes its own.
    if (own_ == percent && !fallback_) {
        own_.reset();
    }
}

std::optional<LimitGovernor::Write> LimitGovernor::next_write(const Device& inverter, Instant now) {
    last_turn_ = now;
    const auto current = present(inverter);
    if (writing_ || inverter.link() != Link::online || !current) {
        return std::nullopt;
    }
    if (fallback_ && now >= std::max(ends_, next_end_) && !(waiting_ && wants_lasting_limit())) {
        const Decimal percent = *fallback_;
        waiting_.reset();
        // Model 123 shows that the request has lapsed, unless it asked for this very value.
        if (request_.percent != percent) {
            request_.enabled = request_.enabled && percent != own_;
            request_.percent = request_.enabled ? percent : request_.percent;
        }
        if (settled_at(percent, *current)) {
            rest_at(percent);
            return std::nullopt;
        }
        writing_ = Write{percent, "the end of a timed limit", true};
        next_end_ = now + std::min(longest_retry, first_retry * (1 << failed_ends_));
        failed_ends_ = std::min(failed_ends_ + 1, 10);
    } else if (waiting_ && now >= next_allowed()) {
        writing_ = std::exchange(waiting_, std::nullopt);
    } else {
        return std::nullopt;
    }
    forget_old_writes(now);
    writes_.push_back(now);
    return writing_;
}

void LimitGovernor::finish(const Outcome& outcome) {
    const auto write = std::exchange(writing_, std::nullopt);
    if (!write || writes_.empty()) {
        return;
    }
    if (outcome.result == Result::no_answer || outcome.result == Result::unconfirmed) {
        unanswered_ = last_turn_;
    } else if (outcome.succeeded()) {
        unanswered_ = long_ago;
    }
    // Neither of these has reached the inverter.
    if (outcome.result == Result::unchanged || outcome.result == Result::refused) {
        writes_.pop_back();
    }
    if (outcome.succeeded() && write->ends_timed_limit) {
        failed_ends_ = 0;
        next_end_ = long_ago;
    }
    if (waiting_) {
        return;
    }
    if (outcome.succeeded()) {
        rest_at(write->percent);
    } else {
        staged_ = false;
    }
}

std::optional<LimitGovernor::Write> LimitGovernor::drop_if_silent(const Device& inverter) {
    if (inverter.link() == Link::online || !waiting_) {
        return std::nullopt;
    }
    staged_ = false;
    return std::exchange(waiting_, std::nullopt);
}

LimitRequest LimitGovernor::shown(const Device& inverter) const {
    if (staged_) {
        return request_;
    }
    const Decimal percent = inverter.number("power_limit").value_or(no_limit);
    return {.percent = percent, .timeout = request_.timeout, .enabled = own_ && own_ != percent};
}

LimitRecord LimitGovernor::record(const Now& now) const {
    LimitRecord record{request_, own_, fallback_, fallback_ ? std::optional{now.wall_at(ends_)} : std::nullopt, {}};
    for (const Instant write : writes_) {
        record.writes.push_back(now.wall_at(write));
    }
    return record;
}

void LimitGovernor::restore(const LimitRecord& record, const Now& now) {
    request_ = record.request;
    own_ = record.own;
    fallback_ = record.fallback;
    if (record.ends) {
        // Whatever the wall clock did meanwhile, no more than the time-out can be left.
        ends_ = now.steady + std::clamp<std::chrono::milliseconds>(*record.ends - now.wall, {}, request_.timeout);
    }
    for (const WallTime write : record.writes) {
        writes_.push_back(now.steady_at_past(write));
    }
}

} // namespace mapping
