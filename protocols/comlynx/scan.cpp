#include "protocols/comlynx/scan.hpp"

namespace protocols::comlynx {
namespace {

using namespace std::chrono_literals;

constexpr Duration empty_bus_period = 3s;
constexpr Duration sweep_period = 15min;

bool is_network(Address address) { return address != everyone && (address & 0x0FFF) == 0x0FFF; }

} // namespace

Address Scan::next() {
    if (suspect_) {
        return nobody;
    }
    if (!sweeping()) {
        // The networks are pinged whatever comes of the ping to all, which the guide's own scan does not rely on.
        broadcasts_.push_back(everyone);
        for (int network = 1; network <= 14; ++network) {
            broadcasts_.push_back(static_cast<Address>(network << 12 | 0x0FFF));
        }
        // A bus that was empty so far still has its first real sweep to come.
        swept_ = swept_ && anyone_;
        anyone_ = false;
        started_ = true;
        pings_ = 0;
    }
    auto* queue = &broadcasts_;
    if (queue->empty()) {
        queue = crowded_.empty() ? &quiet_ : &crowded_;
    }
    const Address address = queue->front();
    queue->pop_front();
    ++pings_;
    return address;
}

void Scan::descend(Address pinged, bool crowded) {
    anyone_ = true;
    if (is_network(pinged)) {
        for (int subnet = 0; subnet <= 14; ++subnet) {
            broadcasts_.push_back(static_cast<Address>((pinged & 0xF0FF) | subnet << 8));
        }
    } else if (pinged != everyone && !is_inverter(pinged)) {
        for (int node = 0; node <= 254; ++node) {
            (crowded ? crowded_ : quiet_).push_back(static_cast<Address>((pinged & 0xFF00) | node));
        }
    }
}

std::vector<Address> Scan::heard(Address pinged, const Answer& answer, Instant now) {
    std::vector<Address> found;
    found.reserve(answer.frames.size());
    for (const Frame& reply : answer.frames) {
        found.push_back(reply.source);
    }
    if (const auto suspect = std::exchange(suspect_, std::nullopt)) {
        if (answer.garbled) {
            // The line is noisy, and every address would seem taken.
            broadcasts_.clear();
            crowded_.clear();
            quiet_.clear();
            anyone_ = false;
        } else {
            descend(*suspect, true);
            if (is_inverter(*suspect)) {
                found.push_back(*suspect);
            }
        }
    } else if (answer.garbled) {
        suspect_ = pinged;
    } else if (!found.empty()) {
        descend(pinged, found.size() > 1);
    }
    if (!sweeping()) {
        next_sweep_ = now + (anyone_ ? sweep_period : empty_bus_period);
        swept_ = true;
    }
    return found;
}

void Scan::hurry(Instant now) { next_sweep_ = now + empty_bus_period; }

double Scan::fraction() const {
    return swept_ ? 1 : static_cast<double>(pings_) / static_cast<double>(pings_ + waiting() + 1);
}

} // namespace protocols::comlynx
