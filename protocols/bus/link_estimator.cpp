#include "protocols/bus/link_estimator.hpp"

#include <array>

namespace protocols {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kept_delays = 16;
/// What a serial server is allowed until a reply has shown better or worse.
constexpr Duration network_guess = 150ms;
/// Added to the wait after so many misses in a row, so that requests do not pile up in a stall. After the last of
/// these the silence is no stall, and waiting longer would only slow the search for who is left.
constexpr std::array<Duration, 7> back_off{0s, 250ms, 500ms, 1s, 1s, 1s, 1s};

Duration with_margin(Duration duration) { return std::min(duration + duration / 4, LinkEstimator::longest_stall); }

} // namespace

void LinkEstimator::saw_reply(Duration delay, Instant now) {
    if (delays_.size() == kept_delays) {
        delays_.pop_front();
    }
    delays_.push_back(std::max(delay, Duration{}));
    longest_.add(delay, now);
    std::array<Duration, kept_delays> sorted{};
    std::sort(sorted.begin(), std::ranges::copy(delays_, sorted.begin()).out);
    shortest_ = sorted.front();
    usual_ = sorted.at((delays_.size() - 1) * 3 / 4);
}

/// The link cannot take longer than the quickest reply did.
Duration LinkEstimator::latency(const Line& line) const {
    const Duration learnt = delays_.empty() && line.remote() ? network_guess : std::min(shortest_, longest_stall);
    return std::max(line.latency(), learnt);
}

Duration LinkEstimator::usual_wait(Duration reply_time, const Line& line) const {
    return std::max(reply_time + latency(line), with_margin(usual_) + line.latency());
}

Duration LinkEstimator::patient_wait(Duration reply_time, const Line& line) const {
    const auto misses = static_cast<std::size_t>(timeouts_);
    return std::max(usual_wait(reply_time, line), with_margin(longest_delay()) + line.latency()) +
           (misses < back_off.size() ? back_off.at(misses) : Duration{});
}

Duration LinkEstimator::longest_pause(Duration byte_gap, const Line& line) const {
    // What can hold a reply up can also hold up its second half.
    const Duration stall = longest_delay() - shortest_;
    const Duration guess = line.remote() ? network_guess : line.latency();
    return std::max({byte_gap + std::max(line.latency(), guess), with_margin(stall), with_margin(gap_.value())});
}

} // namespace protocols
