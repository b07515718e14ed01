#include "gateway/bus/feed.hpp"

#include <algorithm>
#include <numeric>

namespace gateway {

Feed::Feed(const BusConfig& bus, mapping::Image& image, Clock clock)
    : name_(bus.name), port_(bus.port.name), patience_(std::max(bus.offline_after, BusConfig{}.offline_after)),
      image_(image), clock_(std::move(clock)), down_(name_ + ": " + port_), quiet_(name_) {}

void Feed::port_changed(const std::string& failure) {
    const bool was_down = !down_.cause().empty();
    if (failure.empty()) {
        down_.clear("open");
        last_value_ = opened_ = clock_().steady;
    } else {
        down_.raise(failure);
    }
    if (failure.empty() || !was_down) {
        image_.set_port(name_, failure.empty(), clock_());
    }
}

std::vector<mapping::Identity> Feed::known() const {
    std::vector<mapping::Identity> identities;
    for (const auto& [serial, inverter] : image_.inverters()) {
        if (inverter.bus().name == name_) {
            identities.push_back(inverter.identity());
        }
    }
    return identities;
}

void Feed::speaking(const protocols::Protocol& protocol) {
    if (std::exchange(protocol_, &protocol) != &protocol) {
        log::info("{}: speaking {} on {}", name_, protocol.name, port_);
    }
}

void Feed::found(const mapping::Identity& identity) {
    identities_[identity.serial] = identity;
    if (image_.introduce(name_, identity, clock_())) {
        twins_.erase(identity.serial);
    } else if (twins_.insert(identity.serial).second) {
        log::warning("{}: the serial number {} is already answering on another bus, and is ignored here", name_,
                     identity.serial);
    }
}

void Feed::read(const std::string& serial, const mapping::Readings& readings) {
    fresh_ = true;
    // It may have been forgotten, or have moved here from a bus where it was still online.
    if (!image_.update(name_, serial, readings, clock_()) && identities_.contains(serial)) {
        found(mapping::Identity{identities_.at(serial)});
        image_.update(name_, serial, readings, clock_());
    }
}

void Feed::count(const std::string& serial, mapping::Point tally) {
    if (!twins_.contains(serial)) {
        image_.count(serial, tally, clock_().steady);
    }
}

void Feed::notice(const std::string& message) { log::warning("{}: {}", name_, message); }

void Feed::review(const protocols::Master& master, const protocols::Traffic& traffic) {
    constexpr std::uint64_t much_noise = 100;
    // Noise can keep a search from ever ending.
    constexpr Duration longest_search = std::chrono::minutes{10};
    const Instant now = clock_().steady;
    const bool unfinished = master.protocol() != nullptr ? !master.progress().swept : master.fruitless_rounds() == 0;
    image_.set_searching(name_, unfinished && master.silence().empty() && now - opened_ < longest_search);

    const auto rejected = std::reduce(traffic.rejected.begin(), traffic.rejected.end());
    if (std::exchange(fresh_, false)) {
        last_value_ = now;
        rejected_at_last_value_ = rejected;
        quiet_.clear("values are coming in");
    }
    // A master that keeps silent for another's sake has said so itself.
    if (now - last_value_ < patience_ || !quiet_.cause().empty() || master.silence() == master.diagnosis()) {
        return;
    }
    const auto is_ours = [this](const auto& entry) { return entry.second.bus().name == name_; };
    if (identities_.empty() && std::ranges::none_of(image_.inverters(), is_ours)) {
        quiet_.raise(master.diagnosis());
    } else if (rejected - rejected_at_last_value_ >= much_noise) {
        quiet_.raise("the bus carries noise and no valid reply; check the cable, its shield and its termination");
    }
}

} // namespace gateway
