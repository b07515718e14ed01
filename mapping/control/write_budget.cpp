#include "mapping/control/write_budget.hpp"

#include <algorithm>

namespace mapping {
namespace {

constexpr Duration day = std::chrono::hours{24};
constexpr Duration first_retry = std::chrono::seconds{10};
constexpr Duration longest_retry = std::chrono::hours{1};

} // namespace

bool WriteBudget::spent(Instant now) const {
    return std::ranges::count_if(writes_, [&](Instant write) { return now - write < day; }) >= limits_.writes_per_day;
}

Instant WriteBudget::next_allowed() const { return writes_.empty() ? long_ago : writes_.back() + limits_.spacing; }

void WriteBudget::spend(bool unbudgeted, Instant now) {
    std::erase_if(writes_, [&](Instant write) { return now - write >= day; });
    writes_.push_back(now);
    if (unbudgeted) {
        next_unbudgeted_ = now + std::min(longest_retry, first_retry * (1 << failures_));
        failures_ = std::min(failures_ + 1, 10);
    }
}

void WriteBudget::note_success() {
    failures_ = 0;
    next_unbudgeted_ = long_ago;
}

std::vector<WallTime> WriteBudget::record(const Now& now) const {
    std::vector<WallTime> times(writes_.size());
    std::ranges::transform(writes_, times.begin(), [&](Instant write) { return now.wall_at(write); });
    return times;
}

void WriteBudget::restore(const std::vector<WallTime>& writes, const Now& now) {
    for (const WallTime write : writes) {
        writes_.push_back(now.steady_at_past(write));
    }
}

} // namespace mapping
