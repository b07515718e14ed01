#include "mapping/control/limit_governor.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace mapping {
namespace {

using namespace std::chrono_literals;

/// A reading this long after an unanswered write shows what became of it.
constexpr Duration longest_write = 10s;
/// A write goes only by a reading that is no older.
constexpr Duration longest_fresh = 2s;
/// The least time between readings that only confirm a repeated request, or that follow one that failed.
constexpr Duration look_spacing = 1s;
constexpr Duration slow_look_spacing = 5s;
const std::string limit_name = "power_limit";

/// A limit remembered from yesterday or from an earlier run does not count.
const Sample* limit_as_read(const Device& inverter) {
    const Sample* sample = inverter.find("power_limit");
    return sample != nullptr && sample->quality == Quality::good && number_in(sample->value) ? sample : nullptr;
}

std::string spent_budget(const WriteBudget& budget) {
    return fmt::format("the budget of {} writes in 24 hours is spent; a request for 100 % still ends the limit",
                       budget.limits().writes_per_day);
}

} // namespace

bool LimitGovernor::Wish::lifts() const { return !request.enabled || request.percent == no_limit; }

Decimal LimitGovernor::target(const Wish& wish) const {
    if (!wish.lifts()) {
        return std::min(wish.request.percent, own());
    }
    return wish.request.enabled && wish.asker.controller ? owners_.value_or(own()) : own();
}

bool LimitGovernor::affordable(const Wish& wish, Instant now) const {
    return !budget_.spent(now) || wish.lifts() || target(wish) == own();
}

Instant LimitGovernor::due(const Wish& wish, Instant now) const {
    if (wish.lifts() && fallback_) {
        return budget_.next_unbudgeted();
    }
    return std::max(budget_.next_allowed(), budget_.spent(now) ? budget_.next_unbudgeted() : long_ago);
}

void LimitGovernor::tell(const Wish& wish, Outcome outcome) {
    const LimitRequest& request = wish.request;
    // A refusal is about what was asked for. Any other result is about what the inverter is to have.
    const Decimal percent = outcome.result == Result::refused ? request.percent : target(wish);
    if (request.enabled && percent != request.percent && outcome.succeeded()) {
        outcome.detail =
            fmt::format("{} % was asked for, but {} is {} %", request.percent.str(),
                        percent == own() ? "the inverter's own limit" : "the owner's limit", percent.str());
    }
    const bool off = !request.enabled && outcome.result != Result::applied;
    reports_.push_back({limit_name, off ? "off" : percent.str(), wish.asker.origin, std::move(outcome)});
}

void LimitGovernor::tell_deferred(Wish& wish, Instant now) {
    if (!std::exchange(wish.deferred, true)) {
        const bool retry = due(wish, now) > std::max(now, budget_.next_allowed());
        tell(wish, {Result::deferred,
                    retry ? "the last attempt failed, so the next one waits"
                          : fmt::format("writes are at least {} s apart", whole_seconds(budget_.limits().spacing))});
    }
}

void LimitGovernor::drop_wish(const std::string& reason) {
    if (const auto wish = std::exchange(wish_, std::nullopt)) {
        tell(*wish, {Result::refused, reason});
        staged_ = false;
    }
}

bool LimitGovernor::request(const LimitRequest& request, const Asker& asker, const Device& inverter, Instant now) {
    Wish wish{request, asker, now};
    if (const std::string reason = objection_to(request, inverter, limit_as_read(inverter) != nullptr);
        !reason.empty()) {
        tell(wish, {Result::refused, reason});
        return false;
    }
    observe(inverter);
    const Decimal expected = writing_ ? writing_->write.percent : present_;
    if (target(wish) != expected && !affordable(wish, now)) {
        // A limit in force holds for a controller that wants even less. It lapses for one that wants more.
        if (wish.timed() && fallback_ && target(wish) < expected) {
            ends_ = now + request.timeout;
        }
        tell(wish, {Result::refused, spent_budget(budget_)});
        return false;
    }
    if (wish_ && !wish_->deferred && !wish_->asker.controller) {
        tell(*wish_, {Result::deferred, "a later request has replaced it"});
    }
    if (wish.timed() && wish_ && !wish_->timed()) {
        take_over_from(*wish_);
    } else if (wish.lifts() && fallback_) {
        take_over_from(wish);
    }
    if (fallback_ && (wish.timed() || wish.lifts())) {
        ends_ = wish.timed() ? now + request.timeout : now;
    }
    if (target(wish) != expected && (writing_ || now < due(wish, now))) {
        tell_deferred(wish, now);
    }
    wish_ = wish;
    request_ = request;
    staged_ = true;
    return true;
}

