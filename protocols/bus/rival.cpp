#include "protocols/bus/rival.hpp"

namespace protocols {
namespace {

using namespace std::chrono_literals;

constexpr int quiet_periods = 4;
constexpr mapping::Duration least_patience = 1min;
/// One poll can be a burst of requests with retries among them. Only a master that has gone round several times has
/// shown its pace; any other may be the slowest.
constexpr int repeats_to_know = 3;
constexpr mapping::Duration time_to_know = 5s;
constexpr std::size_t most_requests = 4096;

} // namespace

void Rival::heard(const Codec* codec, const Frame* request, mapping::Instant now) {
    // A longer silence was a night or an absence, and says nothing of its pace.
    if (now - last_ > slowest_logger + 1min) {
        *this = {};
        first_ = last_ = now;
    }
    pause_.add(now - last_, now);
    codec_ = codec;
    last_ = now;
    if (codec != nullptr && request != nullptr && repeats_ < repeats_to_know && requests_.size() < most_requests) {
        repeats_ += requests_.insert(codec->encode(*request)).second ? 0 : 1;
    }
    // An inverter reads its meter without a break.
    const bool pace_known = codec == nullptr || (repeats_ >= repeats_to_know && now - first_ >= time_to_know);
    leaves_ = now + std::max(quiet_periods * pause_.value(), pace_known ? least_patience : 3 * slowest_logger);
}

} // namespace protocols
