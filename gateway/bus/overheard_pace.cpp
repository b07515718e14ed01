#include "gateway/bus/overheard_pace.hpp"

#include <algorithm>

namespace gateway {
namespace {

using namespace std::chrono_literals;
using mapping::Duration;

constexpr Duration longest_period = protocols::slowest_logger + 1min;
/// One period may be a retry.
constexpr std::size_t periods_to_know = 2;
constexpr std::size_t kept_periods = 16;
/// Two polls may be missed, and the third be late.
constexpr double periods_of_patience = 3.25;

} // namespace

void OverheardPace::note(const std::string& serial, const mapping::Readings& readings, mapping::Instant now) {
    for (const mapping::Reading& reading : readings) {
        if (reading.point.group() != mapping::Group::live) {
            continue;
        }
        const auto [entry, fresh] = paces_.try_emplace(serial, Pace{reading.point, now});
        Pace& pace = entry->second;
        if (fresh || (reading.point != pace.point && reading.point == mapping::Point{"ac_power"})) {
            pace = {reading.point, now};
        } else if (reading.point == pace.point) {
            // A longer one is a night.
            if (const Duration period = now - std::exchange(pace.last, now); period <= longest_period) {
                pace.periods.push_back(period);
            }
            if (pace.periods.size() > kept_periods) {
                pace.periods.pop_front();
            }
        }
    }
}

Duration OverheardPace::patience(mapping::Instant now) const {
    Duration longest{};
    for (const auto& [serial, pace] : paces_) {
        if (!pace.periods.empty()) {
            longest = std::max(
                longest, std::chrono::duration_cast<Duration>(periods_of_patience * std::ranges::max(pace.periods)));
        }
        if (pace.periods.size() < periods_to_know && now - pace.last <= longest_period) {
            longest = std::max(longest, longest_period);
        }
    }
    return longest;
}

} // namespace gateway