void LimitGovernor::observe(const Device& inverter) {
    if (const Sample* sample = limit_as_read(inverter); sample != nullptr && sample->time >= read_) {
        observe(number_in(sample->value).value_or(present_), sample->time);
    }
}

void LimitGovernor::observe(Decimal percent, Instant time) {
    if (writing_) {
        return;
    }
    present_ = percent;
    read_ = time;
    if (!own_ || time < settled_) {
        return;
    }
    // The first reading after a write of unknown effect counts as ours: an inverter may round what it is given.
    if (percent > *own_ || (percent != written_.value_or(percent) && percent != fallback_)) {
        // Somebody else has set it, so it is now the inverter's own, and nothing of ours is left to end.
        own_ = percent;
        owners_.reset();
        end_timed_limit();
        staged_ = staged_ && wish_;
    }
    written_ = percent;
}

void LimitGovernor::take_hold() {
    if (!own_) {
        own_ = written_ = present_;
    }
}

/// Makes a lasting request the one that the timed limit returns to.
void LimitGovernor::take_over_from(const Wish& lasting) {
    take_hold();
    fallback_ = target(lasting);
    note_owners_limit(lasting);
}

void LimitGovernor::note_owners_limit(const Wish& wish) {
    if (!wish.asker.controller || !wish.request.enabled) {
        owners_ = wish.lifts() ? std::nullopt : std::optional{target(wish)};
    }
}

void LimitGovernor::end_timed_limit() {
    fallback_.reset();
    ends_ = never;
}

void LimitGovernor::rest() {
    if (fallback_ == present_) {
        end_timed_limit();
    }
    if (own_ == present_ && !fallback_ && owners_.value_or(present_) == present_) {
        own_ = owners_ = written_ = std::nullopt;
        budget_.note_success();
    }
}

LimitGovernor::Turn LimitGovernor::next_turn(const Device& inverter, Instant now) {
    if (inverter.link() != Link::online) {
        drop_wish("the inverter fell silent before its turn came");
        return {};
    }
    if (writing_ || looking_ || limit_as_read(inverter) == nullptr) {
        return {};
    }
    observe(inverter);
    if (wish_ && wish_->timed() && now >= wish_->asked + wish_->request.timeout) {
        drop_wish("its time was over before its turn came");
    }
    // A lasting request that waits for its turn takes the place of the end.
    if (wish_) {
        return serve_wish(*wish_, now);
    }
    if (fallback_ && now >= ends_) {
        return serve_end(now);
    }
    if (read_ < settled_) {
        return look(settled_, now);
    }
    rest();
    return {};
}

LimitGovernor::Turn LimitGovernor::serve_wish(Wish& wish, Instant now) {
    const bool needless = target(wish) == present_;
    if (!needless && now < due(wish, now) && affordable(wish, now)) {
        tell_deferred(wish, now);
        return {};
    }
    if (read_ < std::max({wish.asked, settled_, now - longest_fresh})) {
        const Duration spacing = wish.asker.controller ? slow_look_spacing : look_spacing;
        return look(needless ? looked_ + spacing : long_ago, now);
    }
    if (!needless && !affordable(wish, now)) {
        drop_wish(spent_budget(budget_));
        return {};
    }
    take_hold();
    if (wish.timed()) {
        fallback_ = fallback_.value_or(present_);
        ends_ = wish.asked + wish.request.timeout;
    }
    if (!needless) {
        const bool unbudgeted = budget_.spent(now) || (wish.lifts() && fallback_);
        Write write{target(wish), wish.asker.origin};
        return start({std::move(write), std::exchange(wish_, std::nullopt)}, unbudgeted, now);
    }
    tell(wish, {Result::unchanged});
    if (!wish.timed()) {
        note_owners_limit(wish);
        end_timed_limit();
    }
    wish_.reset();
    rest();
    return {};
}

