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

} // namespace

std::optional<Outcome> LimitGovernor::request(const LimitRequest& request, const std::string& origin,
                                              const Device& inverter, Instant now) {
    if (inverter.link() != Link::online) {
        return Outcome{Result::refused, fmt::format("the inverter is {}", name_of(inverter.link()))};
    }
    const auto current = inverter.number("power_limit");
    if (!current) {
        return Outcome{Result::refused, "the inverter's present limit has not been read yet"};
    }
    while (!writes_.empty() && now - writes_.front() >= day) {
        writes_.pop_front();
    }

    auto outcome = request.enabled ? aim({request.percent, origin}, *current, now) : release(origin, *current, now);
    const bool timed = request.enabled && request.timeout.count() > 0;
    if (outcome && outcome->result == Result::refused) {
        // The controller is alive and wants a limit, so the one in force must not lapse.
        if (timed && fallback_) {
            ends_ = now + request.timeout;
        }
        return outcome;
    }
    request_ = request;
    staged_ = true;
    if (request.enabled) {
        own_ = own_.value_or(*current);
        fallback_ = timed ? std::optional{fallback_.value_or(writing_ ? writing_->percent : *current)} : std::nullopt;
        ends_ = timed ? now + request.timeout : never;
        failed_ends_ = 0;
    }
    return outcome;
}

std::optional<Outcome> LimitGovernor::release(const std::string& origin, Decimal current, Instant now) {
    if (!own_ || settled_at(*own_, current)) {
        waiting_.reset();
        if (!writing_) {
            own_ = fallback_ = std::nullopt;
            ends_ = never;
        }
        return Outcome{Result::unchanged};
    }
    if (!fallback_) {
        return aim({*own_, origin}, current, now);
    }
    waiting_.reset();
    fallback_ = own_;
    if (failed_ends_ == 0) {
        ends_ = now;
    }
    return std::nullopt;
}

std::optional<Outcome> LimitGovernor::aim(const Write& write, Decimal current, Instant now) {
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

Instant LimitGovernor::next_allowed() const { return writes_.empty() ? long_ago : writes_.back() + limits_.spacing; }

std::optional<LimitGovernor::Write> LimitGovernor::next_write(const Device& inverter, Instant now) {
    if (writing_ || inverter.link() != Link::online) {
        return std::nullopt;
    }
    if (fallback_ && now >= ends_) {
        waiting_.reset();
        request_.enabled = request_.enabled && fallback_ != own_;
        request_.percent = request_.enabled ? *fallback_ : request_.percent;
        writing_ = Write{*fallback_, "the end of a timed limit", true};
        ends_ = now + std::min(longest_retry, first_retry * (1 << std::min(failed_ends_++, 10)));
    } else if (waiting_ && now >= next_allowed()) {
        writing_ = std::exchange(waiting_, std::nullopt);
    } else {
        return std::nullopt;
    }
    writes_.push_back(now);
    return writing_;
}

void LimitGovernor::finish(const Outcome& outcome) {
    const auto write = std::exchange(writing_, std::nullopt);
    if (!write) {
        return;
    }
    const bool nothing_sent = outcome.result == Result::unchanged || outcome.result == Result::refused;
    if (nothing_sent && !writes_.empty()) {
        writes_.pop_back();
    }
    // A request that came in meanwhile has cleared `failed_ends_`, and its own time-out stands.
    if (outcome.succeeded() && write->ends_timed_limit && failed_ends_ > 0) {
        fallback_.reset();
        ends_ = never;
        failed_ends_ = 0;
    }
    if (outcome.succeeded() && write->percent == own_ && !waiting_ && !fallback_) {
        own_.reset();
    }
}

std::optional<LimitGovernor::Write> LimitGovernor::drop_if_silent(const Device& inverter) {
    return inverter.link() == Link::online ? std::nullopt : std::exchange(waiting_, std::nullopt);
}

LimitRequest LimitGovernor::shown(const Device& inverter) const {
    return staged_ ? request_ : LimitRequest{.percent = inverter.number("power_limit").value_or(Decimal{100})};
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
    staged_ = record.own.has_value();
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
