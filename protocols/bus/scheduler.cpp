#include "protocols/bus/scheduler.hpp"

#include <algorithm>

namespace protocols {
namespace {

using namespace std::chrono_literals;

constexpr Duration unanswered_rest = 15min;
constexpr Duration lacking_rest = 24h;
constexpr Duration lateness = 250ms;

Duration period_of(Tier tier, Duration interval) {
    switch (tier) {
    case Tier::detail:
        return 3 * interval;
    case Tier::identity:
        return 1h;
    case Tier::logs:
        return 15min;
    default:
        return interval;
    }
}

} // namespace

std::size_t Lanes::choose(std::span<const Instant> dues, Instant now) {
    std::size_t chosen = dues.size();
    for (std::size_t lane = 0; lane < dues.size(); ++lane) {
        if (dues[lane] <= now && (chosen == dues.size() || used_.at(lane) < used_.at(chosen))) {
            chosen = lane;
        }
    }
    // Idle time earns a lane no credit.
    const Duration floor = used_.at(chosen);
    for (Duration& used : used_) {
        used = std::max(used - floor, Duration{});
    }
    return chosen;
}

Rota::Rota(std::span<const Tier> tiers, Duration interval, std::optional<Duration> vital_interval)
    : interval_(interval), vital_interval_(std::min(interval, vital_interval.value_or(interval))) {
    for (const Tier tier : tiers) {
        items_.push_back({tier, tier != Tier::vital});
    }
}

std::optional<std::size_t> Rota::next(Tier tier, Instant now) const {
    for (std::size_t index = pass(tier).next; index < items_.size(); ++index) {
        if (const Item& item = items_[index]; item.tier == tier && (!item.may_rest || item.rests_until <= now)) {
            return index;
        }
    }
    return std::nullopt;
}

void Rota::begin(Tier tier, Instant now) {
    if (Pass& pass = pass_of(tier); pass.next == 0) {
        pass.began = now;
        pass.late = now - pass.due > lateness;
    }
}

bool Rota::try_again(Tier tier, std::size_t index) {
    pass_of(tier).next = index;
    return item(index).failures < 2 && !std::exchange(pass_of(tier).retrying, true);
}

void Rota::move_past(Tier tier, std::size_t index) {
    pass_of(tier).retrying = false;
    pass_of(tier).next = index + 1;
}

void Rota::finish(Tier tier, Instant now) {
    Pass& pass = pass_of(tier);
    // A pass with nothing to ask takes no time, and must not come round again at once.
    const Duration period = tier == Tier::vital ? vital_interval_ : period_of(tier, interval_);
    pass.due = std::max(pass.began + period, now + (pass.next == 0 ? 1s : 0s));
    pass.next = 0;
    ++pass.count;
}

void Rota::interrupt() {
    for (Pass& pass : passes_) {
        pass.retrying = false;
    }
    passes_.front().next = 0;
}

void Rota::succeeded(std::size_t index) {
    Item& item = items_.at(index);
    item = {.tier = item.tier, .may_rest = item.may_rest, .has_answered = true};
}

void Rota::failed(std::size_t index, bool lacking, Instant now) {
    constexpr std::array<Duration, 5> rests{0s, short_rest, 4min, unanswered_rest, lacking_rest};
    Item& item = items_.at(index);
    const Duration longest = lacking ? lacking_rest : unanswered_rest;
    const Duration time = rests.at(std::min(static_cast<std::size_t>(item.failures), rests.size() - 1));
    item.rests_until = now + std::min(time, item.has_answered ? short_rest : longest);
    item.failures = std::min(item.failures + 1, static_cast<int>(rests.size()));
}

void Rota::rest(std::size_t index, Instant until) {
    items_.at(index).rests_until = std::max(item(index).rests_until, until);
}

void Rota::end_rests() {
    for (Item& item : items_) {
        item.rests_until = mapping::long_ago;
    }
}

} // namespace protocols