LimitGovernor::Turn LimitGovernor::serve_end(Instant now) {
    const Decimal percent = fallback_.value_or(own());
    // Model 123 shows that the request has lapsed, unless it asked for an end.
    if (request_.percent != percent && request_.percent != no_limit) {
        request_.enabled = request_.enabled && percent != own_;
        request_.percent = request_.enabled ? percent : request_.percent;
    }
    if (now < budget_.next_unbudgeted()) {
        return {};
    }
    if (read_ < std::max({ends_, settled_, now - longest_fresh})) {
        return look(long_ago, now);
    }
    if (percent == present_) {
        rest();
        return {};
    }
    return start({{percent, "the end of a timed limit", true}, std::nullopt}, true, now);
}

LimitGovernor::Turn LimitGovernor::look(Instant not_before, Instant now) {
    if (now < std::max({not_before, settled_, look_failed_ ? looked_ + slow_look_spacing : long_ago})) {
        return {};
    }
    looking_ = true;
    return {.look = present_};
}

void LimitGovernor::looked(std::optional<Decimal> percent, const std::string& failure, Instant now) {
    looking_ = false;
    looked_ = now;
    look_failed_ = !percent;
    if (percent) {
        observe(*percent, now);
    } else {
        drop_wish(failure);
    }
}

LimitGovernor::Turn LimitGovernor::start(Writing writing, bool unbudgeted, Instant now) {
    budget_.spend(unbudgeted, now);
    written_.reset();
    writing_ = std::move(writing);
    return {.write = writing_->write};
}

void LimitGovernor::finish(const Outcome& outcome, Instant now) {
    const auto writing = std::exchange(writing_, std::nullopt);
    if (!writing) {
        return;
    }
    const auto& [write, wish] = *writing;
    if (wish && target(*wish) == write.percent && outcome.result != Result::refused) {
        tell(*wish, outcome);
    } else {
        reports_.push_back({limit_name, write.percent.str(), write.origin, outcome});
    }
    // Neither of these has reached the inverter.
    if (outcome.result == Result::unchanged || outcome.result == Result::refused) {
        budget_.refund();
    }
    if (outcome.result == Result::no_answer || outcome.result == Result::unconfirmed) {
        settled_ = now + longest_write;
    } else {
        written_ = outcome.succeeded() ? write.percent : present_;
        present_ = *written_;
        // Nothing that was read while the write was under way may follow this.
        read_ = now;
    }
    if (!outcome.succeeded()) {
        staged_ = staged_ && wish_;
        return;
    }
    budget_.note_success();
    if (wish && !wish->timed()) {
        note_owners_limit(*wish);
        end_timed_limit();
    }
    rest();
}

LimitRequest LimitGovernor::shown(const Device& inverter) const {
    if (staged_) {
        return request_;
    }
    const Decimal percent = inverter.number("power_limit").value_or(no_limit);
    return {.percent = percent, .timeout = request_.timeout, .enabled = own_ && own_ != percent};
}

LimitRecord LimitGovernor::record(const Now& now) const {
    const auto ends = fallback_ ? std::optional{now.wall_at(ends_)} : std::nullopt;
    return {request_, own_, fallback_, ends, budget_.record(now), owners_, written_};
}

void LimitGovernor::restore(const LimitRecord& record, const Now& now) {
    request_ = record.request;
    own_ = record.own;
    owners_ = record.owners;
    fallback_ = record.fallback;
    written_ = record.written;
    if (record.ends) {
        // Whatever the wall clock did meanwhile, no more than the time-out can be left.
        ends_ = now.steady + std::clamp<std::chrono::milliseconds>(*record.ends - now.wall, {}, request_.timeout);
    }
    budget_.restore(record.writes, now);
}

} // namespace mapping
